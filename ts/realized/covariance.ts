/** Realized covariances, from the returns that the symbols' rows have kept. */
import { joinBytes } from '../base/bytes.js';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';
import { call, threadCount } from '../engine/call.js';
import { type Context, quiet } from '../engine/context.js';
import { type Part, TICK_BYTES } from '../input/ticks/core.js';
import type { RealizedCovariance } from './rows.js';

/** Milliseconds for a product of two returns, and about how many of them one call should take. */
const [PRODUCT_COST, BATCH_COST] = [1e-6, 20];
const NOTHING = new Uint8Array();

/** Each symbol's part of one period, where it has one. */
type Period = (Part | undefined)[];

/** The core gives the upper triangle. */
function matrixOf(period: Period, sums: number[]): (number | null)[][] {
  const { length } = period;
  const entry = (low: number, high: number): number => sums[low * length - (low * (low + 1)) / 2 + high];
  return period.map((own, i) =>
    period.map((other, j) =>
      !own?.row || !other ? null : i === j ? own.row.measures.rv : entry(Math.min(i, j), Math.max(i, j)),
    ),
  );
}

async function matricesOf(periods: Period[], cost: number, context: Context): Promise<(number | null)[][][]> {
  const returns = periods.map((period) => period.map((part) => part?.returns ?? NOTHING));
  const lengths = returns.map((own) => own.map(({ length }) => length / TICK_BYTES));
  const sums = await call('ticks.covariance', lengths, quiet(context), cost, joinBytes(returns.flat()));
  return periods.map((period, at) => matrixOf(period, sums[at]));
}

/** `parts` has the periods of each of the `symbols`. */
export async function covarianceOf(
  symbols: string[],
  parts: Part[][],
  timeOf: (part: Part) => string,
  context: Context,
): Promise<RealizedCovariance> {
  const starts = [...new Set(parts.flatMap((own) => own.map(({ start }) => start)))].sort((a, b) => a - b);
  if ((starts.length * symbols.length * (symbols.length + 1)) / 2 > LIMITS.covariances) {
    const cause = `${count(symbols.length)} symbols in ${count(starts.length)} periods have more than the limit of ${count(LIMITS.covariances)} covariances.`;
    throw new VolcastError(
      'LIMIT_EXCEEDED',
      `${cause} Give a longer \`period\`, or fewer days or symbols at a time.`,
    );
  }
  const byStart = parts.map((own) => new Map(own.map((part) => [part.start, part])));
  const periods = starts.map((start): Period => byStart.map((own) => own.get(start)));
  const batches: Promise<(number | null)[][][]>[] = [];
  let [first, cost] = [0, 0];
  for (const [at, period] of periods.entries()) {
    const bytes = period.reduce((total, part) => total + TICK_BYTES + (part?.returns?.length ?? 0), 0);
    cost += (PRODUCT_COST * (symbols.length + TICK_BYTES) * bytes) / TICK_BYTES;
    if (cost < BATCH_COST && at < periods.length - 1) continue;
    await batches.at(-2 * threadCount(context));
    batches.push(matricesOf(periods.slice(first, at + 1), cost, context));
    // It is awaited later, unless another error comes first.
    batches.at(-1)?.catch(() => undefined);
    [first, cost] = [at + 1, 0];
  }
  const matrices = (await Promise.all(batches)).flat();
  return {
    symbols,
    periods: periods.map((period, at) => ({
      time: timeOf(period.find(Boolean) as Part),
      matrix: matrices[at],
    })),
  };
}
