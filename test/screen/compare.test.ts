/** Backtests on rows with faults, and verdicts on models that gave nonsense. */
import { expect, test } from 'vitest';
import { compare, type CustomModel, type Series } from '../../ts/index.js';
import { cut } from '../sweep/series.js';
import { expectClose } from '../support/expect.js';
import { halted, mistyped, split } from '../support/faults.js';
import { market } from '../support/market.js';
import { seeded } from '../support/random.js';
import { bars, closes, codesOf, measured, ROWS } from './support.js';

const OPTIONS = { horizons: [1], refit: 25, test: 200 };
const AT = ROWS - 100;
const typed = (series: Series): Series =>
  Object.fromEntries(
    Object.entries(series).map(([name, values]) => [name, Float64Array.from(values as number[])]),
  );

const FAULTS: [string, string, Series][] = [
  ['a halt', 'STALE_PRICES', halted(bars, AT, 30)],
  ['a spike', 'SPIKE', mistyped(closes, 'prices', AT, 1.3)],
  ['a split', 'SPLIT', split(bars, AT, 3)],
  ['a bad low', 'BAD_BAR', mistyped(bars, 'low', AT, 0.01)],
  ['a wild rv', 'BAD_BAR', mistyped(measured, 'rv', AT, 50)],
];

test.each(FAULTS)('no forecast around %s depends on a later row', async (_, code, series) => {
  const models = ['auto', 'gjr'] as const;
  const whole = await compare([...models], series, OPTIONS);
  expect(codesOf(whole)).toContain(code);
  for (const end of [AT + 1, AT + 2, AT + 3, AT + 7]) {
    const test = OPTIONS.test - (ROWS - end);
    const { forecasts } = await compare([...models], cut(typed(series), 0, end), { ...OPTIONS, test });
    const later = new Map(whole.forecasts.map((row) => [`${row.model} ${row.origin}`, row.forecast]));
    const shared = forecasts.filter((row) => later.has(`${row.model} ${row.origin}`));
    expect(shared.length).toBeGreaterThan(190);
    expect(shared.map((row) => row.forecast)).toEqual(
      shared.map((row) => later.get(`${row.model} ${row.origin}`)),
    );
  }
});

test('a split in the test span changes no loss', async () => {
  const [clean, faulty] = await Promise.all(
    [bars, split(bars, AT, 3)].map((series) => compare(['garch', 'log-har'], series, OPTIONS)),
  );
  faulty.results.forEach(({ losses }, i) => expectClose(losses.qlike, clean.results[i].losses.qlike!, 1e-6));
});

/** An EWMA that gives `wrong` at its hundredth origin. */
function lapsing(wrong: number): CustomModel<number> {
  let origins = 0;
  return {
    name: 'lapsing',
    fit: () => 1e-4,
    update: (variance, { returns }) => 0.94 * variance + 0.06 * returns![0] ** 2,
    forecast: (variance) => (++origins === 100 ? wrong : variance),
  };
}

test.each([1e-20, 1])('a model that once forecast a variance of %d is never recommended', async (wrong) => {
  const { results, verdict, warnings } = await compare(
    [lapsing(wrong), 'historical', 'gjr'],
    closes,
    OPTIONS,
  );
  expect(results.filter(({ sound }) => !sound)).toMatchObject([
    { model: 'lapsing', mcs: { included: false } },
  ]);
  expect(verdict).not.toContain('lapsing');
  expect(verdict).toMatch(/1 model was ruled out/);
  expect(warnings).toMatchObject([{ code: 'IMPLAUSIBLE', message: expect.stringContaining('lapsing') }]);
});

test('a rate forecast far from the last price rules its model out', async () => {
  const adrift: CustomModel<number> = {
    name: 'adrift',
    fit: ({ prices }) => prices!.at(-1)!,
    update: (_, { prices }) => prices![0],
    forecast: (last) => 1.2 * last,
  };
  const { warnings } = await compare([adrift], closes, { ...OPTIONS, target: 'rate' });
  expect(warnings).toMatchObject([
    { code: 'IMPLAUSIBLE', message: expect.stringMatching(/adrift.*a price of/) },
  ]);
});

test('with no sound model, none is recommended', async () => {
  expect((await compare([lapsing(1)], closes, OPTIONS)).verdict).toMatch(/^No model can be recommended/);
});

test('no default model is ruled out on a clean market', async () => {
  for (const seed of [11, 12, 13]) {
    const { results, warnings } = await compare([], market(1500, seed), { test: 500, refit: 250 });
    expect(results.filter(({ sound }) => !sound)).toEqual([]);
    expect(warnings).toEqual([]);
  }
});

test('the verdict says when its pick fails the value-at-risk tests', async () => {
  const { uniform, normal } = seeded(4);
  // One day in twenty loses over three standard deviations, which a normal law takes for one in a thousand.
  const skewed = Array.from({ length: 2000 }, () => 0.005 * normal() - (uniform() < 0.05 ? 0.04 : -0.002));
  const plain = skewed.map(() => 0.01 * normal());
  const verdictOn = async (returns: number[]) =>
    (await compare(['historical', 'ewma'], { returns }, { horizons: [1], test: 1000 })).verdict;
  expect(await verdictOn(skewed)).toMatch(
    /historical fails the value-at-risk tests: at 1% it had \d+ breaches/,
  );
  expect(await verdictOn(plain)).not.toMatch(/value-at-risk/);
});
