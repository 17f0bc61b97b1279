import { expect, test } from 'vitest';
import { fit, forecast, type Series } from '../../ts/index.js';
import { EXCHANGES, holidaysIn, recogniseHolidays } from '../../ts/series/calendar/holidays.js';
import { readData, reference, sp500, testWithData } from '../support/data.js';
import { expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';

const DAY = 86_400_000;
const closed: Record<string, string[]> = reference('holidays');
const day = (time: number) => new Date(time).toISOString().slice(0, 10);
const dates = async (series: Series, horizon: number) =>
  (await forecast(await fit('ewma', series), { horizon })).map(({ time }) => time);

/** 500 weekdays up to Thursday 2024-03-28, without these. */
function trading(without: string[]) {
  const { normal } = seeded(1);
  const days = Array.from({ length: 700 }, (_, i) => Date.UTC(2024, 2, 28) - (699 - i) * DAY);
  const time = days.filter((stamp) => new Date(stamp).getUTCDay() % 6 !== 0 && !without.includes(day(stamp)));
  return { time, returns: time.map(() => 0.01 * normal()) };
}

test.for(EXCHANGES)('the rules of %s give the days of exchange_calendars', (exchange) => {
  const first = Number(closed[exchange][0].slice(0, 4));
  const years = Array.from({ length: 2041 - first }, (_, i) => first + i);
  expect(years.flatMap((year) => holidaysIn(exchange, year).map(day))).toEqual(closed[exchange]);
});

test('each exchange is recognised from its rows, and a market that never closes has none', async () => {
  for (const exchange of EXCHANGES)
    expect(recogniseHolidays(Float64Array.from(trading(closed[exchange]).time))).toBe(exchange);
  expect(await dates(trading(closed.nyse), 2)).toEqual(['2024-04-01', '2024-04-02']);
  expect(await dates(trading(closed.lse), 1)).toEqual(['2024-04-02']);
  expect(await dates(trading([]), 1)).toEqual(['2024-03-29']);
  expect((await dates(await sp500(), 26)).slice(-2)).toEqual(['2020-05-22', '2020-05-26']);
});

test('stated holidays replace those that are recognised', async () => {
  const series = trading(closed.nyse);
  expect(await dates({ ...series, holidays: 'none' }, 1)).toEqual(['2024-03-29']);
  expect(await dates({ ...series, holidays: 'target' }, 1)).toEqual(['2024-04-02']);
  expect(await dates({ ...series, holidays: ['2024-04-01'] }, 2)).toEqual(['2024-03-29', '2024-04-02']);
  await expectRefusal(
    fit('ewma', { ...series, holidays: 'tse' as 'lse' }),
    'INVALID_OPTION',
    /nyse, lse, target/,
  );
});

test("intraday steps skip a holiday, and auto's weekday factors go with the dates", async () => {
  const { normal } = seeded(2);
  const daily = trading(closed.nyse);
  const time = daily.time
    .slice(-60)
    .flatMap((stamp) => [15, 16, 17, 18].map((hour) => stamp + hour * 3_600_000));
  const bars = { time, returns: time.map(() => 0.003 * normal()), holidays: 'nyse' as const };
  expect(await dates(bars, 1)).toEqual(['2024-04-01T15:00:00Z']);
  const returns = daily.returns.map(
    (value, i) => value * (new Date(daily.time[i]).getUTCDay() === 1 ? 3 : 1),
  );
  const [monday, tuesday] = await forecast(await fit('auto', { ...daily, returns }), { horizon: 2 });
  expect(monday.variance).toBeGreaterThan(3 * tuesday.variance);
});

testWithData('real markets are told apart', async () => {
  const exchangeOf = async (path: string, column?: string) =>
    recogniseHolidays((await readData(`data/${path}`, { column })).time as Float64Array);
  expect(await exchangeOf('funds/SPY.csv.gz')).toBe('nyse');
  expect(await exchangeOf('daily/gold.csv')).toBe('lse');
  expect(await exchangeOf('realized/panel/FCHI.csv')).toBe('target');
  for (const path of ['crypto/BTC.csv.gz', 'daily/shanghai.csv', 'daily/taiex.csv', 'daily/nifty50.csv'])
    expect(await exchangeOf(path), path).toBeUndefined();
  expect(await exchangeOf('daily/fx-h10.csv', 'EURUSD')).toBeUndefined();
});
