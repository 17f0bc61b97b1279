/** What forecasts are scored against. */
import { mean } from '../base/math.js';
import type { Target } from '../models/forecaster.js';
import { squaredReturns } from '../models/shared/proxy.js';
import { columnOf, forwardMeans, sliceRows } from '../series/rows.js';
import { openingMemory } from '../series/screen/memory.js';
import { screen } from '../series/screen/screen.js';
import type { Rows } from '../series/series.js';

export type ProxyName = 'rv' | 'squared-returns' | 'price';

export interface Proxy {
  name: ProxyName;
  /** One for each row; NaN where it was not measured. */
  values: Float64Array;
}

export interface Outcomes {
  proxy: Proxy;
  returns?: Float64Array;
}

/** RiskMetrics' weight of the previous variance. */
const STAND_IN_LAMBDA = 0.94;

export function proxyOf(rows: Rows, target: Target): Proxy {
  if (target === 'rate')
    return { name: 'price', values: columnOf(rows, 'prices', 'Comparing rate forecasts') };
  if (rows.rv) return { name: 'rv', values: rows.rv };
  return { name: 'squared-returns', values: squaredReturns(rows, 'compare') };
}

/**
 * What came on each row, after screening. A spike's rows share the move across it. A halt is not measured from the row
 * at which it can first be told, so that no later row decides whether an origin is scored.
 */
export function outcomesOf(all: Rows, target: Target, training: number): Outcomes {
  if (target === 'rate') return { proxy: proxyOf(all, target) };
  const memory = openingMemory(sliceRows(all, 0, training));
  const { rows, findings } = screen(all, memory);
  const [returns, rv] = [rows.returns?.slice(), rows.rv?.slice()];
  for (const { kind, row, length = 0 } of findings) {
    if (kind === 'spike')
      returns?.fill((returns[row + length] ?? 0) / Math.sqrt(length + 1), row, row + length + 1);
    if (kind !== 'halt' && kind !== 'start') continue;
    for (const values of [returns, rv]) values?.fill(NaN, row + memory.shortestHalt - 1, row + length);
  }
  return { proxy: proxyOf({ ...rows, returns, rv }, target), returns };
}

/**
 * For each origin from `first` that has `horizon` rows after it, what came: the price at the last of them, or the
 * mean of the proxy over those that were measured.
 */
export function actualsOf({ name, values }: Proxy, first: number, horizon: number): Float64Array {
  return name === 'price' ? values.slice(first + horizon) : forwardMeans(values, first, horizon);
}

/** The forecast at each origin from `first` for a model that has none: the last price, or an EWMA of the proxy. */
export function standInOf({ name, values }: Proxy, first: number): Float64Array {
  if (name === 'price') return values.subarray(first);
  let level = mean(values.subarray(0, first + 1).filter(Number.isFinite));
  const levels = values.map((value) => {
    if (value > 0 || (value === 0 && name !== 'rv')) level += (1 - STAND_IN_LAMBDA) * (value - level);
    return level;
  });
  return levels.subarray(first);
}
