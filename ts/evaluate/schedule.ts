/** Settling which rows are tested, before any work starts. */
import { VolcastError } from '../base/errors.js';
import { ascending } from '../base/math.js';
import { count, plural } from '../base/text.js';
import type { Target } from '../models/forecaster.js';
import type { Side } from '../risk/figures.js';
import { sliceRows } from '../series/rows.js';
import type { Rows } from '../series/series.js';
import { type Outcomes, outcomesOf, type Proxy, proxyOf } from './proxy.js';

const DEFAULT_HORIZONS = [1, 5, 22];
/** A default horizon is kept if the test span holds this many that do not overlap. */
const LEAST_SPANS = 4;
const LONGEST_DEFAULT_TEST = 1000;
/** One return needs two prices. */
const LEAST_TRAINING = 2;

export interface Schedule {
  rows: Rows;
  /** Whether models get the rows as the screen repairs them. */
  screen: boolean;
  proxy: Proxy;
  /** What forecasts are scored against: the proxy and the returns after screening. */
  outcomes: Outcomes;
  /** The index of the first origin. The last is the row before the end. */
  first: number;
  refit: number;
  /** The rows of a rolling window; all that came before if absent. */
  window?: number;
  /** Ascending. */
  horizons: number[];
  /** Of the risk that is tested. */
  levels: number[];
  riskHorizons: number[];
  side: Side;
}

interface ScheduleOptions extends Pick<Schedule, 'screen' | 'refit' | 'window' | 'levels' | 'side'> {
  target: Target;
  test?: number;
  horizons?: number[];
  riskHorizons?: number[];
}

/** The first row that a fit at `origin` sees, and the row after its last. */
export function trainingSpan({ window = Infinity }: Schedule, origin: number): [start: number, end: number] {
  return [Math.max(0, origin + 1 - window), origin + 1];
}

export function trainingRows(schedule: Schedule, origin: number): Rows {
  return sliceRows(schedule.rows, ...trainingSpan(schedule, origin));
}

function tooFew(message: string): VolcastError {
  return new VolcastError('TOO_FEW_ROWS', message);
}

/** A third of the rows, within bounds, and no more than the window leaves. */
function defaultTest(length: number, window = 0): number {
  return Math.max(1, Math.min(LONGEST_DEFAULT_TEST, Math.floor(length / 3), length - window));
}

function checkProxy(schedule: Schedule): void {
  const { proxy, first } = schedule;
  if (proxy.name === 'price') return;
  const training = proxy.values.subarray(...trainingSpan(schedule, first));
  const spans = { 'first training window': training, 'test span': proxy.values.subarray(first + 1) };
  for (const [span, values] of Object.entries(spans)) {
    if (values.some((value) => value > 0)) continue;
    const cause = proxy.name === 'rv' ? 'rv is zero or missing throughout' : 'The price never changes in';
    throw new VolcastError(
      'INVALID_DATA',
      `${cause} the ${span}. Check the column, or choose other dates with \`from\` and \`to\`.`,
    );
  }
}

export function scheduleOf(rows: Rows, settings: ScheduleOptions): Schedule {
  const { target, refit, window, screen, side, test = defaultTest(rows.length, window) } = settings;
  const proxy = proxyOf(rows, target);
  const [before, has] = [rows.length - test, `the series has ${plural(rows.length, 'row')}`];
  if (window !== undefined && window >= rows.length)
    throw tooFew(
      `\`window\` is ${count(window)}, and ${has}, which leaves none to test on. Use a shorter \`window\`.`,
    );
  if (before < LEAST_TRAINING)
    throw tooFew(
      `\`test\` is ${count(test)}, and ${has}, which leaves too few to fit on. Use a shorter \`test\` or a longer sample.`,
    );
  if (window !== undefined && window > before)
    throw tooFew(
      `\`window\` is ${count(window)}, and only ${count(before)} rows come before the ${count(test)} tested. Shorten \`window\` or \`test\`.`,
    );

  const horizons = ascending(
    settings.horizons ?? DEFAULT_HORIZONS.filter((horizon) => horizon === 1 || LEAST_SPANS * horizon <= test),
  );
  const longest = horizons[horizons.length - 1];
  if (longest > test)
    throw tooFew(
      `The horizon ${count(longest)} is longer than the ${plural(test, 'row')} tested. Shorten \`horizons\` or lengthen \`test\`.`,
    );
  const riskHorizons = ascending(settings.riskHorizons ?? (horizons[0] === 1 ? [1] : []));
  const hasRisk = target === 'variance' && rows.returns;
  if (settings.riskHorizons && !hasRisk)
    throw new VolcastError(
      'INVALID_OPTION',
      '`riskHorizons` needs a comparison of variance, on prices or returns. Leave it out.',
    );
  if (Math.max(...riskHorizons) > test)
    throw tooFew(
      `A risk horizon is longer than the ${plural(test, 'row')} tested. Shorten \`riskHorizons\` or lengthen \`test\`.`,
    );
  const levels = hasRisk && riskHorizons.length > 0 ? ascending(settings.levels) : [];
  const outcomes = screen ? outcomesOf(rows, target, before) : { proxy, returns: rows.returns };
  const schedule = {
    rows,
    screen,
    proxy,
    outcomes,
    first: before - 1,
    refit,
    window,
    horizons,
    levels,
    riskHorizons,
    side,
  };
  checkProxy(schedule);
  return schedule;
}
