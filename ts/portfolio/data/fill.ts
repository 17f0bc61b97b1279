/**
 * The rows before an asset was listed. Zeros there would understate its risk, and cutting them would throw away the
 * others' history. So they are estimated, in the manner of Stambaugh (1997), and the table stays one that has a
 * positive semi-definite covariance.
 */
import { type Context, quiet } from '../../engine/context.js';
import { leastSquares } from '../../engine/numerics.js';
import { correlationOf, meanColumn } from '../matrix.js';

/** The most assets to regress on beside the mean of all, and the rows that each of them needs. */
const [MOST_PEERS, ROWS_PER_PEER] = [3, 60];
/** Peers are chosen on these last rows. */
const RECENT_ROWS = 500;

/** Its regression on older columns, plus its own residuals over again. Assets that list together keep their residuals in step. */
async function filled(
  own: Float64Array,
  start: number,
  older: Float64Array[],
  market: Float64Array,
  context: Context,
): Promise<Float64Array> {
  const known = own.length - start;
  const recent = -Math.min(known, RECENT_ROWS);
  const peers = older
    .map((column) => ({
      column,
      closeness: Math.abs(correlationOf(own.subarray(recent), column.subarray(recent))) || 0,
    }))
    .sort((a, b) => b.closeness - a.closeness)
    .slice(0, Math.min(MOST_PEERS, older.length - 1, Math.floor(known / ROWS_PER_PEER)));
  const regress = async (columns: Float64Array[]): Promise<Float64Array | undefined> => {
    const fit = await leastSquares(
      columns.map((column) => column.subarray(start)),
      own.subarray(start),
      quiet(context),
    );
    return fit
      ? own.map((_, row) =>
          columns.reduce((total, column, j) => total + fit.coefficients[j] * column[row], 0),
        )
      : undefined;
  };
  const explained =
    (await regress([market, ...peers.map(({ column }) => column)])) ??
    (await regress([market])) ??
    own.map(() => 0);
  return own.map((value, row) => {
    if (row >= start) return value;
    const twin = own.length - 1 - ((start - 1 - row) % known);
    return explained[row] + own[twin] - explained[twin];
  });
}

/** The columns, each with its rows before `starts` filled in. At least one starts at 0. */
export async function fillEarly(
  columns: Float64Array[],
  starts: number[],
  context: Context,
): Promise<Float64Array[]> {
  const older = columns.filter((_, i) => starts[i] === 0);
  if (older.length === columns.length) return columns;
  const [market, whole] = [meanColumn(older), [...columns]];
  const late = [...columns.keys()].filter((i) => starts[i] > 0).sort((a, b) => starts[a] - starts[b]);
  for (const i of late) older.push((whole[i] = await filled(columns[i], starts[i], older, market, context)));
  return whole;
}
