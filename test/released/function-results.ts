/** The fields that a built package's functions return, which its types leave optional or open. */
import type * as stats from '../../ts/stats.js';
import { CASES } from './cases.js';
import { pricesCsv, quotesCsv } from './inputs.js';
import { builtEntry, builtLibrary, type Library } from './library.js';
import { addFields, type Names } from './names.js';
import { FIXTURE_MARKET, seriesOf } from './series.js';

type Results = Record<string, unknown>;

async function libraryResults(library: Library): Promise<Results> {
  const csv = pricesCsv();
  const series = await library.readSeries(csv);
  const model = await library.fit('garch', seriesOf('closes', 0, 300));
  const ticks = new TextEncoder().encode(quotesCsv());
  return {
    readSeries: series,
    readColumns: await library.readColumns(csv, ['close', 'absent']),
    readChoices: await library.readChoices(csv),
    models: library.models(),
    update: await library.update(model, seriesOf('closes', 300, 302)),
    catchUp: await library.catchUp(model, seriesOf('closes', 0, 302)),
    risk: await library.risk(model),
    inSample: await library.inSample(model, series),
    forecastSeries: await library.forecastSeries(series, { model: 'garch' }),
    compare: await library.compare(['ewma', 'garch'], series, { test: 120, refit: 60 }),
    diagnose: await library.diagnose(series, { model: 'garch' }),
    study: await library.study('psoqrnn', series, { models: 'garch', runs: 1, forecasts: true }),
    realized: await library.realized(ticks, { signature: true }),
    simulate: await library.simulate({ model: 'realized-garch', rows: 5 }),
  };
}

/** Those that return objects. */
async function statsResults(library: typeof stats): Promise<Results> {
  const { prices, rv, bv, rsv_down } = FIXTURE_MARKET;
  const returns = prices.slice(1).map((price, i) => Math.log(price / prices[i]));
  const breaches = returns.map((value) => value < -0.015);
  const [losses, rivalLosses] = [bv, rsv_down].map((forecast) => library.squaredErrors(rv, forecast));
  const steps = library.fitSteps(['fill-gaps', 'outliers', 'difference', 'scale'], prices);
  const results: Results = {
    dieboldMariano: await library.dieboldMariano(losses, rivalLosses),
    clarkWest: await library.clarkWest(rv, bv, rsv_down),
    mincerZarnowitz: await library.mincerZarnowitz(rv, bv),
    modelConfidenceSet: await library.modelConfidenceSet([losses, rivalLosses]),
    superiorPredictiveAbility: await library.superiorPredictiveAbility(losses, [rivalLosses]),
    kupiec: await library.kupiec(breaches, 0.05),
    christoffersen: await library.christoffersen(breaches, 0.05),
    fitSteps: steps,
    applySteps: library.applySteps(steps, prices),
  };
  const ofOneSeries = [
    'bds',
    'ljungBox',
    'archLm',
    'signBias',
    'jarqueBera',
    'moments',
    'adf',
    'dfgls',
    'kpss',
    'phillipsPerron',
    'hodrickPrescott',
  ] as const;
  for (const name of ofOneSeries) results[name] = await library[name](returns);
  return results;
}

export async function functionResultNames(root: string): Promise<Names> {
  const library = await builtLibrary(root);
  const results = {
    ...(await libraryResults(library)),
    ...(await statsResults(await builtEntry(root, 'stats'))),
  };
  for (const { name, fit } of CASES.filter(({ isVariant }) => !isVariant)) {
    const fitted = await fit(library);
    results[name] = fitted;
    if ('target' in fitted)
      results[`${name} forecast`] = await library.forecast(fitted, { bands: 0.9, paths: 100 });
  }
  const names: Names = {};
  for (const [name, result] of Object.entries(results)) addFields(names, name, result);
  return names;
}
