/** How often the screen cries wolf on real data, and how often it sleeps. */
import { expect } from 'vitest';
import { fit } from '../../ts/index.js';
import { testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';
import { mistyped, split } from '../support/faults.js';
import { seeded } from '../support/random.js';
import { cut, filesIn, lengthOf, seriesIn, WINDOW, windowsOf, YEAR } from '../sweep/series.js';
import { codesOf, figuresOf, nextVolatility } from './support.js';

const stocks = async () => (await Promise.all(filesIn('stocks/bars').map(seriesIn))).flat();

testWithData('at most 5% of five-year windows of stocks raise any warning', async () => {
  let [windows, warned] = [0, 0];
  for (const [, series] of await stocks()) {
    for (const [, window] of windowsOf(series, YEAR)) {
      windows++;
      if ((await figuresOf(window, { threads: 1 })).warnings.length > 0) warned++;
    }
  }
  expect(windows).toBeGreaterThan(1000);
  expect(warned / windows).toBeLessThanOrEqual(0.05);
});

// A true high or low is lost with the wrong one. Where it was far out on one of the last rows, that alone moves a forecast.
testWithData('a bad bar moves auto and log-har no more than a blank does, and seldom by 10%', async () => {
  const { uniform } = seeded(8);
  const faults = [
    ['low', 0.01],
    ['low', 0.5],
    ['high', 10],
    ['high', 1.5],
  ] as const;
  const moves: { move: number; back: number }[] = [];
  for (const [at, [name, series]] of (await stocks()).entries()) {
    const end = WINDOW + Math.floor(uniform() * (lengthOf(series) - WINDOW));
    const window = cut(series, end - WINDOW, end);
    const [column, factor] = faults[at % faults.length];
    for (const model of ['auto', 'log-har'] as const) {
      const clean = await nextVolatility(await fit(model, window));
      for (const back of [1, 2, 5, 1 + Math.floor(uniform() * WINDOW)]) {
        const times = async (by: number) =>
          nextVolatility(await fit(model, mistyped(window, column, WINDOW - back, by)));
        const found = await times(factor);
        const move = Math.abs(found / clean - 1);
        if (move > 0.05) expectClose(found, await times(NaN), 0.001, name);
        moves.push({ move, back });
      }
    }
  }
  const large = moves.filter(({ move }) => move >= 0.1);
  expect(large.filter(({ back }) => back > 5)).toEqual([]);
  expect(large.length / moves.length).toBeLessThan(0.025);
});

testWithData(
  'no crash of 320 adjusted stocks is taken for a split, and most splits that are put in are found',
  async () => {
    const { uniform } = seeded(9);
    const panel = await seriesIn('panels/us-stocks.csv.gz');
    const named: string[] = [];
    const found = { 2: 0, 3: 0, 0.1: 0, 7: 0 };
    for (const [name, series] of panel) {
      if (codesOf(await fit('ewma', series)).includes('SPLIT')) named.push(name);
      for (const ratio of [2, 3, 0.1, 7] as const) {
        const row = 1 + Math.floor(uniform() * (lengthOf(series) - 1));
        if (codesOf(await fit('ewma', split(series, row, ratio))).includes('SPLIT')) found[ratio]++;
      }
    }
    expect(named).toEqual([]);
    for (const count of Object.values(found)) expect(count / panel.length).toBeGreaterThan(0.85);
  },
);
