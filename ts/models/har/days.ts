/** The rows as a HAR model reads them. */
import { VolcastError } from '../../base/errors.js';
import { ewmaStep, pick } from '../../base/math.js';
import { RANGE_ESTIMATORS, type RangeEstimator } from '../../series/range.js';
import { columnOf, sliceRows } from '../../series/rows.js';
import type { ColumnName, Rows } from '../../series/series.js';
import { barColumns, chooseProxy, defaultEstimator, proxyValues } from '../shared/proxy.js';

export const HAR_MEASURES = [
  'rv',
  'rk',
  'bv',
  'medrv',
  'parkinson',
  'garman-klass',
  'rogers-satchell',
] as const;
type HarMeasure = (typeof HAR_MEASURES)[number];
export type HarKind = 'har' | 'log-har' | 'harq' | 'shar';

/** What is read: settled by the fit, so that later rows are read the same way. */
interface Measure {
  kind: HarKind;
  measure: HarMeasure;
  columns: ColumnName[];
}

/** The rows that were measured. */
export interface Days {
  /** Each one's index among all the rows. */
  index: number[];
  /** The rows since the last that was measured. */
  unmeasured: number;
  measure: Float64Array;
  /** The square root of quarticity for `harq`, and the downside semivariance for `shar`. */
  detail: Float64Array;
  /** The absolute return where the price fell; zero where it rose. */
  fall: Float64Array;
}

function isRange(measure: HarMeasure): measure is RangeEstimator {
  return measure in RANGE_ESTIMATORS;
}

function defaultMeasure(kind: HarKind, rows: Rows): HarMeasure {
  // HAR passes over rows that were not measured, so it goes by the columns alone.
  const proxy = chooseProxy(sliceRows(rows, 0, 0), barColumns(rows));
  if (proxy !== 'squares') return proxy === 'rv' ? proxy : defaultEstimator(barColumns(rows));
  const cause = `${kind} needs the column rv, or else high and low with the prices, and the series has neither.`;
  throw new VolcastError('MISSING_COLUMN', `${cause} Name the column with \`rv\`, or choose another model.`);
}

export function measureOf(
  kind: HarKind,
  rows: Rows,
  options: { measure?: HarMeasure; leverage: boolean },
): Measure {
  const measure = options.measure ?? defaultMeasure(kind, rows);
  if (isRange(measure)) {
    const open: ColumnName[] = rows.open || measure !== 'parkinson' ? ['open'] : [];
    return { kind, measure, columns: ['returns', 'prices', 'high', 'low', ...open] };
  }
  const columns: ColumnName[] = [measure];
  if (kind === 'harq') columns.push('rq');
  if (kind === 'shar') columns.push('rsv_down');
  if (options.leverage) columns.push('returns');
  return { kind, measure, columns };
}

/** A bar has no quarticity or semivariance: its own variance, and the sign of its return, stand in for them. */
function measured(rows: Rows, { kind, measure, columns }: Measure): Float64Array[] {
  if (isRange(measure)) {
    const whole = proxyValues(rows, columns, 'range', { estimator: measure });
    const returns = columnOf(rows, 'returns', kind);
    return [whole, kind === 'shar' ? whole.map((value, i) => (returns[i] < 0 ? value : 0)) : whole];
  }
  const values = columnOf(rows, measure, kind);
  if (kind === 'harq') return [values, columnOf(rows, 'rq', kind).map(Math.sqrt)];
  return [values, kind === 'shar' ? columnOf(rows, 'rsv_down', kind) : values];
}

/** Up to this many unmeasured rows on end are skipped. Later ones are filled in from the returns. */
const LONGEST_GAP = 2;
/** The weight of the squared return in the EWMA that fills them in. */
const RETURN_WEIGHT = 0.3;

/** Where the measure stood before some rows, and what turns it into the variance of returns. */
interface Before {
  scale: number;
  last?: number;
  unmeasured?: number;
}

/** Whether some rows were skipped that `daysOf` could fill in. */
export function hasLongGap({ index }: Days, rows: number): boolean {
  const isLong = (row: number, day: number): boolean => (index[day + 1] ?? rows) - row > LONGEST_GAP + 1;
  return rows - index.length > LONGEST_GAP && index.some(isLong);
}

/** The rows to keep. Those that it fills in are written into `measure` and `detail`. */
function keptDays(
  [measure, detail]: Float64Array[],
  returns: Float64Array,
  isSigned: boolean,
  { scale, last: previous = NaN, unmeasured: run = 0 }: Before,
): [index: number[], unmeasured: number] {
  const index: number[] = [];
  const found: [number[], number] = [index, run];
  for (let i = 0, last = previous; i < measure.length; i++) {
    found[1] = measure[i] > 0 && detail[i] >= 0 ? 0 : found[1] + 1;
    if (found[1] > 0) {
      const change = returns[i];
      if (!(scale > 0) || found[1] <= LONGEST_GAP || !(last > 0 && Math.abs(change) > 0)) continue;
      measure[i] = ewmaStep(last, (change * change) / scale, RETURN_WEIGHT);
      detail[i] = isSigned && change > 0 ? 0 : measure[i];
    }
    last = measure[i];
    index.push(i);
  }
  return found;
}

function fallsOf(returns: Float64Array): Float64Array {
  const falls = new Float64Array(returns.length);
  for (let i = 0; i < falls.length; i++) falls[i] = Math.max(0, -(returns[i] || 0));
  return falls;
}

/** Skips rows whose measure is missing or zero. Given `before`, it fills in a long stretch of them instead. */
export function daysOf(rows: Rows, chosen: Measure, before: Before = { scale: NaN }): Days {
  const columns = measured(rows, chosen).map((values) => values.slice());
  const returns = rows.returns ?? new Float64Array(rows.length);
  const [index, unmeasured] = keptDays(columns, returns, chosen.kind === 'shar', before);
  const [measure, detail, kept] = [...columns, returns].map((values) => pick(values, index));
  return { index, unmeasured, measure, detail, fall: fallsOf(kept) };
}
