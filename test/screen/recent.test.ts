/** Faults in the last weeks of a series, where they bear most on a forecast. */
import { describe, expect, test } from 'vitest';
import { catchUp, fit, type Series, update } from '../../ts/index.js';
import { expectClose } from '../support/expect.js';
import { halted, split } from '../support/faults.js';
import { rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';
import { bars, closes, codesOf, measured, nextVolatility, ROWS } from './support.js';

const part = (series: Series, start: number, end?: number) => rowsOf(series as typeof closes, start, end);
const lately = (values: number[], rows: number, change: (value: number, row: number) => number) =>
  values.map((value, row) => (row < values.length - rows ? value : change(value, row)));

describe('a measure that stops while prices turn wild', () => {
  const prices = lately(closes.prices, 20, (price, row) => price * (row % 2 ? 1.02 : 0.98));
  const stopped = (values: number[]) => lately(values, 20, () => NaN);
  const flat = (values: number[]) => lately(values, 20, (_, row) => prices[row]);
  const cases: [string, Series][] = [
    ['blank rv', { prices, rv: stopped(measured.rv) }],
    ['rv carried forward', { prices, rv: lately(measured.rv, 20, () => measured.rv[ROWS - 21]) }],
    ['flat bars', { prices, open: flat(bars.open), high: flat(bars.high), low: flat(bars.low) }],
  ];

  test.each(cases)('is followed by the HAR family, with a warning: %s', async (_, series) => {
    for (const spec of ['har', 'log-har'] as const) {
      const first = await fit(spec, part(series, 0, ROWS - 30));
      let stepped = first;
      for (let row = ROWS - 30; row < ROWS; row++)
        stepped = await update(stepped, part(series, row, row + 1));
      expect(stepped.state).toEqual((await update(first, part(series, ROWS - 30))).state);
      for (const model of [stepped, await fit(spec, series)]) {
        // The last returns are 4% each.
        expectClose(await nextVolatility(model), 0.04, 0.4);
        expect(codesOf(model)).toEqual(['STALE_PRICES']);
      }
    }
  });
});

test.each([
  ['a volatility', Math.sqrt],
  ['a hundredth', (value: number) => value / 100],
])('rv that becomes %s is doubted', async (_, change) => {
  expect(codesOf(await fit('auto', { ...measured, rv: lately(measured.rv, 30, change) }))).toContain('UNITS');
});

test.each([40, 120, 400])('%d returns in percent after decimal ones are doubted', async (rows) => {
  const { normal } = seeded(5);
  const returns = lately(
    Array.from({ length: ROWS }, () => 0.01 * normal()),
    rows,
    (value) => 100 * value,
  );
  const first = await fit('ewma', { returns: returns.slice(0, -rows) });
  expect(codesOf(await update(first, { returns: returns.slice(-rows) }))).toContain('UNITS');
  expect(codesOf(await fit('ewma', { returns }, { units: 'decimal' }))).toContain('UNITS');
});

test('a halt in which the last digit flickers is stale', async () => {
  const prices = lately(closes.prices, 60, (_, row) => closes.prices[ROWS - 61] + 1e-4 * (row % 2));
  expect(codesOf(await fit('auto', { prices }))).toContain('STALE_PRICES');
});

test('a few quiet minutes are no halt', async () => {
  const minutes = { ...closes, time: closes.time.map((_, row) => Date.UTC(2020, 0, 7) + 60_000 * row) };
  expect(codesOf(await fit('ewma', halted(minutes, 500, 10)))).toEqual([]);
  expect(codesOf(await fit('ewma', halted(minutes, 500, 200)))).toEqual(['STALE_PRICES']);
});

test('a gap at no ratio of a split, with calm bars around it, is reported', async () => {
  expect(codesOf(await fit('auto', split(bars, ROWS - 5, 1 / 0.58)))).toEqual(['SPLIT']);
});

test('a last close that is down by a third stands, though a split is suspected', async () => {
  const model = await fit('ewma', split(closes, ROWS - 1, 1.5));
  expect(await nextVolatility(model)).toBeGreaterThan(0.9 * Math.sqrt(0.06) * Math.log(1.5));
  expect(codesOf(model)).toEqual(['SPLIT']);
});

test('rows that do not follow on from a model warn', async () => {
  const model = await fit('ewma', part(closes, 0, 900));
  expect((await update(model, part(closes, 950))).warnings).toMatchObject([
    { code: 'STALE_PRICES', message: expect.stringMatching(/no row between/) },
  ]);
  expect((await catchUp(model, part(closes, 0, 880))).warnings).toMatchObject([
    { code: 'REVISED_HISTORY', message: expect.stringMatching(/The series ends at/) },
  ]);
});
