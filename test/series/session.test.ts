import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { fit, type FittedModel, forecast, readSeries, update } from '../../ts/index.js';
import { HOUR, MINUTE, SECOND } from '../../ts/series/time.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';
import { type Hours, MARKETS, tradingDays, walk } from '../support/sessions.js';

const fitted = (time: number[]) => fit('random-walk', walk(time));
const iso = (times: number[]) => times.map((time) => new Date(time).toISOString().replace('.000', ''));

async function expectSteps(model: FittedModel, later: number[]) {
  const steps = await forecast(model, { horizon: later.length });
  expect(steps.map(({ time }) => time)).toEqual(iso(later));
}

/** Fits on the first `days` and `bars` of the days, less those that `keep` drops, and expects six more days. */
async function expectContinues(
  all: number[][],
  days: number,
  bars = 0,
  keep?: (time: number, row: number) => boolean,
) {
  const [time, end] = [all.flat(), all.slice(0, days).flat().length + bars];
  const model = await fitted(
    time.slice(0, end).filter((stamp, row) => row === end - 1 || !keep || keep(stamp, row)),
  );
  await expectSteps(
    model,
    all
      .slice(0, days + 6)
      .flat()
      .slice(end),
  );
  return model;
}

describe.each(Object.entries<Hours>(MARKETS))('%s', (name, hours) => {
  // From a Friday, so that even three days reach over a weekend.
  const quiet = tradingDays(hours, '2024-05-03', 130);
  const perYear = quiet[0].length * ({ FX: 260, crypto: 365 }[name] ?? 252);

  test.for([
    [3, 0],
    [3, 2],
    [8, 0],
    [60, 1],
  ])('%i days and %i bars give the next stamps and a whole year', async ([days, bars]) => {
    expect((await expectContinues(quiet, days, bars)).periodsPerYear).toBe(perYear);
  });

  test('a half day and a holiday change nothing', async () => {
    const absent = new Set([...quiet[1], ...quiet[11].slice(quiet[11].length >> 1)]);
    const model = await expectContinues(quiet, 20, 0, (time) => !absent.has(time));
    expect(model.periodsPerYear).toBe(perYear);
  });

  test.for(
    [
      ['America/New_York', '2024-03-11'],
      ['America/New_York', '2024-11-04'],
      ['Australia/Sydney', '2024-04-08'],
      ['Australia/Sydney', '2024-10-07'],
    ].filter(([zone]) => zone === hours.zone),
  )('the first bar after %s changes its clocks on %s is enough', async ([, monday]) => {
    const from = (days: number) => new Date(Date.parse(monday) - days * 24 * HOUR).toISOString();
    const all = tradingDays(hours, from(28), 50);
    for (const [days, bars] of [
      [20, 1],
      [21, 0],
      [23, 2],
    ])
      expect((await expectContinues(all, days, bars)).periodsPerYear).toBe(perYear);
    await expectContinues(all.slice(19), 3);

    const saved = JSON.parse(JSON.stringify(await fitted(all.slice(0, 18).flat())));
    await expectSteps(await update(saved, walk(all.slice(18, 21).flat())), all.slice(21, 27).flat());
  });
});

const MINUTES = tradingDays(MARKETS['New York, 1 minute'], '2024-05-07', 60);

test('two days in the middle of a week stand for Monday to Friday', async () => {
  expect((await expectContinues(MINUTES, 2)).periodsPerYear).toBe(390 * 252);
  expect((await expectContinues(MINUTES, 1, 30, (_, row) => row > 200)).periodsPerYear).toBe(390 * 252);
});

test.for([
  [3, 0.1],
  [30, 0.1],
  [30, 0.6],
])(
  'over %i days with %f of the minutes missing, the session is whole and the year has fewer rows',
  async ([days, missing]) => {
    const { uniform } = seeded(days);
    const model = await expectContinues(MINUTES, days, 0, () => uniform() > missing);
    expectClose(model.periodsPerYear, 390 * 252 * (1 - missing), 0.03);
  },
);

test('an opening an hour late in the middle of a week is no change of the clocks', async () => {
  await expectContinues(MINUTES, 12, 0, (time) => !MINUTES[11].slice(0, 60).includes(time));
});

test.for([6, 12])('a halt of %i weeks closes no weekday, and hides no session', async (weeks) => {
  const days = tradingDays(MARKETS['Tokyo, with lunch'], '2024-01-08', 140);
  const halted = new Set(days.slice(8, 8 + 5 * weeks).flat());
  const model = await expectContinues(days, 8 + 5 * weeks, 3, (time) => !halted.has(time));
  expect(model.periodsPerYear).toBe(20 * 252);
});

test('a stray row outside the session does not join it', async () => {
  const time = [...MINUTES[0], MINUTES[0][389] + 47 * MINUTE, ...MINUTES[1], ...MINUTES[2]];
  await expectSteps(await fitted(time), MINUTES.slice(3, 9).flat());
});

test('a special Saturday runs to the usual close, and the next one is closed', async () => {
  const saturday = MINUTES[18].map((time) => time + 24 * HOUR);
  await expectContinues([...MINUTES.slice(0, 19), saturday, ...MINUTES.slice(19)], 19, 30);
});

test('a weekday keeps hours of its own, and a week may start on Sunday', async () => {
  const hours: Hours = {
    zone: 'Asia/Riyadh',
    minutes: 15,
    parts: [['10:00', '15:00']],
    weekdays: [0, 1, 2, 3, 4],
  };
  const days = tradingDays(hours, '2024-05-05', 40).map((day, i) => (i % 5 ? day : day.slice(0, 11)));
  expect((await expectContinues(days, 15)).periodsPerYear).toBe(Math.round(((4 * 21 + 11) / 5) * 252));
});

test('stamps that are seconds off, and trades at any time, keep to the session', async () => {
  const { uniform } = seeded(4);
  const days = tradingDays(MARKETS['New York, 5 minutes'], '2024-05-06', 20);
  const jittered = await fitted(
    days
      .slice(0, 5)
      .flat()
      .map((time) => time + Math.round(8 * SECOND * (uniform() - 0.5))),
  );
  await expectSteps(jittered, days.slice(5, 11).flat());
  expect(jittered.periodsPerYear).toBe(78 * 252);

  const seconds = MINUTES.slice(0, 4).flatMap((day) =>
    Array.from({ length: 23_400 }, (_, i) => day[0] + i * SECOND),
  );
  const trades = await fitted(
    seconds.filter(() => uniform() < 0.05).map((time) => time + Math.floor(999 * uniform())),
  );
  expectClose(trades.periodsPerYear, 0.05 * 23_400 * 252, 0.05);
  const [step] = (await forecast(trades, { horizon: 20 })).slice(-1);
  expect(step.time).toMatch(/^2024-05-13T13:3/);
});

test('a note says when the rows cannot show whether the market closes', async () => {
  const crypto = tradingDays(MARKETS.crypto, '2024-05-07', 7);
  const samples = [MINUTES[0], crypto.slice(0, 3).flat(), crypto.flat()];
  const [day, days, week] = await Promise.all(samples.map(fitted));
  expect(day.notes.join()).toMatch(/closes at night.*`periodsPerYear`/);
  expect(days.notes.join()).toMatch(/closes at weekends/);
  expect([days.periodsPerYear, week.notes]).toEqual([48 * 365, []]);
});

test('a damaged session is refused', async () => {
  const model = await fitted(MINUTES.slice(0, 3).flat());
  const { session } = model.sample.calendar!;
  for (const damage of [{ step: 0 }, { stretches: [] }, { stretches: [...session!.stretches].reverse() }]) {
    const damaged = structuredClone(model);
    Object.assign(damaged.sample.calendar!.session!, damage);
    await expectRefusal(forecast(damaged), 'INVALID_MODEL', /calendar\.session/);
  }
});

testWithData('real files give the hours that their sources state', async () => {
  for (const [path, to, perYear, next] of [
    ['cases/files/intraday_four_days.csv', undefined, 26 * 252, '2019-02-08T09:30:00Z'],
    ['data/intraday/eurusd-1m.csv.gz', '2018-06-09', 1440 * 260, '2018-06-10T17:00:00Z'],
    ['data/intraday/gbpjpy-1h.csv.gz', undefined, 24 * 260, '2022-03-07T00:00:00Z'],
  ] as const) {
    const model = await fit('ewma', await readSeries(readFileSync(dataPath(path)), { to }));
    expect([model.periodsPerYear, (await forecast(model))[0].time]).toEqual([perYear, next]);
  }
});
