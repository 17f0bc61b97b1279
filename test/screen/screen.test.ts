/** Each kind of fault, put into a clean simulated market. The right value is that of the market without it. */
import { describe, expect, test } from 'vitest';
import {
  fit,
  forecast,
  inSample,
  type RateStep,
  readSeries,
  risk,
  type Series,
  update,
} from '../../ts/index.js';
import { prepare } from '../../ts/series/prepare.js';
import { screen } from '../../ts/series/screen/screen.js';
import { closeToCloseFactor } from '../../ts/series/rows.js';
import { expectClose } from '../support/expect.js';
import { backfilled, halted, mistyped, split } from '../support/faults.js';
import { market, rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';
import { bars, closes, codesOf, figuresOf, measured, nextVolatility, ROWS, without } from './support.js';

const DAY = 86_400_000;
const part = (series: Series, start: number, end?: number) => rowsOf(series as typeof closes, start, end);
const returns = closes.prices.slice(1).map((price, i) => Math.log(price / closes.prices[i]));

test('a clean series raises nothing', async () => {
  for (const series of [closes, bars, measured, { returns }, { rv: measured.rv }])
    expect((await figuresOf(series)).warnings).toEqual([]);
});

describe('stale prices', () => {
  test.each(['auto', 'garch', 'egarch', 'ewma', 'log-har', 'forest:trees=12'] as const)(
    'after a filled-in start, %s forecasts as from the first real price',
    async (model) => {
      const found = await figuresOf(backfilled(bars, 400), { model });
      expect(found.codes).toEqual(['STALE_PRICES']);
      expectClose(found.volatility, (await figuresOf(part(bars, 400), { model })).volatility, 0.02);
    },
  );

  test('a halt is left out, and its warning has its first day', async () => {
    // Trading resumes at the price at which it stopped.
    const resumed = split(bars, 620, closes.prices[619] / closes.prices[499]);
    const found = await figuresOf(halted(resumed, 500, 120), { model: 'garch' });
    const expected = await figuresOf(without(resumed, 500, 620), { model: 'garch' });
    expectClose(found.volatility, expected.volatility, 1e-9);
    expect(found.warnings).toEqual([
      {
        code: 'STALE_PRICES',
        time: new Date(closes.time[500]).toISOString().slice(0, 10),
        message: expect.stringMatching(/120 rows/),
      },
    ]);
    expect(found.fit.observations).toBe(ROWS - 120);
  });

  test('from inside a halt, the forecast is as many steps ahead as the halt is long', async () => {
    const frozen = await fit('garch', halted(closes, ROWS - 60, 60));
    const before = await fit('garch', part(closes, 0, -60));
    const steps = await forecast(before, { horizon: 61 });
    expectClose(await nextVolatility(frozen), steps[60].volatility, 1e-12);
    const [[now], [then]] = [await risk(frozen), await risk(before)];
    expectClose(now.valueAtRisk / then.valueAtRisk, steps[60].volatility / steps[0].volatility, 1e-12);
    expect(frozen.warnings[0].message).toMatch(/not moved since/);
  });

  test("a rate's interval does not close in a halt", async () => {
    const width = async (series: Series) => {
      const [{ upper, lower }] = await forecast<RateStep>(await fit('random-walk', series));
      return Math.log(upper / lower);
    };
    expectClose(await width(halted(closes, ROWS - 24, 24)), 5 * (await width(part(closes, 0, -24))), 1e-9);
  });

  test('mostly zero returns warn, and weekends that were filled in do not', async () => {
    const { uniform } = seeded(2);
    const sparse = await fit('garch', { returns: returns.map((value) => (uniform() < 0.6 ? 0 : value)) });
    expect(sparse.warnings).toContainEqual({
      code: 'STALE_PRICES',
      message: expect.stringMatching(/% of the returns are zero/),
    });
    const weekly = await fit('garch', { returns: returns.map((value, i) => (i % 7 < 2 ? 0 : value)) });
    expect([weekly.warnings, weekly.observations]).toEqual([[], returns.length]);
  });

  test('inSample has an entry for every return, and keeps its variance through a halt', async () => {
    const series = halted(closes, 500, 120);
    const { variance, residuals } = await inSample(await fit('garch', series), series);
    expect(variance).toHaveLength(ROWS - 1);
    expect(new Set(variance.slice(499, 620)).size).toBe(1);
    expect(new Set(residuals.slice(499, 619))).toEqual(new Set([0]));
  });
});

describe('bad bars', () => {
  const faults = [
    ['low', 0.01],
    ['low', 0.7],
    ['low', 100],
    ['high', 10],
    ['high', 0.1],
    ['open', 0.01],
  ] as const;
  test.each(faults)('%s times %d moves auto and log-har by under a tenth', async (column, factor) => {
    for (const model of ['auto', 'log-har'] as const) {
      const clean = await figuresOf(bars, { model });
      for (const row of [0, 600, ROWS - 3, ROWS - 2]) {
        const found = await figuresOf(mistyped(bars, column, row, factor), { model });
        expect(found.codes, `${model}, row ${row}`).toEqual(['BAD_BAR']);
        expectClose(found.volatility, clean.volatility, 0.1, `${model}, row ${row}`);
      }
    }
  });

  test.each([1e4, 100, 1e-4])('rv times %d counts as not measured', async (factor) => {
    for (const series of [measured, { rv: measured.rv }]) {
      const found = await figuresOf(mistyped(series, 'rv', ROWS - 3, factor), { model: 'har' });
      expect(found.codes).toEqual(['BAD_BAR']);
      expect(found.volatility).toBe(
        (await figuresOf(mistyped(series, 'rv', ROWS - 3, NaN), { model: 'har' })).volatility,
      );
    }
  });

  test('a high below its low warns from a file too, at a fit and at an update', async () => {
    const crossed = mistyped(bars, 'high', 900, 0.1) as typeof bars;
    const csv = (start: number, end: number) =>
      [
        'date,high,low,close',
        ...crossed.time
          .map((time, i) =>
            [
              new Date(time).toISOString().slice(0, 10),
              crossed.high[i],
              crossed.low[i],
              crossed.prices[i],
            ].join(),
          )
          .slice(start, end),
      ].join('\n');
    expect(codesOf(await fit('har', await readSeries(csv(0, ROWS))))).toEqual(['BAD_BAR']);
    const early = await fit('har', await readSeries(csv(0, 800)));
    expect(codesOf(await update(early, await readSeries(csv(800, ROWS))))).toEqual(['BAD_BAR']);
  });

  test('no single row swamps a scale factor', () => {
    const [ones, twos] = [1, 2].map((value) => new Float64Array(1000).fill(value));
    expect(closeToCloseFactor(twos, ones)).toBe(4);
    // A row holds at most a tenth of a sum, so it moves the ratio by at most a ninth.
    expectClose(closeToCloseFactor(twos.with(7, 1e4), ones), 4, 0.115);
    expectClose(closeToCloseFactor(twos, ones.with(7, 1e8)), 4, 0.115);
  });
});

describe('jumps', () => {
  test.each([0.7, 1.15, 10, 0.01])('a close times %d that comes back is left out', async (factor) => {
    for (const series of [closes, bars]) {
      const found = await figuresOf(mistyped(series, 'prices', ROWS - 3, factor), { model: 'gjr' });
      expect(found.codes).toEqual(['SPIKE']);
      expectClose(
        found.volatility,
        (await figuresOf(without(series, ROWS - 3, ROWS - 2), { model: 'gjr' })).volatility,
        1e-6,
      );
    }
  });

  test('a last close outside its own bar is left out at once', async () => {
    const found = await figuresOf(mistyped(bars, 'prices', ROWS - 1, 0.8), { model: 'gjr' });
    expect(found.codes).toEqual(['SPIKE']);
    expect(found.volatility).toBe((await figuresOf(part(bars, 0, -1), { model: 'gjr' })).volatility);
  });

  test.each([2, 1.5, 4, 20, 0.1])('a split of %d for one is adjusted for', async (ratio) => {
    for (const row of [300, ROWS - 1]) {
      const found = await figuresOf(split(bars, row, ratio));
      expect(found.codes).toEqual(['SPLIT']);
      expectClose(found.volatility, (await figuresOf(bars)).volatility, 1e-4);
    }
  });

  test.each([5, 21])('a split is found in rows %d days apart', async (days) => {
    const every = (values: number[]) => values.filter((_, i) => i % days === 0);
    const rare = { time: every(closes.time), prices: every(closes.prices) };
    expect(codesOf(await fit('ewma', rare))).toEqual([]);
    expect(codesOf(await fit('ewma', split(rare, 30, 2)))).toEqual(['SPLIT']);
  });

  test('a split is found between two days of intraday bars', async () => {
    const { normal } = seeded(7);
    let price = 100;
    const time = Array.from(
      { length: 780 },
      (_, i) => Date.UTC(2024, 0, 1, 10) + Math.floor(i / 78) * DAY + (i % 78) * 3e5,
    );
    const prices = time.map((_, i) => (price *= Math.exp((i % 78 ? 0.001 : 0.008) * normal())));
    expect(codesOf(await fit('ewma', { time, prices }))).toEqual([]);
    expect(codesOf(await fit('ewma', split({ time, prices }, 5 * 78, 2)))).toEqual(['SPLIT']);
  });

  test('a rate model forecasts from the price after a split', async () => {
    const [whole] = await forecast<RateStep>(await fit('random-walk', closes));
    const halved = split(closes, ROWS - 20, 2);
    for (const model of [
      await fit('random-walk', halved),
      await update(await fit('random-walk', part(closes, 0, 900)), part(halved, 900)),
    ])
      expectClose((await forecast<RateStep>(model))[0].upper, whole.upper / 2, 1e-6);
  });

  test('a crash is real, even by a third, if the market stays wild', async () => {
    const aftermath = [-0.405, 0.06, -0.09, 0.07, -0.05, 0.06];
    const model = await fit('ewma', { returns: [...returns, ...aftermath] });
    expect(model.warnings).toEqual([]);
    expect(await nextVolatility(model)).toBeGreaterThan(Math.sqrt(0.06 * 0.94 ** 5) * 0.405);
  });

  test('with screen set to false the rows go in as they are, and are still reported', async () => {
    const model = await fit('historical', split(closes, 500, 2), { screen: false });
    const squares = returns.map((value, i) => (value - (i === 499 ? Math.LN2 : 0)) ** 2);
    expectClose(model.parameters.variance, squares.reduce((a, b) => a + b) / squares.length, 1e-12);
    expect(model.warnings).toContainEqual(
      expect.objectContaining({ code: 'SPLIT', message: expect.stringMatching(/as it is/) }),
    );
  });
});

describe('a partial last period', () => {
  const weekly = { time: closes.time.map((_, i) => closes.time[0] + 7 * DAY * i), prices: closes.prices };
  const extra = { time: [...weekly.time, weekly.time[ROWS - 1] + 3 * DAY], prices: [...weekly.prices, 77] };

  test('is left out of a fit', async () => {
    const [found, expected] = [await figuresOf(extra), await figuresOf(weekly)];
    expect([found.codes, found.forecast]).toEqual([['PARTIAL_PERIOD'], expected.forecast]);
  });

  test('is left out of an update, and its warning ends when the period does', async () => {
    const waiting = await update(await fit('garch', weekly), part(extra, ROWS));
    expect(codesOf(waiting)).toEqual(['PARTIAL_PERIOD']);
    const whole = { time: [weekly.time[ROWS - 1] + 7 * DAY], prices: [weekly.prices[ROWS - 1] * 1.01] };
    expect(await update(waiting, whole)).toEqual(await update(await fit('garch', weekly), whole));
  });

  test('is found from the coverage of a file of realized measures', async () => {
    const lines = measured.time.map((time, i) =>
      [
        new Date(time).toISOString().slice(0, 10),
        measured.prices[i],
        i < ROWS - 1 ? 1 : 0.4,
        measured.rv[i],
      ].join(),
    );
    const model = await fit('har', await readSeries(['time,close,coverage,rv', ...lines].join('\n')));
    expect([codesOf(model), model.observations]).toEqual([['PARTIAL_PERIOD'], ROWS - 1]);
  });
});

describe('units', () => {
  const times = (factor: number) => returns.map((value) => factor * value);

  test('a close call warns, until the units are stated', async () => {
    expect(codesOf(await fit('ewma', { returns: times(17) }))).toEqual(['UNITS']);
    expect(codesOf(await fit('ewma', { returns: times(17) }, { units: 'decimal' }))).toEqual([]);
    expect(codesOf(await fit('ewma', { returns: times(100) }))).toEqual([]);
  });

  test('gross returns, and a volatility in place of rv, warn', async () => {
    expect(codesOf(await fit('ewma', { returns: returns.map((value) => 1 + value) }))).toContain('UNITS');
    const { prices, rv } = market(3000, 3);
    expect(codesOf(await fit('har', { prices, rv }))).toEqual([]);
    for (const factor of [1, 100, Math.sqrt(252)])
      expect(
        codesOf(await fit('har', { prices, rv: rv.map((value) => factor * Math.sqrt(value)) })),
        `times ${factor}`,
      ).toContain('UNITS');
  });

  test('a name that says percent settles them, but not pct_change', async () => {
    const unitsOf = async (name: string) =>
      (await readSeries([name, ...times(5)].join('\n'), { returns: true })).units;
    expect([await unitsOf('return_pct'), await unitsOf('Return (%)'), await unitsOf('pct_change')]).toEqual([
      'percent',
      'percent',
      'decimal',
    ]);
  });

  test('one wrong return does not change them', async () => {
    expect((await fit('ewma', { returns: returns.with(400, -99.99) })).units).toBe('decimal');
  });

  test('an update in percent to a decimal model warns', async () => {
    const model = await fit('garch', { returns: returns.slice(0, 900) });
    expect(codesOf(await update(model, { returns: times(100).slice(900, 910) }))).toContain('UNITS');
  });
});

describe('an update', () => {
  const faulty = mistyped(
    mistyped(halted(split(bars, 870, 3), 900, 30), 'prices', 850, 1.3),
    'low',
    960,
    0.1,
  );
  const plain = { time: faulty.time, prices: faulty.prices };

  test.each([
    ['auto', faulty],
    ['egarch', plain],
    ['random-walk', plain],
  ] as const)('of %s row by row equals one at once, and mends what a fit would', async (spec, series) => {
    const model = await fit(spec, part(series, 0, 800));
    let stepped = model;
    for (let row = 800; row < ROWS; row++)
      stepped = JSON.parse(JSON.stringify(await update(stepped, part(series, row, row + 1))));
    const atOnce = await update(model, part(series, 800));
    const found = (await forecast(stepped)).map((step) => step.volatility ?? step.upper);
    (await forecast(atOnce)).forEach((step, i) =>
      expectClose(found[i], step.volatility ?? step.upper, 1e-10),
    );
    expect(stepped.warnings).toEqual(atOnce.warnings);
    expect(stepped.warnings).toEqual((await fit(spec, series)).warnings);
  });

  test('takes a jump in at once, and back when the next row shows it to be wrong', async () => {
    const model = await fit('ewma', part(closes, 0, 900));
    const wrong = mistyped(closes, 'prices', 900, 0.8);
    const jumped = await update(model, part(wrong, 900, 901));
    expect(await nextVolatility(jumped)).toBeGreaterThan(Math.sqrt(0.06) * 0.2);
    const back = await update(jumped, part(wrong, 901, 902));
    expectClose(
      await nextVolatility(back),
      await nextVolatility(await update(model, part(closes, 901, 902))),
      1e-9,
    );
  });

  test('says to refit when the fit itself ended on the wrong close', async () => {
    const wrong = mistyped(closes, 'prices', 900, 0.8);
    const { warnings } = await update(await fit('ewma', part(wrong, 0, 901)), part(wrong, 901, 905));
    expect(warnings).toContainEqual(
      expect.objectContaining({ code: 'SPIKE', message: expect.stringMatching(/refit/) }),
    );
  });
});

test('the fast path leaves the same memory as the plain one', () => {
  for (const series of [closes, bars, mistyped(halted(split(bars, 300, 2), 500, 40), 'low', 700, 0.1)]) {
    const { rows } = prepare(series);
    // A column of rv, though it is empty, takes every row down the plain path.
    const plain = screen({ ...rows, rv: new Float64Array(ROWS).fill(NaN) });
    expect(screen(rows).memory).toEqual(plain.memory);
  }
});
