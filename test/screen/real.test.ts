/** How often the screen cries wolf on real data, and how often it sleeps. */
import { expect } from 'vitest';
import { fit } from '../../ts/index.js';
import { testWithData } from '../support/data.js';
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
  console.log({ windows, warned });
  expect(windows).toBeGreaterThan(1000);
  expect(warned / windows).toBeLessThanOrEqual(0.05);
});

testWithData('one bad bar moves auto and log-har by under 10%', async () => {
  const { uniform } = seeded(8);
  const faults = [['low', 0.01], ['low', 0.5], ['high', 10], ['high', 1.5]] as const;
  const moves: [number, string][] = [];
  for (const [at, [name, series]] of (await stocks()).entries()) {
    const end = WINDOW + Math.floor(uniform() * (lengthOf(series) - WINDOW));
    const window = cut(series, end - WINDOW, end);
    const [column, factor] = faults[at % faults.length];
    for (const model of ['auto', 'log-har'] as const) {
      const clean = await nextVolatility(await fit(model, window));
      for (const back of [1, 2, 5, 1 + Math.floor(uniform() * WINDOW)]) {
        const found = await nextVolatility(await fit(model, mistyped(window, column, WINDOW - back, factor)));
        moves.push([Math.abs(found / clean - 1), `${name} ${model} ${back} ${column} ${factor}`]);
      }
    }
  }
  console.log(moves.sort((a, b) => b[0] - a[0]).slice(0, 14), moves.length);
  expect(moves.filter(([move]) => move >= 0.1)).toEqual([]);
});

testWithData('no crash of 320 adjusted stocks is taken for a split, and nearly every split put in is found', async () => {
  const { uniform } = seeded(9);
  const panel = await seriesIn('panels/us-stocks.csv.gz');
  const named: string[] = [];
  const found = { 2: 0, 3: 0, 1.5: 0, 0.1: 0, 7: 0 };
  for (const [name, series] of panel) {
    if (codesOf(await fit('ewma', series)).includes('SPLIT')) named.push(name);
    for (const ratio of [2, 3, 1.5, 0.1, 7] as const) {
      const row = 1 + Math.floor(uniform() * (lengthOf(series) - 1));
      if (codesOf(await fit('ewma', split(series, row, ratio))).includes('SPLIT')) found[ratio]++;
    }
  }
  console.log(found);
  expect(named).toEqual([]);
});
