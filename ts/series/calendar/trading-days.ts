/** From intraday stamps to the weekdays on which a market trades, and its hours on each. */
import { best } from '../../base/lists.js';
import { ln, quantile } from '../../base/math.js';
import { usualOpening } from './clock.js';
import { DAY, MINUTE, modulo, timeOfDay } from '../time.js';

/** In the epoch's week, which starts on a Thursday. */
const [SATURDAY, SUNDAY] = [2, 3];
/** A time or a weekday is usual if it has a row on this share of the days on which it could. */
const USUAL_SHARE = 1 / 3;
/** With fewer weeks than this, a working day that has no rows is taken for a holiday. */
const LEAST_WEEKS_CLOSED = 3;
/** So many days on end with no rows are a halt, which says nothing of weekdays. */
const SHORTEST_HALT = 5;
/** A day with less than this share of the usual rows holds only the edge of a neighbouring day's session. */
const LEAST_DAY_SHARE = 0.1;
/** A market with no longer pause in its day trades round the clock. */
const SHORTEST_NIGHT = 30 * MINUTE;
/** A weekday whose hours differ by less than this only has thin minutes, as FX has on Sunday evening. */
const LEAST_DIFFERENCE = 15 * MINUTE;
/** An absence of rows is put down to chance if it is likelier than this. */
const SIGNIFICANCE = 1e-5;

export interface TradingWeek {
  /** The usual times of rows on each weekday, in order, from the start of the epoch's week. None on a closed day. */
  days: number[][];
  roundTheClock: boolean;
  /** Whether the rows reach over a Saturday. */
  showsWeekend: boolean;
}

/** One trading day: its rows, and the part of it that lies inside the sample, in milliseconds from its start. */
interface Day {
  weekday: number;
  offsets: number[];
  from: number;
  to: number;
}

/** The gap between rows that are next to each other, and the chance that one which is due is missing. */
interface Spacing {
  step: number;
  missing: number;
}

function tally(lists: ArrayLike<number>[]): Map<number, number> {
  const counts = new Map<number, number>();
  for (const list of lists)
    for (let i = 0; i < list.length; i++) counts.set(list[i], (counts.get(list[i]) ?? 0) + 1);
  return counts;
}

function commonTimesOfDay(stamps: Float64Array): number[] {
  const counts = [...tally([stamps.map(timeOfDay)])];
  const most = counts.reduce((highest, [, count]) => Math.max(highest, count), 0);
  return counts.flatMap(([time, count]) => (count >= USUAL_SHARE * most ? time : [])).sort((a, b) => a - b);
}

/** The middle of the longest daily pause, if there is one. */
function middleOfNight(common: number[], step: number): number | undefined {
  const pauses = common.map((start, i) => ({ start, length: (common[i + 1] ?? common[0] + DAY) - start }));
  const night = best(pauses, ({ length }) => length);
  const isNight = night && night.length > Math.max(SHORTEST_NIGHT, step);
  return isNight ? timeOfDay(night.start + Math.floor(night.length / 2)) : undefined;
}

/** If rows go missing at random, this chance is also the ratio of double gaps to single ones. */
function missingRate(stamps: Float64Array, common: Set<number>, step: number): number {
  let [single, double] = [0, 0];
  for (let i = 1; i < stamps.length; i++) {
    const gap = stamps[i] - stamps[i - 1];
    if (gap === step) single++;
    else if (gap === 2 * step && common.has(timeOfDay(stamps[i] - step))) double++;
  }
  return double / Math.max(single, double + 1);
}

function isChance(absentRows: number, { missing }: Spacing): boolean {
  return absentRows === 0 || (missing > 0 && absentRows * ln(missing) > ln(SIGNIFICANCE));
}

/** Every day from the first row's to the last's, except in a halt. A day goes by the weekday of its middle. */
function splitDays(stamps: Float64Array, dayStart: number): Day[] {
  const [first, last] = [stamps[0] - dayStart, stamps[stamps.length - 1] - dayStart];
  const origin = Math.floor(first / DAY);
  const days = Array.from({ length: Math.floor(last / DAY) - origin + 1 }, (_, i): Day => {
    const start = (origin + i) * DAY;
    const weekday = modulo(origin + i + Math.round(dayStart / DAY), 7);
    return { weekday, offsets: [], from: first - start, to: last - start };
  });
  for (const stamp of stamps)
    days[Math.floor((stamp - dayStart) / DAY) - origin].offsets.push(timeOfDay(stamp - dayStart));
  const busy = days.flatMap(({ offsets }, i) => (offsets.length > 0 ? i : []));
  return busy.flatMap((at, i) => days.slice(at, busy[i + 1] - at <= SHORTEST_HALT ? busy[i + 1] : at + 1));
}

/** The offsets at which these days usually have a row, with the holes that missing rows explain filled in. */
function usualOffsets(days: Day[], spacing: Spacing): number[] {
  const { step, missing } = spacing;
  const seen = tally(days.map(({ offsets }) => offsets));
  const chances = (offset: number): number =>
    days.filter(({ from, to }) => from <= offset && offset <= to).length;
  const isUsual = (offset: number): boolean => {
    const [rows, possible] = [seen.get(offset) ?? 0, chances(offset)];
    const isStray = rows === 1 && possible > 1 && !seen.has(offset - step) && !seen.has(offset + step);
    return !isStray && rows >= USUAL_SHARE * (1 - missing) * possible;
  };
  const usual = [...seen.keys()].filter(isUsual).sort((a, b) => a - b);
  return usual.flatMap((offset, i) => {
    const steps = (usual[i + 1] - offset) / step;
    const isHole =
      Number.isInteger(steps) && steps > 1 && isChance((steps - 1) * chances(offset + step), spacing);
    return isHole ? Array.from({ length: steps }, (_, j) => offset + j * step) : offset;
  });
}

/** A weekday has hours of its own only if it has shown them twice, since once is a half day. */
function offsetsOn(days: Day[], common: number[], spacing: Spacing): number[] {
  const whole = days.filter(({ from, to }) => from <= common[0] && to >= common[common.length - 1]);
  if (whole.length < 2) return common;
  const own = usualOffsets(whole, spacing);
  const differing = [...tally([own, common]).values()].filter((count) => count === 1).length;
  const differs =
    differing * spacing.step >= LEAST_DIFFERENCE && !isChance(differing * whole.length, spacing);
  return differs && own.length > 0 ? own : common;
}

/** Which weekdays trade. Where the sample does not say: Monday to Friday, or every day if it never closes. */
function openWeekdays(days: Day[], traded: Day[], roundTheClock: boolean): boolean[] {
  const [chances, seen] = [days, traded].map((some) => tally([some.map(({ weekday }) => weekday)]));
  const shareOf = (weekday: number): number => (seen.get(weekday) ?? 0) / (chances.get(weekday) ?? 0);
  const weekend = [SATURDAY, SUNDAY].map(shareOf).filter((share) => share >= 0);
  const tradesAtWeekend = weekend.length > 0 ? weekend.some((share) => share > USUAL_SHARE) : roundTheClock;
  return Array.from({ length: 7 }, (_, weekday) => {
    const isWeekend = weekday === SATURDAY || weekday === SUNDAY;
    const weeks = chances.get(weekday) ?? 0;
    if (weeks === 0) return !isWeekend || tradesAtWeekend;
    return shareOf(weekday) > USUAL_SHARE || (!isWeekend && !tradesAtWeekend && weeks < LEAST_WEEKS_CLOSED);
  });
}

/** `stamps` are in the market's own time, and those of rows next to each other are `step` apart. */
export function tradingWeek(stamps: Float64Array, step: number): TradingWeek {
  const common = commonTimesOfDay(stamps);
  const spacing = { step, missing: missingRate(stamps, new Set(common), step) };
  const night = middleOfNight(common, step);
  const dayStart = night ?? usualOpening(stamps, step) ?? 0;
  const all = splitDays(stamps, dayStart);
  const rowCounts = all.map(({ offsets }) => offsets.length).filter((rows) => rows > 0);
  const least = LEAST_DAY_SHARE * quantile(rowCounts, 0.75);
  const traded = all.filter(({ offsets }) => offsets.length >= least);
  // A day that the sample only touches shows some hours, but not whether its weekday trades.
  const touched = [...new Set([all[0], all[all.length - 1]])].filter((day) => !traded.includes(day));
  const judged = all.filter((day) => !touched.includes(day));
  const open = openWeekdays(judged, traded, night === undefined);
  const usual = usualOffsets([...traded, ...touched], spacing);
  const days = open.map((isOpen, weekday) => {
    const start = (weekday - Math.round(dayStart / DAY)) * DAY + dayStart;
    const own = traded.filter((day) => day.weekday === weekday);
    return isOpen ? offsetsOn(own, usual, spacing).map((offset) => start + offset) : [];
  });
  return {
    days,
    roundTheClock: night === undefined,
    showsWeekend: judged.some(({ weekday }) => weekday === SATURDAY),
  };
}
