/** What every model must do. A model is covered by being in the registry. */
import { describe, expect, test } from 'vitest';
import { meanSquare } from '../../ts/base/math.js';
import {
  catchUp,
  compare,
  type CompareOptions,
  fit,
  forecast,
  type ForecastStep,
  inSample,
  update,
} from '../../ts/index.js';
import type { ComparedModel } from '../../ts/evaluate/choose-candidates.js';
import { forecasters } from '../../ts/models/registry.js';
import { briefSpec } from '../support/brief.js';
import { expectClose } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';

const [TRAINING, REFIT, TEST, ADDED] = [400, 4, 10, 100];
const HORIZONS = [1, 2];
const PRICES = ['prices', 'open', 'high', 'low'];
/** The second fit's rows, and the last row that is left alone: one update later. */
const [REFITTED, CUT] = [TRAINING + REFIT, TRAINING + REFIT + 1];
const whole = market(REFITTED + ADDED);
type Market = typeof whole;
const tested = rowsOf(whole, 0, TRAINING + TEST);

async function walk(model: ComparedModel, series: Market, target: CompareOptions['target']) {
  const options = { target, horizons: HORIZONS, refit: REFIT, test: series.prices.length - TRAINING };
  const { forecasts, results } = await compare([model], series, options);
  return forecasts.filter((row) => row.model === results[0].model);
}

/** The same rows up to the cut, and a wilder market after it. */
function altered(length: number) {
  const other = market(length, 2);
  const factor = (name: string) => (PRICES.includes(name) ? 3 : name === 'time' ? 1 : 9);
  const columns = Object.entries(other).map(([name, values]) => [
    name,
    values.map((value, i) => (i < CUT ? whole[name as keyof Market][i] : factor(name) * value)),
  ]);
  return Object.fromEntries(columns) as Market;
}

/** The forecasts made before the cut that move when the later rows are changed, or all but two are deleted. */
async function leaks(modelFor: (series: Market) => ComparedModel, target: CompareOptions['target']) {
  const early = async (series: Market) =>
    (await walk(modelFor(series), series, target)).filter(
      ({ origin }) => Date.parse(String(origin)) < whole.time[CUT],
    );
  const original = await early(tested);
  expect(original).toHaveLength(HORIZONS.length * (CUT - TRAINING + 1));
  const moved = [];
  for (const series of [altered(TRAINING + TEST), rowsOf(whole, 0, CUT + 2)]) {
    const again = await early(series);
    const differs = (row: (typeof original)[0], i: number) =>
      row.forecast !== again[i].forecast || String(row.valueAtRisk) !== String(again[i].valueAtRisk);
    moved.push(original.filter(differs).length);
  }
  return { original, changed: moved[0], deleted: moved[1] };
}

const levelOf = (step: ForecastStep) => ('variance' in step ? step.variance : step.value);

describe.each(forecasters().map((forecaster) => [forecaster.name, forecaster] as const))(
  '%s',
  (_, forecaster) => {
    const [spec, { target }] = [briefSpec(forecaster, HORIZONS), forecaster];
    const training = rowsOf(whole, 0, REFITTED);
    let fitting: ReturnType<typeof fit> | undefined;
    const fitted = () => (fitting ??= fit(spec, training));

    test('no later row changes a forecast, and a refit equals a stand-alone fit', async () => {
      const { original, changed, deleted } = await leaks(() => spec, target);
      expect({ changed, deleted }).toEqual({ changed: 0, deleted: 0 });
      expect(original.filter(({ status }) => status === 'fallback' || status === 'stand-in')).toEqual([]);

      const steps = await forecast<ForecastStep>(await fitted(), { horizon: 2 });
      const [first, second] = steps.map((step) => ('rv' in step ? Number(step.rv) : levelOf(step)));
      let [squares, measured] = [0, 0];
      for (let i = 1; i < REFITTED; i++) {
        squares += Math.log(whole.prices[i] / whole.prices[i - 1]) ** 2;
        measured += whole.rv[i];
      }
      const expected =
        target === 'rate'
          ? [first, second]
          : [first, (first + second) / 2].map((value) =>
              'rv' in steps[0] ? value : (value * measured) / squares,
            );
      const atRefit = original.filter(
        ({ origin }) => Date.parse(String(origin)) === whole.time[REFITTED - 1],
      );
      expected.forEach((value, i) => expectClose(atRefit[i].forecast, value, 1e-4));
    });

    test('saved, loaded and updated row by row, it equals one update with every row', async () => {
      const model = await fitted();
      const saved = JSON.stringify(model);
      const atOnce = await update(model, rowsOf(whole, REFITTED));
      expect(JSON.stringify(model), 'the model that was passed in').toBe(saved);
      let stepwise = JSON.parse(saved);
      for (let row = REFITTED; row < REFITTED + ADDED; row++)
        stepwise = await update(stepwise, rowsOf(whole, row, row + 1));
      const [found, expected] = await Promise.all(
        [JSON.parse(JSON.stringify(stepwise)), structuredClone(atOnce)].map((moved) =>
          forecast<ForecastStep>(moved, { horizon: 5 }),
        ),
      );
      found.forEach((step, i) => expectClose(levelOf(step), levelOf(expected[i]), 1e-10));
    });

    test('halving every price leaves a variance as it is, and halves a rate', async () => {
      const longer = rowsOf(whole, 0, REFITTED + 2);
      const halved = { ...longer };
      for (const name of PRICES) halved[name] = longer[name].map((price) => price / 2);
      const next = async (series: Market) =>
        levelOf((await forecast<ForecastStep>(await catchUp(await fitted(), series), { horizon: 1 }))[0]);
      expectClose(await next(halved), (await next(longer)) / (target === 'rate' ? 2 : 1), 1e-7);
    });

    const isLearned = ['maxRows', 'form'].some((option) => option in forecaster.options);
    test.runIf(isLearned)('inSample gives each row what was forecast the row before', async () => {
      const model = await fitted();
      const { variance } = await inSample(model, rowsOf(whole, 0, REFITTED + 1));
      expect(variance).toHaveLength(REFITTED);
      expectClose(variance.at(-1), levelOf((await forecast<ForecastStep>(model, { horizon: 1 }))[0]), 1e-10);
      const { standardizedResiduals } = await inSample(model, training);
      expectClose(meanSquare(standardizedResiduals), 1, 0.15);
    });

    test('forecasts are finite and positive 500 steps out', async () => {
      const steps = await forecast<ForecastStep>(await fitted(), { horizon: 500, paths: 200 });
      expect(steps.map(levelOf).filter((level) => level > 0 && level < Infinity)).toHaveLength(500);
    });
  },
);

describe('the look-ahead check catches', () => {
  const cheat = (read: (series: Market, seen: number) => number) => (series: Market) => ({
    name: 'cheat',
    fit: (rows: { length: number }) => rows.length + 1,
    update: (seen: unknown) => (seen as number) + 1,
    forecast: (seen: unknown) => read(series, seen as number),
  });

  test("a model that reads tomorrow's rv", async () => {
    const { changed } = await leaks(
      cheat(({ rv }, seen) => rv[seen]),
      'variance',
    );
    expect(changed).toBe(HORIZONS.length);
  });

  test("a model that scales by the whole sample's mean", async () => {
    const scaled = cheat(({ rv }) => rv.reduce((sum, value) => sum + value) / rv.length);
    const { original, changed, deleted } = await leaks(scaled, 'variance');
    expect([changed, deleted]).toEqual([original.length, original.length]);
  });
});
