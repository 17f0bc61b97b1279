import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { fit, forecast, type ModelSpec, readColumns } from '../../ts/index.js';
import { dataPath, readData, reference, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';

const { rows, horizon, series } = reference('garch');

async function returnsOf(file: string, column: string) {
  const read = await readData(`data/${file}`, { column, returns: /^(returns|panels)/.test(file) });
  const prices = Array.from(read.prices ?? []);
  const returns = read.returns ?? prices.slice(1).map((price, i) => 100 * Math.log(price / prices[i]));
  return Array.from(returns).slice(-rows);
}

/** `arch` can end a hair outside a constraint, so its persistence is trimmed by a millionth. */
function held(model: string, parameters: Record<string, number>) {
  const shrunk = (name: string, value: number) =>
    /^(alpha|beta|phi)/.test(name) ? value * (1 - 1e-6) : value;
  return `${model},${Object.entries(parameters).map(([name, value]) => `fixed.${name}=${shrunk(name, value)}`)}` as ModelSpec;
}

for (const { file, column, fits } of series) {
  testWithData(`every fit on ${file} is as likely as that of arch, and forecasts alike`, async () => {
    const returns = await returnsOf(file, column);
    for (const { model, parameters, logLikelihood, variance } of fits) {
      const [ours, theirs] = await Promise.all([
        fit(model, { returns }),
        fit(held(model, parameters), { returns }),
      ]);
      expect(ours.status, model).not.toBe('failed');
      expect(ours.logLikelihood, model).toBeGreaterThan(theirs.logLikelihood! - 1e-3);
      // The likelihoods themselves differ only by the start of the recursion.
      expect(Math.abs(theirs.logLikelihood! - logLikelihood), model).toBeLessThan(
        /^(tarch|aparch|fiaparch)/.test(model) ? 1 : 0.05,
      );

      const same = await forecast(theirs, { horizon });
      expectClose(same[0].variance, variance[0], 1e-3, model);
      expectClose(
        same[horizon - 1].variance,
        variance[1],
        model.startsWith('fiaparch') ? 0.05 : /^(tarch|aparch|egarch)/.test(model) ? 0.04 : 1e-3,
        model,
      );
      if (ours.logLikelihood! - theirs.logLikelihood! < 0.1) {
        expectClose((await forecast(ours, { horizon: 1 }))[0].variance, variance[0], 0.02, model);
      }
    }
  });
}

const DISTRIBUTIONS = ['normal', 't', 'ged', 'skewt'];

async function expectSound(model: string, dist: string, name: string, series: object) {
  const fitted = await fit(`${model}:dist=${dist}` as ModelSpec, series);
  expect(fitted.status, `${model} ${dist} ${name}`).not.toBe('failed');
  // JSON turns NaN into null, so equality rules it out everywhere.
  expect(JSON.stringify(fitted)).not.toContain('null');
  for (const step of await forecast(fitted, { paths: 200 })) expect(step.variance).toBeGreaterThan(0);
}

for (const model of [
  'arch',
  'garch',
  'gjr',
  'tarch',
  'egarch',
  'aparch',
  'igarch',
  'cgarch',
  'figarch',
  'ngarch',
  'fiaparch',
  'harch',
  'midas',
  'riskmetrics',
]) {
  testWithData(`${model} fits all 29 Dow stocks with every distribution`, async () => {
    const columns = await readColumns(readFileSync(dataPath('data/panels/dow29.csv.gz')), 'all', {
      returns: true,
    });
    expect(columns).toHaveLength(29);
    for (const dist of DISTRIBUTIONS) {
      await Promise.all(
        columns.map((read) => expectSound(model, dist, read.column, 'series' in read ? read.series : {})),
      );
    }
  });
}

testWithData('realized-garch fits the whole panel with every distribution', async () => {
  for (const name of ['DJI', 'FCHI', 'HSI', 'IXIC', 'N225', 'NSEI', 'SPX', 'SSEC']) {
    const series = await readData(`data/realized/panel/${name}.csv`);
    await Promise.all(DISTRIBUTIONS.map((dist) => expectSound('realized-garch', dist, name, series)));
  }
});
