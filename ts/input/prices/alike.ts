/** The fast way through a wide file: a column with nothing to remark on reads as an earlier one like it did. */
import { PRICE_ROLES } from '../cells/roles.js';
import type { Log } from '../log.js';
import type { PriceFile } from './file.js';
import { hasJump } from './oddities.js';
import { type ReadSeries, type Request, seriesOf } from './series.js';
import type { Column } from './table/table.js';
import { type TimeColumns, timesOf } from './time/time-columns.js';
import type { Times } from './time/times.js';

/** Whether every row has a price above zero, with no jump between two. */
function isUneventful(prices: Float64Array): boolean {
  for (let row = 0; row < prices.length; row++)
    if (!(prices[row] > 0 && prices[row] < Infinity)) return false;
  return !hasJump(prices);
}

/** Whether a series has all the rows of its table, in their order. */
function isWhole({ time }: ReadSeries, { local, offset }: Times): boolean {
  const instant = (row: number): number => local[row] - (offset[row] || 0);
  return (
    time?.length === local.length && local.every((_, row) => row === 0 || instant(row) > instant(row - 1))
  );
}

/** Returns a function that gives what `seriesOf` does. */
export function seriesReader(
  file: PriceFile,
  request: Request,
): (column: Column, log: Log) => Promise<ReadSeries> {
  const earlier = new Map<TimeColumns | undefined, ReadSeries>();
  /** A column's numbers are handed over, and copied only if it is asked for twice. */
  const given = new Set<Float64Array>();
  const isPlainRequest =
    !(request.returns || request.changes || request.rv || request.regressors) &&
    Object.keys(request.outside).length === 0 &&
    file.namedSymbols().length === 0;
  return async (column, log) => {
    const own: Log = { ...log, notes: [] };
    const isAlone =
      isPlainRequest &&
      !column.crsp &&
      (column.role === 'unknown' || PRICE_ROLES.includes(column.role)) &&
      (request.alone || !Object.values(file.companionsOf(column)).some(Boolean));
    const [prices] = isAlone ? await file.read([column], own) : [];
    if (!prices || own.notes.length > 0 || !isUneventful(prices)) return seriesOf(file, column, request, log);

    const times = timesOf(file.timeColumns, column);
    const model = earlier.get(times);
    if (!model) {
      const series = await seriesOf(file, column, request, log);
      if (times && isWhole(series, await file.times(times, own))) earlier.set(times, series);
      return series;
    }
    const { input } = model;
    return {
      ...model,
      time: (model.time as Float64Array).slice(),
      prices: given.has(prices) ? prices.slice() : (given.add(prices), prices),
      input: {
        ...input,
        column: column.name,
        notes: [...input.notes],
        first: { ...input.first, value: prices[0] },
        last: { ...input.last, value: prices[prices.length - 1] },
      },
    };
  };
}
