/** The vendors' layouts and the containers of cases/, each against the reading that comes with it. */
import { readFileSync } from 'node:fs';
import { describe, expect } from 'vitest';
import { readColumns, readSeries, realized, type Series } from '../../ts/index.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';

type Point = { time: string; value: number };
type Case = { file: string; arguments: string[] } & Partial<
  Record<'observations' | 'periodsPerYear' | 'ticks' | 'lastPrice', number> &
    Record<'first' | 'last', Point> & { lastTime: string }
>;

const bytesOf = (path: string) => readFileSync(dataPath(`cases/${path}`));
const CASES: Case[] = process.env.VOLCAST_DATA ? JSON.parse(bytesOf('files/expected.json').toString()) : [];
/** The stamp of a bar is its start, and its close is a tick this many minutes later. */
const BAR_MINUTES: Record<string, number> = {
  'tdx_minute_gbk.txt': 1,
  'ibkr_zone_name.csv': 1,
  'bars_newest_first.csv': 5,
};

function optionsOf({ arguments: words }: Case) {
  const pairs = words.flatMap((word, at) =>
    at % 2 === 0 && word !== '--model' ? [[word.slice(2), words[at + 1]]] : [],
  );
  return Object.fromEntries(pairs);
}

testWithData.each(CASES.filter(({ ticks }) => !ticks))('$file is read as prices', async (wanted) => {
  const { file, observations, first, last, periodsPerYear } = wanted;
  const { input, rv } = await readSeries(bytesOf(`files/${file}`), optionsOf(wanted));
  expect(input).toMatchObject({ observations, first, last, ...(periodsPerYear && { periodsPerYear }) });
  expect(input.warnings).toBeUndefined();
  expect(rv !== undefined).toBe(file.includes('rv5'));
});

testWithData.each(CASES.filter(({ ticks }) => ticks))('$file is read as ticks', async (wanted) => {
  const { input } = await realized(dataPath(`cases/files/${wanted.file}`), optionsOf(wanted));
  expect(input.ticks).toBe(wanted.ticks);
  expectClose(input.last.price, wanted.lastPrice!, 1e-12);
  const stamp = Date.parse(input.last.time) - 60_000 * (BAR_MINUTES[wanted.file] ?? 0);
  if (wanted.lastTime) expect(stamp - (stamp % 1000)).toBe(Date.parse(wanted.lastTime));
});

describe('containers', () => {
  const columnsOf = ({ time, prices, open, high, low }: Series) => ({ time, prices, open, high, low });
  const prices = async (file: string, symbol?: string) =>
    columnsOf(await readSeries(bytesOf(`containers/prices/${file}`), { symbol }));
  const ticks = (path: string) => realized(dataPath(`cases/containers/ticks/${path}`));

  testWithData.each([
    ...['tz_tokyo_polars.parquet', 'tz_utc_second_zone.parquet', 'p_period.parquet', 'x_1904_general.xlsx'],
    ...['g_zeros_between.gz', 'z_dot.zip', 'x_workbook2.xlsx'],
  ])('%s reads as base.csv does', async (file) =>
    expect(await prices(file)).toEqual(await prices('base.csv')),
  );

  testWithData.each([
    ['yf.xlsx', 'yf.csv'],
    ['m_long_merged.xlsx', 'm_long.csv'],
  ])('%s, with merged cells, reads as %s does', async (book, text) => {
    for (const symbol of ['AAA', 'BBB']) {
      const [found, expected] = [await prices(book, symbol), await prices(text, symbol)];
      expect([found.time, found.prices, !found.high]).toEqual([
        expected.time,
        expected.prices,
        !expected.high,
      ]);
    }
  });

  testWithData('columns of one name are all read', async () => {
    const readings = await readColumns(bytesOf('containers/prices/dup.csv'), 'all');
    expect(readings.map((reading) => 'series' in reading && reading.series.input.first.value)).toEqual([
      99.65, 100.14, 103.25,
    ]);
  });

  testWithData.each(['date_and_index.parquet', 'stampdate_time.parquet', 'quoted_nl.csv'])(
    '%s measures as base.csv does',
    async (file) => expect((await ticks(file)).periods).toEqual((await ticks('base.csv')).periods),
  );

  testWithData('HKDJPY has five decimals, and a file of candles is passed over', async () => {
    expectClose((await ticks('HKDJPY')).input.first.price, 19.214, 1e-3);
    const { input } = await ticks('withcandles');
    expect(input.notes.join()).toMatch(/passed over.*candles/);
    expect(input.last.time).toMatch(/^2024-03-04T23/);
  });
});
