/** How the members of a combination did on rows that they were not fitted on. */
import { logs, quotients } from '../../base/vectors.js';
import { exp, sum } from '../../base/math.js';
import { type Context, quiet, throwIfAborted } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { closeToCloseFactor, sliceRows } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { squaredReturns } from '../shared/proxy.js';
import type { Members, MemberSpec } from './members.js';

/** One-step forecasts, a list for each member, beside the outcomes, in close-to-close variance. */
export interface TrackRecord {
  forecasts: number[][];
  actual: number[];
}

/** Fits the members on all but the last `tail` rows, and walks them through those. */
export async function trackRecord(
  runner: Members,
  specs: readonly MemberSpec[],
  rows: Rows,
  tail: number,
  context: Context,
): Promise<TrackRecord> {
  const head = sliceRows(rows, 0, rows.length - tail);
  const scale = head.returns && head.rv ? closeToCloseFactor(head.returns, head.rv) : 1;
  const proxy = rows.rv?.map((value) => scale * value) ?? squaredReturns(rows, 'combine');
  const estimates = await runner.fit(specs, head, { ...quiet(context), horizons: [1] });
  let members = estimates.map(({ member }) => member);
  const record: TrackRecord = { forecasts: specs.map(() => []), actual: [] };
  for (let row = head.length; row < rows.length; row++) {
    await yieldToEventLoop();
    throwIfAborted(context);
    const paths = await runner.forecast(members, { ...quiet(context), horizon: 1 });
    if (proxy[row] >= 0) {
      record.actual.push(proxy[row]);
      paths.forEach(({ variance }, i) => record.forecasts[i].push(variance[0]));
    }
    members = await runner.update(members, sliceRows(rows, row, row + 1), context);
  }
  return record;
}

/**
 * Weights in proportion to exp(−√n · mean QLIKE). The rate √n makes them follow gaps in loss that are large
 * beside their sampling error, and stay near equal otherwise. `extraLosses` are added to the members' summed losses.
 */
export function weightsFromLosses(
  { forecasts, actual }: { forecasts: ArrayLike<number>[]; actual: ArrayLike<number> },
  extraLosses: number[] = [],
): number[] {
  const penalties = forecasts.map((values, member) => {
    const loss =
      sum(logs(new Float64Array(values))) + sum(quotients(actual, values)) + (extraLosses[member] ?? 0);
    const penalty = loss / Math.sqrt(actual.length);
    return Number.isFinite(penalty) ? penalty : Number.MAX_VALUE;
  });
  const scores = penalties.map((penalty) => exp(Math.min(...penalties) - penalty));
  return scores.map((score) => score / sum(scores));
}
