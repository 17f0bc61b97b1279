/** Differences in place of log returns, for yields, spreads and prices that reach zero. */
import { VolcastError } from '../base/errors.js';
import { type Warning, warningOf } from '../base/warnings.js';
import type { Columns } from './check.js';
import { tickOf } from './fingerprint.js';
import { COLUMNS, type Rows } from './series.js';

/** Prices are near zero if so many of the last rows lie within so many of their smallest steps of it. */
const [RECENT_ROWS, NEAR_ROWS, NEAR_STEPS] = [500, 10, 20];

/**
 * Columns whose returns are the changes of their prices, which become `levels`. Ranges and realized measures are of log
 * returns, and so are left out. The first change is NaN unless `previous` gives the level before it.
 */
export function asChanges(columns: Columns, previous = NaN): Columns {
  const { prices, returns, volume, implied, market } = columns;
  const changes = returns ?? prices?.map((level, i) => level - (i > 0 ? prices[i - 1] : previous));
  const cleared = Object.fromEntries(COLUMNS.map((name) => [name, undefined]));
  return { ...columns, ...cleared, returns: changes, levels: prices, volume, implied, market };
}

/** Warns of prices so near zero that their log returns are mostly rounding. */
export function nearZero(prices?: Float64Array): Warning[] {
  const recent = prices?.subarray(-RECENT_ROWS) ?? new Float64Array();
  const least = NEAR_STEPS * tickOf(recent);
  if (recent.filter((price) => price < least).length < NEAR_ROWS) return [];
  const cause = `The values come as near zero as ${Math.min(...recent)}, where the smallest step is a huge log return.`;
  return [warningOf('UNITS', `${cause} For a yield or a spread, set \`changes\`.`)];
}

/** Refuses changes for a `user` that works on the logs of prices. */
export function refuseChanges({ units }: Pick<Rows, 'units'>, user: string): void {
  if (units !== 'changes') return;
  const cause = `${user} works on log returns, and cannot model changes.`;
  throw new VolcastError('INVALID_OPTION', `${cause} Leave out \`changes\`, or forecast volatility.`);
}
