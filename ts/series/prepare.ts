/** From a caller's series to the rows that models work on. */
import * as v from 'valibot';
import { ln } from '../base/math.js';
import { type Checked, checkOptions, flag, oneOf, positive } from '../base/options.js';
import type { Warning } from '../base/warnings.js';
import { inferPeriodsPerYear, isIntraday } from './calendar/calendar.js';
import { asChanges, nearZero } from './changes.js';
import { checkPlaceable, impliedDoubts, steadyImplied } from './outside.js';
import { checkColumns, type Columns } from './check.js';
import { logReturns } from './rows.js';
import { MEASURES, type Rows, type Series, type Units } from './series.js';
import {
  closeCall,
  columnDoubts,
  inferMeasureFactor,
  inferUnits,
  PERCENT_SQUARED,
  typicalVariance,
} from './units.js';

/** Options of every function that takes a series. They override what the series says. */
export const SERIES_OPTIONS = {
  units: v.optional(oneOf(['decimal', 'percent'])),
  periodsPerYear: v.optional(positive),
  /** Models differences in place of log returns. */
  changes: v.optional(flag),
};

interface Prepared {
  rows: Rows;
  /** What the series' measures were multiplied by to match its returns. */
  measureFactor: number;
  /** What was assumed. */
  notes: string[];
  /** Doubts about the units, and those that the series' file gave. */
  warnings: Warning[];
}

type Scale = Pick<Rows, 'units' | 'periodsPerYear' | 'intraday'> & Omit<Prepared, 'rows'>;

/** Brings the measures into the square of the returns' units. */
export function rescaleMeasures(columns: Columns, factor: number): void {
  for (const name of MEASURES) {
    const values = columns[name];
    if (values && factor !== 1)
      columns[name] = values.map((value) => value * (name === 'rq' ? factor * factor : factor));
  }
}

/** The units and the frequency of some columns: as they are stated, or else as the numbers suggest. */
export function scaleOf(columns: Columns, stated: Checked<typeof SERIES_OPTIONS>): Scale {
  const { prices, returns, rv, time } = columns;
  const [notes, warnings]: [string[], Warning[]] = [[], []];
  const periodsPerYear = stated.periodsPerYear ?? inferPeriodsPerYear(time, notes);
  const intraday = time ? isIntraday(time) : false;
  if (stated.changes)
    return { units: 'changes', periodsPerYear, intraday, measureFactor: 1, notes, warnings };
  const derived = prices && !returns;
  let units: Units | undefined = derived ? 'decimal' : stated.units;
  if (!units) {
    const variance = typicalVariance(columns);
    units = inferUnits(variance, periodsPerYear);
    const assumed = returns ? `Returns were taken as ${units}` : `rv was taken as ${units} squared`;
    notes.push(`${assumed}, judging by size. Set \`units\` if that is wrong.`);
    warnings.push(...closeCall(variance, periodsPerYear, units));
  }

  let measureFactor = 1;
  if (derived && stated.units) measureFactor = stated.units === 'percent' ? 1 / PERCENT_SQUARED : 1;
  else if ((returns ?? prices) && rv) {
    const returnAt = (row: number): number =>
      derived ? ln(prices[row] / prices[row - 1]) : (returns?.[row] ?? NaN);
    measureFactor = inferMeasureFactor(returnAt, rv);
    const found = measureFactor < 1 ? 'percent' : 'decimal';
    if (measureFactor !== 1)
      notes.push(`rv looks like ${found} squared, and was rescaled to match the returns.`);
  }
  return { units, periodsPerYear, intraday, measureFactor, notes, warnings };
}

/** Checks a series, derives its returns, and settles its units and frequency. */
export function prepare(series: Series, options: Checked<typeof SERIES_OPTIONS> = {}): Prepared {
  const changes = options.changes ?? (series?.changes || series?.units === 'changes');
  const assumed: string[] = [];
  const checked = checkColumns(changes && !Array.isArray(series) ? { ...series, changes } : series, assumed);
  const columns = changes ? asChanges(checked) : checked;
  const stated = checkOptions('the series', SERIES_OPTIONS, {
    units: changes ? undefined : (options.units ?? series.units),
    periodsPerYear: options.periodsPerYear ?? series.periodsPerYear,
    changes,
  });
  const { measureFactor, notes, warnings, ...scale } = scaleOf(columns, stated);
  columns.returns ??= columns.prices && logReturns(columns.prices);
  rescaleMeasures(columns, measureFactor);
  const read = (series.input?.warnings ?? []).filter(({ code }) => code !== 'UNITS' || !options.units);
  warnings.push(...read);
  if (!changes)
    warnings.push(...columnDoubts(columns, !!series.returns, scale.units), ...nearZero(columns.prices));
  const rows = { ...columns, ...scale };
  checkPlaceable(rows);
  if (rows.implied) rows.implied = steadyImplied(rows);
  if (rows.implied?.some((value, row) => value !== columns.implied?.[row] && value > 0))
    notes.push('`implied` changes between percent and decimal, and was brought into its first units.');
  warnings.push(...impliedDoubts(rows));
  return { rows, measureFactor, notes: [...notes, ...assumed], warnings };
}
