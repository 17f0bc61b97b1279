/** What every host runs. It is compiled against the published types, as an ES module and as CommonJS. */
import { compare, diagnose, fit, forecast, readSeries, risk, simulate, VolcastError } from 'volcast';
import { forecastSeries, realized, renderReport, simulateTicks } from 'volcast';
import type { FittedModel, ModelSpec, RiskOptions, Series } from 'volcast';
import { predict, train, VolcastError as LearnError } from 'volcast/learn';
import { adf, mse } from 'volcast/stats';
import { FILES } from './files.mjs';

const LONG: RiskOptions = { horizons: [10], paths: 500_000 };

// @ts-expect-error The types know which distributions a model takes.
export const MISSPELT: ModelSpec = { model: 'gjr', dist: 'student' };

/** The default, and the models whose state is hidden or slow. */
const FURTHER: ModelSpec[] = ['auto', 'ms-garch', 'sv', 'garch-midas'];

const codeOf = (error: unknown): string => (error instanceof VolcastError ? error.code : String(error));

async function readFormats(): Promise<Record<string, number[]>> {
  const prices: Record<string, number[]> = {};
  for (const [format, base64] of Object.entries(FILES)) {
    const series = await readSeries(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
    prices[format] = Array.from(series.prices ?? []);
  }
  return prices;
}

async function forecastFurther(series: Series): Promise<Record<string, object>> {
  const results: Record<string, object> = {};
  for (const model of FURTHER) {
    const options = { model, horizon: 5, bands: 0.9, levels: [0.01], paths: 2000 };
    const { fit, forecast, risk } = await forecastSeries(series, options);
    results[fit.model] = { fit, forecast, risk };
  }
  return results;
}

/** Progress from inside the core arrives only from a worker, so that is what this aborts. */
function abortOnProgress(model: FittedModel): Promise<string> {
  const controller = new AbortController();
  const onProgress = ({ fraction }: { fraction: number }): unknown => fraction < 1 && controller.abort();
  return risk(model, { ...LONG, signal: controller.signal, onProgress }).then(() => 'ran in place', codeOf);
}

/** As JSON, which keeps every bit of a number. */
export async function workload(): Promise<string> {
  const { time = [], prices = [], returns } = await simulate({ rows: 1500, seed: 7 });
  const series = await readSeries(`Date,Close\n${time.map((day, i) => `${day},${prices[i]}\n`).join('')}`);
  const model = await fit({ model: 'gjr', dist: 't' }, series);
  const X = returns.slice(2).map((_, i) => returns.slice(i, i + 2));
  const y = returns.slice(2).map(Math.abs);
  const longCall = await abortOnProgress(model);
  const forest = await train({ model: 'forest', trees: 100 }, X, y);
  const comparison = await compare(['garch', 'ewma'], series, { test: 100, horizons: [1] });
  const numbers = {
    status: model.status,
    parameters: model.parameters,
    forecast: await forecast(model, { horizon: 5 }),
    risk: await risk(model, LONG),
    riskOnOneThread: await risk(model, { ...LONG, threads: 1 }),
    further: await forecastFurther(series),
    comparison: comparison.results.map(({ losses, mcs }) => ({ losses, mcs })),
    diagnosis: (await diagnose(series)).tests,
    forestError: mse(y, await predict(forest, X)),
    realized: (await realized(simulateTicks({ ticks: 100_000, interval: '3s' }))).periods,
    report: (await renderReport(comparison)).slice(0, 15),
    adf: await adf(returns),
    formats: await readFormats(),
    refusal: await fit('garch', { prices: [1, 2] }).catch(codeOf),
    oneErrorClass: LearnError === VolcastError,
  };
  return JSON.stringify({ longCall, numbers });
}
