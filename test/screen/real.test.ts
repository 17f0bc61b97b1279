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
  expect(windows).toBeGreaterThan(1000);
  expect(warned / windows).toBeLessThanOrEqual(0.05);
});

// On the last row, the lost end of the bar is much of what the model knows, and no stand-in can always be near it.
testWithData(
  'one bad bar moves auto and log-har by under 10%, and on the last row it does nine times in ten',
  async () => {
    const { uniform } = seeded(8);
    const faults = [
      ['low', 0.01],
      ['low', 0.5],
      ['high', 10],
      ['high', 1.5],
    ] as const;
    const moves: { move: number; back: number; name: string }[] = [];
    for (const [at, [name, series]] of (await stocks()).entries()) {
      const end = WINDOW + Math.floor(uniform() * (lengthOf(series) - WINDOW));
      const window = cut(series, end - WINDOW, end);
      const [column, factor] = faults[at % faults.length];
      for (const model of ['auto', 'log-har'] as const) {
        const clean = await nextVolatility(await fit(model, window));
        for (const back of [1, 2, 5, 1 + Math.floor(uniform() * WINDOW)]) {
          const found = await nextVolatility(
            await fit(model, mistyped(window, column, WINDOW - back, factor)),
          );
          moves.push({ move: Math.abs(found / clean - 1), back, name });
        }
      }
    }
    const large = moves.filter(({ move }) => move >= 0.1);
    if (process.env.SHOW)
      console.log(
        moves.length,
        large.length,
        large.filter(({ back }) => back > 1),
        Math.max(...moves.filter(({ back }) => back > 1).map((m) => m.move)),
      );
    expect(large.filter(({ back }) => back > 1)).toEqual([]);
    expect(large.length / moves.filter(({ back }) => back === 1).length).toBeLessThan(0.1);
  },
);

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
    if (process.env.SHOW) console.log(found);
    expect(named).toEqual([]);
    for (const count of Object.values(found)) expect(count / panel.length).toBeGreaterThan(0.85);
  },
);
