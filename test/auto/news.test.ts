import { expect, test } from 'vitest';
import {
  catchUp,
  compare,
  fit,
  forecast,
  forecastSeries,
  renderReport,
  type Series,
  update,
} from '../../ts/index.js';
import { readData, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { market, rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';
import { FIRST_REPORT, JUMP, reportingStock } from '../support/reports.js';

const DAY = 86_400_000;
/** The next report is the fifth step. */
const ROWS = 30 * 65 + FIRST_REPORT - 4;
const { bars, events } = reportingStock(ROWS);
const steps = async (series: Series, horizon = 10) => forecast(await fit('auto', series), { horizon });
const codes = ({ warnings }: { warnings: { code: string }[] }) => warnings.map(({ code }) => code);

test('a future event raises its own step by about the past jumps, and no other', async () => {
  const path = await steps({ ...bars, events }, 80);
  expect(path.flatMap(({ event, step }) => (event ? step : []))).toEqual([5, 70]);
  const added = path[69].variance - path[68].variance;
  expectClose(Math.sqrt(added), 0.01 * JUMP, 0.35);
  const others = path.filter(({ step }) => ![5, 6, 70, 71].includes(step));
  expect(others.filter(({ eventFactor, warnings }) => eventFactor ?? warnings)).toEqual([]);
  expect(path[5].variance).toBeLessThan(path[4].variance / 5);
});

test('where the move comes after the close, the next step takes it', async () => {
  const late = reportingStock(ROWS, 1);
  const path = await steps({ ...late.bars, events: late.events });
  expect(path[4].event).toBe(true);
  expect(path[5].variance).toBeGreaterThan(4 * path[4].variance);
});

test('the table and the chart mark the event', async () => {
  const html = await renderReport(await forecastSeries({ ...bars, events }));
  expect(html).toMatch(/event, ×\d/);
  expect(html).toContain('</i>Event</li>');
});

test("an event's jump is not taken for a lasting rise, and one on another day is", async () => {
  const closes = { time: bars.time, prices: bars.prices };
  const next = reportingStock(ROWS + 5).bars.time.slice(ROWS);
  const rise = async (dates: number[]) => {
    const model = await fit('auto', { ...closes, events: dates });
    const after = async (jump: number) => {
      const prices = [1.005, 0.996, 1.004, 0.997, jump].map((ratio) => ratio * closes.prices[ROWS - 1]);
      return (await forecast(await update(model, { time: next, prices }), { horizon: 3 }))[2].volatility;
    };
    return (await after(0.94)) / (await after(0.99));
  };
  const postponed = events.map((time) => (time > bars.time[ROWS - 1] ? time + 21 * DAY : time));
  const [known, surprise] = [await rise(events), await rise(postponed)];
  expect(surprise).toBeGreaterThan(1.4);
  expect(known - 1).toBeLessThan((surprise - 1) / 2);
});

test('with no dates, the cycle is found in the rows, and in none without one', async () => {
  const path = await steps(bars);
  const chances = path.map(({ reportChance = 0 }) => reportChance);
  expect(chances.indexOf(Math.max(...chances))).toBe(4);
  expect(path[4].variance).toBeGreaterThan(3 * path[1].variance);
  for (const seed of [1, 2, 3]) {
    const { time, prices, open, high, low } = market(ROWS, seed);
    const plain = await steps({ time, prices, open, high, low }, 70);
    expect(plain.filter(({ eventFactor }) => eventFactor)).toEqual([]);
  }
});

test("a central bank's dates get the size that they have shown, even if that is none", async () => {
  const { time } = market(3040);
  const meetings = time.filter((_, row) => row % 30 === 2);
  const factorAt = async (size: number) => {
    const { normal } = seeded(8);
    const returns = time.slice(0, 3000).map((_, row) => 0.006 * normal() * (row % 30 === 2 ? size : 1));
    return (await steps({ time: time.slice(0, 3000), returns, events: meetings }))[2].eventFactor;
  };
  expectClose(await factorAt(2), 4, 0.4);
  expect(await factorAt(1)).toBeLessThan(1.4);
});

test('an intraday event goes to the bar that holds it, and a date alone is refused', async () => {
  const { normal } = seeded(9);
  const time = Array.from({ length: 3000 }, (_, row) => Date.UTC(2021, 0, 4, row));
  const returns = time.map((_, row) => 0.002 * normal() * (row % 101 === 73 ? 5 : 1));
  const timed = Array.from({ length: 31 }, (_, i) => Date.UTC(2021, 0, 4, 101 * i + 72, 30));
  const path = await steps({ time, returns, events: timed });
  expect(path.flatMap(({ step, eventFactor = 1 }) => (eventFactor > 5 ? step : []))).toEqual([3]);
  await expectRefusal(fit('auto', { time, returns, events: ['2021-02-01'] }), 'INVALID_DATA', /only dates/);
});

test('updates keep the events, and take new ones even with no new row', async () => {
  const early = await fit('auto', { ...rowsOf(bars, 0, -70), events });
  const atOnce = await update(early, rowsOf(bars, -70));
  let stepwise = early;
  for (let row = ROWS - 70; row < ROWS; row++)
    stepwise = await update(JSON.parse(JSON.stringify(stepwise)), rowsOf(bars, row, row + 1));
  expect(await forecast(stepwise)).toEqual(await forecast(atOnce));
  expect((await forecast(atOnce))[4].event).toBe(true);
  const moved = await catchUp(atOnce, bars, { events: [events[30] + DAY] });
  expect((await forecast(moved)).flatMap(({ event, step }) => (event ? step : []))).toEqual([6]);
});

test('a list of coming dates does not drop the event that the new rows have just passed', async () => {
  const late = reportingStock(ROWS + 5, 1);
  const model = await fit('auto', { ...rowsOf(late.bars, 0, ROWS), events });
  const kept = await forecast(await catchUp(model, late.bars));
  expect(kept[0].eventFactor).toBeGreaterThan(4);
  expect(await forecast(await catchUp(model, late.bars, { events: events.slice(31) }))).toEqual(kept);
  expect(codes(await catchUp(await fit('auto', late.bars), late.bars, { events }))).toEqual(['EVENTS']);
});

test('events that match no date, or that have run out, give a warning', async () => {
  const warningOf = async (dates: Series['events']) => {
    const model = await fit('auto', { ...bars, events: dates });
    return model.warnings.flatMap(({ code, message }) => (code === 'EVENTS' ? message : [])).join();
  };
  expect(await warningOf(events)).toBe('');
  expect(await warningOf(['1990-01-02'])).toMatch(/No date of `events` lies in the series.*change nothing/);
  expect(await warningOf(events.map((time) => time + 21 * DAY))).toMatch(/mostly not at its `events`/);
  expect(await warningOf(bars.time)).toMatch(/too many/);
  expect(await warningOf([])).toMatch(/No date of `events`/);
  expect(await warningOf([events[30]])).toMatch(/size of the next is a guess/);
  expect(await warningOf(events.slice(0, 30))).toMatch(/the next is due/);
  expect(await warningOf(events.map((time) => time + 2 * DAY))).toMatch(/fell on a day with no row/);
  await expectRefusal(fit('auto', { prices: bars.prices, events }), 'INVALID_DATA', /no dates/);
  await expectRefusal(fit('auto', { ...bars, events: ['soon'] }), 'INVALID_DATA', /index 0 is soon/);
  expect(codes(await fit('auto', { ...rowsOf(bars, 0, 60), events }))).toEqual(['EVENTS']);
});

test('above the long run the path does not rise, and the drivers multiply to the first step', async () => {
  const { prices } = market(2500, 4);
  let model = await fit('auto', { prices: prices.slice(0, 2000) });
  let above = 0;
  for (let row = 2000; row < 2500; row += 5) {
    model = await update(model, { prices: prices.slice(row, row + 5) });
    const path = (await forecast(model, { horizon: 40 })).map(({ variance }) => variance);
    const longRun = model.longRun!.variance;
    above += Number(path[0] > longRun);
    expect(path.filter((value, i) => value > 1.000001 * Math.max(path[i - 1], longRun))).toEqual([]);
    const drivers = model.details!.drivers as { factor: number }[];
    expectClose(
      drivers.reduce((product, { factor }) => product * factor * factor, longRun),
      path[0],
      1e-9,
    );
  }
  expect(above).toBeGreaterThan(10);
});

test('scale follows a change in the share of the night, through updates too', async () => {
  const { time, prices, rv } = market(2500);
  const series = { time, prices, rv: rv.map((value, row) => (row < 1500 ? value : value / 2)) };
  const before = await fit('auto', rowsOf(series, 0, 1500));
  expectClose(before.scale, 1.25, 0.12);
  expectClose((await update(before, rowsOf(series, 1500))).scale, 2.5, 0.15);
  expectClose((await fit('auto', series)).scale, 2.5, 0.15);
});

test('volume that foretells the next day lowers the loss, and an update may leave it out', async () => {
  const { time, prices, rv } = market(2000);
  const volume = rv.map((value) => 1e10 * value);
  const lossOf = async (series: Series) =>
    (await compare(['auto'], series, { horizons: 1, test: 500, refit: 500, levels: [] })).results[0].losses
      .qlike!;
  expect(await lossOf({ time, prices, volume })).toBeLessThan((await lossOf({ time, prices })) - 0.005);
  const moved = await update(await fit('auto', { time, prices, volume }), { prices: [prices[1999]] });
  expect(codes(moved)).toEqual([]);
});

testWithData('on stocks that it was tuned on, it keeps its gain over GARCH-t', async () => {
  let gain = 0;
  for (const symbol of ['ADBE', 'AKAM', 'BAC', 'NFLX']) {
    const series = await readData(`data/stocks/bars/${symbol}.csv.gz`);
    const options = { horizons: 1, test: 750, refit: 750, levels: [] };
    const { results } = await compare(['garch:dist=t', 'auto'], series, options);
    gain += (results[0].losses.qlike! - results[1].losses.qlike!) / 4;
  }
  expect(gain).toBeGreaterThan(0.12);
});
