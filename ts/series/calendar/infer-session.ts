/** The session of intraday rows, read from their latest weeks, and how many rows it makes in a year. */
import { commonest, share } from '../../base/lists.js';
import { quantile } from '../../base/math.js';
import { followClock, isClosure, usualOpening } from './clock.js';
import { rowsDue, type Session, type Stretch } from './session.js';
import { DAY, MINUTE, modulo, SECOND, timeOfDay, WEEK } from '../time.js';
import { type TradingWeek, tradingWeek } from './trading-days.js';

/** Eight weeks outvote holidays. Of dense rows, no more are read than `auto` fits on, so that both see one session. */
const [LONGEST_SPAN, MOST_ROWS, SHORTEST_SPAN] = [8 * WEEK, 30_000, 20 * DAY];
/** No gap counts for more of that span, so that a long halt does not use it up. */
const LONG_WEEKEND = 3 * DAY;
/** The rows from which the step is read. */
const STEP_ROWS = 2000;
/** Rows are bars if this share of their gaps is the same. */
const LEAST_EQUAL_GAPS = 0.2;
/** Uneven stamps are rounded to the first of these that is about as long as their usual gap. */
const GRIDS = [1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 240, 360, 480, 720].map((minutes) => minutes * MINUTE);
const GRID_TOLERANCE = 0.1;
/** Trading days in a year: of an exchange, of a five-day week with no holidays, as in FX, and of crypto. */
const [EXCHANGE_DAYS, FX_DAYS, ALL_DAYS] = [252, 260, 365];
/** A smaller share of missing or extra rows leaves the year at its round figure. */
const NEGLIGIBLE_SHARE = 0.02;
const FEWEST_DAYS = 3;

interface InferredSession {
  session: Session;
  periodsPerYear: number;
  /** Whether the rows never close, and are too few to show if they do at weekends. */
  assumesWeekends: boolean;
  /** Whether its hours rest on so few days that an outage could pass for a night. */
  isTentative: boolean;
}

function recentRows(time: Float64Array): Float64Array {
  let [first, span] = [time.length - 1, 0];
  while (first > 0 && span < (time.length - first < MOST_ROWS ? LONGEST_SPAN : SHORTEST_SPAN)) {
    span += Math.min(LONG_WEEKEND, time[first] - time[first - 1]);
    first--;
  }
  return time.subarray(first);
}

/** The step of the rows and, unless they are bars at fixed times of day, the grid on which their hours show. */
function spacingOf(time: Float64Array): { step: number; grid?: number } {
  const recent = time.subarray(-STEP_ROWS);
  const gaps = recent.subarray(1).map((value, i) => value - recent[i]);
  const usual = commonest(gaps.slice().sort()) ?? 0;
  const areBars =
    usual >= SECOND && usual < DAY && share([...gaps], (gap) => gap === usual) >= LEAST_EQUAL_GAPS;
  // Bars that do not divide the day recur only if each day starts them afresh.
  const recur = (): boolean => new Set(recent.map(timeOfDay)).size <= (2 / 3) * recent.length;
  if (areBars && (DAY % usual === 0 || recur())) return { step: usual };
  const step = areBars ? usual : Math.max(1, Math.round(quantile(gaps, 0.5)));
  const grid = GRIDS.find((length) => length >= (1 - GRID_TOLERANCE) * step) ?? DAY / 2;
  return { step: !areBars && step >= (1 - GRID_TOLERANCE) * grid ? grid : step, grid };
}

function roundedTo(grid: number, time: Float64Array): Float64Array {
  const rounded = time.map((value) => grid * Math.round(value / grid));
  return rounded.filter((value, i) => value !== rounded[i - 1]);
}

/** The week's times, with those that are `gap` apart joined, over the end of the week too. */
function stretchesOf({ days }: TradingWeek, gap: number): Stretch[] {
  const stretches: Stretch[] = [];
  for (const time of Float64Array.from(days.flat(), (value) => modulo(value, WEEK)).sort()) {
    const latest = stretches.at(-1);
    if (latest && time - latest[1] === gap) latest[1] = time;
    else stretches.push([time, time]);
  }
  const [first, last] = [stretches[0], stretches[stretches.length - 1]];
  if (first === last || first[0] + WEEK - last[1] !== gap) return stretches;
  return [...stretches.slice(1, -1), [last[0], first[1] + WEEK]];
}

/** Rows for each that is due while the market trades. The return over a missing row is in the next. */
function rowsPerDue(session: Session, local: Float64Array): number {
  let [rows, due] = [0, 0];
  for (let i = 1; i < local.length; i++) {
    const gap = local[i] - local[i - 1];
    if (isClosure(gap, session.step)) continue;
    rows++;
    due += gap === session.step ? 1 : rowsDue(session, local[i - 1], local[i]);
  }
  return due > 0 && Math.abs(rows / due - 1) > NEGLIGIBLE_SHARE ? rows / due : 1;
}

/** There is none for rows that cover less than a day and show no closure. */
export function inferSession(all: Float64Array): InferredSession | undefined {
  const time = recentRows(all);
  if (time.length < 2) return undefined;
  const { step, grid } = spacingOf(time);
  const opening = usualOpening(time, step);
  if (opening === undefined && time[time.length - 1] - time[0] < DAY) return undefined;
  const start = { step, ...(opening !== undefined && { opening }), shift: 0, confirmed: false };
  const { local, clock } = followClock(start, -Infinity, time);
  const week = tradingWeek(grid ? roundedTo(grid, local) : local, grid ?? step);
  const openDays = week.days.filter(({ length }) => length > 0).length;
  const neverCloses = week.roundTheClock && openDays === 7;
  if (openDays === 0) return undefined;
  // Where a market never closes, the end of an outage is no opening.
  const session = {
    ...(neverCloses ? { step, shift: 0, confirmed: false } : clock),
    stretches: stretchesOf(week, grid ?? step),
  };
  const daysPerYear =
    openDays === 7 ? ALL_DAYS : (openDays / 5) * (week.roundTheClock ? FX_DAYS : EXCHANGE_DAYS);
  const rowsPerDay = (rowsDue(session, 0, WEEK) * rowsPerDue(session, local)) / openDays;
  return {
    session,
    periodsPerYear: Math.round(rowsPerDay * daysPerYear),
    assumesWeekends: neverCloses && !week.showsWeekend,
    isTentative: !neverCloses && time.length < FEWEST_DAYS * rowsPerDay,
  };
}
