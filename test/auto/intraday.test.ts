import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fit, forecast, readSeries, update } from '../../ts/index.js';
import { mean } from '../../ts/base/math.js';
import { advancePattern, factorsAhead, fitPattern } from '../../ts/models/auto/pattern.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';
import { type Hours, MARKETS, tradingDays, walk } from '../support/sessions.js';

const CLOSING = Object.entries<Hours>(MARKETS).filter(
  ([name]) => !['FX', 'crypto', 'futures, 23 hours'].includes(name),
);

/** Bars that all move by the same amount, up and down at random, except the first of each day. */
function evenBars(days: number[][], openingRatio: number) {
  const openings = new Set(days.map(([first]) => first));
  const { time, prices } = walk(days.flat());
  const size = (row: number) => (openings.has(time[row]) ? openingRatio : 1) * 1e-3;
  return {
    time,
    units: 'decimal' as const,
    returns: prices.map((price, row) => (price > prices[row - 1] ? 1 : -1) * size(row)),
    openings,
  };
}

test.for(CLOSING)(
  '%s: the steps dated at an opening, and only they, have its variance',
  async ([, hours]) => {
    // The clocks change in New York on the 3rd of November, and in Sydney on the 6th of October.
    const days = tradingDays(hours, hours.zone.startsWith('Australia') ? '2024-06-17' : '2024-07-15', 130);
    const { openings, ...all } = evenBars(days, 10);
    const part = (from: number, to: number) => ({
      ...all,
      time: all.time.slice(from, to),
      returns: all.returns.slice(from, to),
    });
    const [before, after] = [79 * days[0].length, 80 * days[0].length + 2];
    const horizon = 6 * days[0].length;
    for (const model of [
      await fit('auto', part(0, after)),
      await update(await fit('auto', part(0, before)), part(before, after)),
    ]) {
      const steps = await forecast(model, { horizon });
      expect(steps.map(({ time }) => Date.parse(time!))).toEqual(all.time.slice(after, after + horizon));
      const [first, rest] = [true, false].map((isFirst) =>
        steps
          .filter(({ time }) => openings.has(Date.parse(time!)) === isFirst)
          .map(({ volatility }) => volatility),
      );
      const usual = mean(rest);
      for (const volatility of first) expectClose(volatility / usual, 10, 0.08);
      expect(Math.max(...rest) / usual).toBeLessThan(1.2);
    }
  },
);

test('three days are enough to tell the opening from the rest', async () => {
  const { time, returns, units } = evenBars(tradingDays(MARKETS['New York, 5 minutes'], '2024-05-07', 3), 5);
  const [first, second] = await forecast(await fit('auto', { time, returns, units }));
  expectClose(first.volatility / second.volatility, 5, 0.2);
});

test('on random returns, the opening has its volatility to within its sampling error', async () => {
  const time = tradingDays(MARKETS['New York, hours from the half hour'], '2023-01-02', 700).flat();
  const [first, second] = await forecast(
    await fit(
      'auto',
      walk(time, (row) => (row % 7 ? 1e-3 : 8e-3)),
    ),
  );
  // 500 openings give their volatility a standard error of 3%, and 100 Mondays theirs one of 7%.
  expectClose(first.volatility, 8e-3, 0.15);
  expectClose(second.volatility, 1e-3, 0.15);
});

test('the weekend of a round-the-clock market does not leak into that time of other days', () => {
  const days = tradingDays(MARKETS.FX, '2024-03-18', 200);
  const mondays = new Set(days.filter((_, i) => i % 5 === 0).map(([first]) => first));
  const time = Float64Array.from(days.flat());
  const { factors } = fitPattern(
    time,
    time.map((stamp) => (mondays.has(stamp) ? 30 : 1)),
    true,
  )!;
  const [monday, tuesday] = [5, 6].map((day) => factors[96 * day] / factors[96 * day + 40]);
  expectClose(monday, 30, 0.1);
  expectClose(tuesday, 1, 0.02);
});

test('a late first bar takes the night, and halts and unmeasured rows leave the factors as they are', () => {
  const days = tradingDays(MARKETS['New York, 1 minute'], '2024-05-06', 56);
  const kept = days.map((day, i) =>
    i === 7 ? day.slice(0, 100) : i === 8 ? [] : day.slice(i % 4 === 1 ? 3 : 0),
  );
  const target = kept.flatMap((day, i) => day.map((_, bar) => (i === 20 ? NaN : bar === 0 ? 90 : 1)));
  const { pattern } = fitPattern(Float64Array.from(kept.flat()), Float64Array.from(target), true)!;
  const [opening, second] = factorsAhead(pattern, 2);
  expectClose(opening / second, 90, 0.05);
  const monday = days.at(-5)!.map((time) => time + 7 * 86_400_000);
  const late = advancePattern(pattern, Float64Array.from(monday.slice(7, 9))).factors;
  expect(late[0]).toBe(opening);
  expectClose(late[1], second, 0.01);
});

test('a model saved without a session keeps its next step, and the pattern of the rest', async () => {
  const { model, later, variances } = JSON.parse(readFileSync('test/fixtures/intraday-auto.json', 'utf8'));
  const paths = [model, await update(model, later)].map((one) =>
    forecast(one, { horizon: variances[0].length }),
  );
  for (const [i, steps] of (await Promise.all(paths)).entries()) {
    expect(steps[0].variance).toBe(variances[i][0]);
    // A rise above the long run is held down, by a factor that changes slowly. The pattern's own changes tenfold.
    const held = steps.map(({ variance }, step) => variance / variances[i][step]);
    expect(held.filter((ratio, step) => ratio > 1 || Math.abs(ratio - held[step - 1]) > 0.05)).toEqual([]);
  }
});

testWithData('simulated five-minute bars open at 09:35 with about the true 0.80%', async () => {
  const series = await readSeries(readFileSync(dataPath('cases/series/intraday.csv')));
  const steps = await forecast(await fit('auto', series), { horizon: 79 });
  expect([0, 77, 78].map((i) => steps[i].time)).toEqual([
    '2024-06-24T09:35:00Z',
    '2024-06-24T16:00:00Z',
    '2024-06-25T09:35:00Z',
  ]);
  expect(series.periodsPerYear).toBe(78 * 252);
  // Two standard errors of 59 openings.
  expectClose(steps[0].volatility, 0.008, 0.18);
});
