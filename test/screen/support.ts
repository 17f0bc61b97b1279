import {
  forecast,
  forecastSeries,
  type ForecastSeriesOptions,
  type FittedModel,
  type Series,
  type VarianceStep,
} from '../../ts/index.js';
import { market } from '../support/market.js';

export const ROWS = 1000;
const whole = market(ROWS, 3);
const { time, prices, open, high, low, rv } = whole;
export const closes = { time, prices };
export const bars = { time, prices, open, high, low };
export const measured = { time, prices, rv };

export const codesOf = ({ warnings }: Pick<FittedModel, 'warnings'>) => warnings.map(({ code }) => code);
export const nextVolatility = async (model: FittedModel) =>
  (await forecast(model, { horizon: 1 }))[0].volatility;

/** The figures that a user reads first. */
export async function figuresOf(series: Series, options?: ForecastSeriesOptions) {
  const report = await forecastSeries(series, options);
  const [{ valueAtRisk, expectedShortfall }] =
    report.risk.length > 0 ? report.risk : [{ valueAtRisk: NaN, expectedShortfall: NaN }];
  const { volatility } = report.forecast[0] as VarianceStep;
  return { ...report, volatility, valueAtRisk, expectedShortfall, codes: codesOf(report) };
}

/** The same columns without rows `start` up to `end`. */
export const without = (series: Series, start: number, end: number): Series =>
  Object.fromEntries(
    Object.entries(series).map(([name, values]) => [
      name,
      (values as number[]).filter((_, row) => row < start || row >= end),
    ]),
  );
