import { expect, test } from 'vitest';
import { catchUp, fit, type FittedModel, type Series } from '../../ts/index.js';
import { without as omit } from '../../ts/base/objects.js';
import { testWithData } from '../support/data.js';
import { expectRefusal } from '../support/expect.js';
import { halted, mistyped, split } from '../support/faults.js';
import { market, rowsOf } from '../support/market.js';
import { cut, lengthOf, seriesIn } from '../sweep/series.js';
import { bars, closes, codesOf, measured, ROWS, without } from './support.js';

const SEEN = 900;
const part = (series: Series, start: number, end?: number) => rowsOf(series as typeof closes, start, end);
const model = await fit('gjr', part(closes, 0, SEEN));
const other = { time: closes.time, prices: market(ROWS, 4).prices };
const refused = (saved: FittedModel, series: Series) =>
  expectRefusal(catchUp(saved, series), 'INVALID_DATA', /same series/);

/** The model as release 0.1 saved it. */
const released = (saved: FittedModel) =>
  ({
    ...omit(saved, 'warnings'),
    sample: omit(saved.sample, 'screened', 'fingerprint', 'leastGap', 'doubts'),
  }) as FittedModel;

test('another asset is refused, though it ends on the same return', async () => {
  const sameEnd = split(
    other,
    SEEN - 1,
    ((other.prices[SEEN - 1] / other.prices[SEEN - 2]) * closes.prices[SEEN - 2]) / closes.prices[SEEN - 1],
  );
  for (const saved of [model, released(model)]) {
    await refused(saved, sameEnd);
    await refused(saved, { prices: sameEnd.prices });
  }
});

test('another asset is refused when both stand still, when it lacks the last row, and with no row shared', async () => {
  await refused(await fit('gjr', halted(part(closes, 0, SEEN), 800, 100)), halted(other, 800, 100));
  await refused(model, without(other, SEEN - 1, SEEN));
  await refused(model, part(split(closes, SEEN, 1.77), SEEN));
  await refused(await fit('har', { rv: measured.rv.slice(0, SEEN) }), { rv: market(ROWS, 4).rv });
});

test('the same series is accepted rounded, rescaled, shorter, undated and as returns', async () => {
  const rounded = { ...closes, prices: closes.prices.map((price) => Number((price / 7).toFixed(2))) };
  const returns = closes.prices.slice(1).map((price, i) => Math.log(price / closes.prices[i]));
  for (const series of [
    rounded,
    part(closes, 700),
    part(closes, SEEN - 1),
    { prices: closes.prices },
    { returns, time: closes.time.slice(1) },
  ]) {
    for (const saved of [model, released(model)]) {
      const moved = await catchUp(saved, series);
      expect([moved.warnings, moved.sample.rows]).toEqual([[], ROWS]);
    }
  }
});

test.each([10, 500, SEEN - 5, SEEN - 1])(
  'a close that was revised on row %d warns until a refit',
  async (row) => {
    const moved = await catchUp(model, part(mistyped(closes, 'prices', row, 1.04), 0, 950));
    expect(moved.warnings).toEqual([
      expect.objectContaining({ code: 'REVISED_HISTORY', message: expect.stringMatching(/refit/) }),
    ]);
    expect(codesOf(await catchUp(moved, part(closes, 950)))).toEqual(['REVISED_HISTORY']);
  },
);

test('a revised rv or high warns a model that reads it', async () => {
  expect(
    codesOf(await catchUp(await fit('har', part(measured, 0, SEEN)), mistyped(measured, 'rv', 300, 15))),
  ).toEqual(['REVISED_HISTORY']);
  const revised = mistyped(bars, 'high', 300, 1.05);
  expect(codesOf(await catchUp(await fit('har', part(bars, 0, SEEN)), revised))).toEqual(['REVISED_HISTORY']);
  expect(codesOf(await catchUp(model, revised))).toEqual([]);
});

test('a split at the join warns and is adjusted for, in a model of the release too', async () => {
  for (const saved of [model, released(model)]) {
    const [found, expected] = [
      await catchUp(saved, part(split(closes, SEEN, 4), SEEN, SEEN + 3)),
      await catchUp(saved, part(closes, SEEN, SEEN + 3)),
    ];
    expect(codesOf(found)).toEqual(['SPLIT']);
    const memoryOf = ({ state }: FittedModel) => (state as { core: { memory: number[] } }).core.memory;
    memoryOf(found).forEach((value, i) => expect(value).toBeCloseTo(memoryOf(expected)[i], 9));
  }
});

test('a long sample is still known, by a fingerprint of bounded size', async () => {
  const long = { prices: market(20_000, 5).prices };
  const saved = await fit('ewma', part(long, 0, 19_000));
  expect(saved.sample.fingerprint!.squares.length).toBeLessThanOrEqual(128);
  expect(codesOf(await catchUp(saved, long))).toEqual([]);
  expect(codesOf(await catchUp(saved, mistyped(long, 'prices', 3000, 1.1)))).toEqual(['REVISED_HISTORY']);
});

/** The pairs that `catchUp` accepts, of a model of each series up to `date` with each series up to a month later. */
async function acceptedPairs(
  all: [string, Series][],
  date: string,
  age: (model: FittedModel) => FittedModel,
) {
  const end = Date.parse(date);
  const around = all.flatMap(([name, series]) => {
    const seen = Array.from(series.time as Float64Array).findLastIndex((time) => time <= end) + 1;
    return seen < 300 || seen + 20 > lengthOf(series)
      ? []
      : [{ name, seen: cut(series, seen - 300, seen), later: cut(series, seen - 300, seen + 20) }];
  });
  const accepted: string[] = [];
  const expected: string[] = [];
  for (const { name, seen } of around) {
    // A rate that never moved has no model.
    if (new Set(seen.prices as Float64Array).size === 1) continue;
    const saved = age(await fit('ewma', seen));
    expected.push(`${name} ${name}`);
    for (const pair of around)
      await catchUp(saved, pair.later).then(
        () => accepted.push(`${name} ${pair.name}`),
        () => undefined,
      );
  }
  return { accepted, expected };
}

testWithData.for([
  ['daily/fx-h10.csv', ['1985-06-28', '1996-06-28', '2001-09-28', '2005-06-30', '2009-12-31', '2017-06-30']],
  ['panels/us-stocks.csv.gz', ['2019-12-24']],
] as const)('no wrong pairing in %s is accepted', async ([file, dates]) => {
  const all = await seriesIn(file);
  for (const date of dates) {
    for (const age of [(saved: FittedModel) => saved, released]) {
      const { accepted, expected } = await acceptedPairs(all, date, age);
      expect(expected.length).toBeGreaterThan(10);
      expect(accepted, `${date} ${age.name}`).toEqual(expected);
    }
  }
});
