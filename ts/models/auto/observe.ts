/** From rows to what the members of `auto` see: a fit, an update and a run over a sample all come through here. */
import { overRoots, quotients } from '../../base/vectors.js';
import type { RunOptions } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import type { Rows } from '../../series/series.js';
import { filter, type Filtered, startOf } from './log-linear.js';
import { adjusted, type Measures, type Periods, periodsOf } from './measure.js';
import { followNews, type News } from './news.js';
import { followSignals, type Signals } from './signals.js';

/** Where the filters stand. A model of release 0.1 has only `memory`. */
export interface Filters {
  memory: Core.Memory;
  news?: News;
  signals?: Signals;
}

export interface Observed {
  filters: Filters;
  /** The variance at which the filters started, if they started here. */
  start: number;
  /** Less the pattern and the news: what was expected of a row is out of its `target`, and what it held out of the rest. */
  periods: Periods;
  /** The returns, less the pattern and the news that was expected. */
  outcomes: Float64Array;
  /** What the news that was expected multiplies the variance of each return by. */
  expected?: Float64Array;
  filtered: Filtered;
}

function withoutNews(
  { measure, returns, companions, target }: Periods,
  { source, companions: names }: Measures,
  { expected, found }: Pick<Core.News, 'expected' | 'found'>,
): Periods {
  return {
    measure: quotients(measure, found[0]),
    returns: overRoots(returns, found[1]),
    companions: companions.map((values, i) => quotients(values, found[Number(names[i].name === 'squares')])),
    target: quotients(target, expected[Number(source !== 'rv')]),
  };
}

/** The share of each row's variance that was a jump, from the factor that the jump brought. */
function jumpShares(factors: Float64Array): Float64Array {
  const shares = new Float64Array(factors.length);
  for (let row = 0; row < shares.length; row++) shares[row] = 1 - 1 / factors[row];
  return shares;
}

/** Where the filters stand, or the variance at which they start. By default that is the first rows'. */
type From = Filters | number | undefined;

export interface Heard {
  start: number;
  plain: Periods;
  followed?: Awaited<ReturnType<typeof followNews>>;
}

/** The first half of `observe`: the periods less the pattern, and the news in them. */
export async function hear(
  rows: Rows,
  measures: Measures,
  plain: Periods,
  from: From,
  options: RunOptions,
): Promise<Heard> {
  const before = typeof from === 'object' ? from.news : undefined;
  const start = typeof from === 'object' ? 0 : (from ?? startOf(plain));
  const { time } = rows;
  if (!measures.signals?.includes('jumps') || !time) return { start, plain };
  return {
    start,
    plain,
    followed: await followNews(before ?? start, { ...rows, time }, measures, plain, options),
  };
}

/** Runs the filters on `from` where they stand, or from rest. */
export async function observe(
  rows: Rows,
  measures: Measures,
  pattern: Float64Array | undefined,
  from: From,
  options: RunOptions,
  heard?: Heard,
): Promise<Observed> {
  const { signals: kinds = [] } = measures;
  const before = typeof from === 'object' ? from : undefined;
  const { start, plain, followed } =
    heard ?? (await hear(rows, measures, adjusted(periodsOf(rows, measures), pattern), from, options));
  const periods = followed ? withoutNews(plain, measures, followed) : plain;
  const own = await filter(before?.memory ?? start, periods, options);
  const jumps = jumpShares(followed?.found[1] ?? new Float64Array(rows.length).fill(1));
  const further =
    kinds.length > 0
      ? await followSignals(before?.signals, kinds, rows, { level: own.level, jumps, pattern }, options)
      : undefined;
  return {
    filters: {
      memory: own.memory,
      ...(followed && { news: followed.news }),
      ...(further && { signals: further.signals }),
    },
    start,
    periods,
    outcomes: followed ? overRoots(plain.returns, followed.expected[1]) : plain.returns,
    expected: followed?.expected[1],
    filtered: further ? { ...own, columns: [...own.columns, ...further.columns] } : own,
  };
}
