/** The past of a series, as a forecast's charts show it. Every list has one entry for each row. */
import { VolcastError } from '../../base/errors.js';
import type { RunOptions } from '../../engine/context.js';
import type { FitReport, FittedModel } from '../../models/api/fitted.js';
import { inSample, type InSample } from '../../models/api/in-sample.js';
import { prepare } from '../../series/prepare.js';
import type { Rows, Series } from '../../series/series.js';
import { trace, type Trace, type XAxis } from '../html/chart.js';
import { axisOf, timeAxis, toAnnualised } from './common.js';

/** About a month of daily rows. */
export const WINDOW = 22;

export interface Past {
  rows: Rows;
  x: XAxis;
  /** The price for a rate model, and otherwise annualised volatility in percent. */
  traces: Trace[];
  /** The model's own figures, where it has them. */
  conditional?: Pick<InSample, 'volatility' | 'residuals' | 'slow' | 'filtered' | 'smoothed'>;
}

/** The root mean square of each row's return and those just before it. It needs no model, and looks at no later row. */
function trailingVolatility(returns: Float64Array): Float64Array {
  return returns.map((_, i) => {
    let squares = i + 1 < WINDOW ? NaN : 0;
    for (let back = 0; back < WINDOW; back++) squares += returns[i - back] ** 2;
    return Math.sqrt(squares / WINDOW);
  });
}

async function conditionalOf(
  model: FittedModel,
  series: Series,
  length: number,
  run: RunOptions,
): Promise<Past['conditional']> {
  const padded = <Value>(values: Value[], gap: Value): Value[] =>
    new Array<Value>(length - values.length).fill(gap).concat(values);
  try {
    const { volatility, residuals, slow, filtered, smoothed } = await inSample(model, series, run);
    return {
      volatility: padded(volatility, NaN),
      residuals: padded(residuals, NaN),
      slow: slow && padded(slow, NaN),
      filtered: filtered && padded(filtered, []),
      smoothed: smoothed && padded(smoothed, []),
    };
  } catch (error) {
    // Not every model can be run over its sample. The chart then shows measured volatility only.
    if (error instanceof VolcastError && error.code === 'INVALID_OPTION') return undefined;
    throw error;
  }
}

export async function pastOf(
  fit: FitReport,
  model: FittedModel | undefined,
  series: Series,
  run: RunOptions,
): Promise<Past> {
  const { units } = fit;
  const { rows } = prepare(series, units === 'changes' ? { changes: true } : series.prices ? {} : { units });
  const { length, time, prices, returns, rv } = rows;
  const x = time ? timeAxis(time, rows.intraday) : axisOf(Array.from({ length }, (_, i) => i + 1));
  if (fit.target === 'rate') return { rows, x, traces: prices ? [trace('Price', prices, 'blue')] : [] };

  const factor = toAnnualised(fit);
  const yearly = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from(values).map((value) => factor * value);
  const conditional = model && (await conditionalOf(model, series, length, run));
  const measured = returns
    ? { label: `Measured over the last ${WINDOW} returns`, values: yearly(trailingVolatility(returns)) }
    : { label: 'Realized', values: yearly(rv?.map(Math.sqrt) ?? []) };
  const traces: Trace[] = conditional
    ? [
        { ...measured, colour: 'grey', mark: 'thin' },
        trace('Model, in sample', yearly(conditional.volatility), 'blue'),
      ]
    : [{ ...measured, colour: 'blue' }];
  return { rows, x, traces, conditional };
}
