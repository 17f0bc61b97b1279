import { readdirSync, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { text as streamText } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { LIMITS, readChoices, readSeries } from '../../ts/index.js';
import { webGunzip } from '../../ts/input/formats/gzip.js';
import { periodStart } from '../../ts/input/formats/parquet/periods.js';
import { expectRefusal } from '../support/expect.js';
import { BARS, expectBars, makeBars, PLAIN } from './samples.js';

const FOLDER = 'test/fixtures/read';
const fixture = (name: string) => readFileSync(`${FOLDER}/${name}`);

// scripts/make-read-fixtures.py writes the same series into each.
test.each(readdirSync(FOLDER))('%s', async (name) => {
  const { input, high } = await readSeries(fixture(name));
  expect(input).toMatchObject({
    column: expect.stringMatching(
      /^(?:Close|Último|終値|Zamknięcie|Закрытие|Clôture|Kapanış|收盘价|收盤價|종가)$/,
    ),
    observations: 12,
    first: { time: '2021-03-22', value: 1000.25 },
    last: { time: '2021-04-06', value: 1016.75 },
  });
  expect(high![0]).toBe(1001.25);
});

test('a code page is noted unless it is stated', async () => {
  expect((await readSeries(fixture('gbk.csv'))).input.notes.join()).toMatch(/gb18030.*`encoding`/);
  expect((await readSeries(fixture('gbk.csv'), { encoding: 'cp936' })).input.notes).toEqual([]);
});

test('content may be a Blob or an ArrayBuffer, but nothing else', async () => {
  await expectBars(new Blob([PLAIN]));
  await expectBars(new TextEncoder().encode(PLAIN).buffer);
  await expectRefusal(readSeries([1, 2] as never), 'INVALID_OPTION', /string, bytes or a Blob/);
});

// The ordinals and starts of pandas' own `Period`.
test.each([
  ['D', 18_710, '2021-03-24'],
  ['B', 13_364, '2021-03-24'],
  ['B', -1927, '1962-08-14'],
  ['W-SUN', 2674, '2021-03-22'],
  ['W-FRI', 2673, '2021-03-20'],
  ['M', 614, '2021-03-01'],
  ['Q-DEC', 204, '2021-01-01'],
  ['Q-MAR', 207, '2021-01-01'],
  ['Y-DEC', 51, '2021-01-01'],
  ['Y-JUN', 51, '2020-07-01'],
  ['h', 449_053, '2021-03-24T13:00Z'],
  ['5min', 26_943_227, '2021-03-24T13:47Z'],
])('period %s number %i starts at %s', (frequency, count, start) => {
  expect(periodStart(frequency)!(count)).toBe(Date.parse(start));
});

describe('JSON', () => {
  const column = (name: string) => BARS.map((bar) => bar[name]);
  const seconds = BARS.map(({ time }) => time / 1000);
  const byDate = (value: (close: number) => unknown) =>
    Object.fromEntries(BARS.map(({ iso, close }) => [iso, value(close)]));
  const records = (bars = BARS) => bars.map(({ iso, close }) => ({ date: iso, close }));

  test.each([
    ['records in a wrapper', { status: 'ok', count: 40, data: { rows: records() } }],
    [
      'parallel lists',
      { s: 'ok', t: seconds, c: column('close'), h: column('high'), l: column('low'), o: column('open') },
    ],
    [
      'lists at several depths',
      {
        chart: {
          result: [
            {
              meta: { ranges: ['1d', '5d'] },
              timestamp: seconds,
              indicators: {
                quote: [{ close: column('open'), volume: column('volume') }],
                adjclose: [{ adjclose: column('close') }],
              },
            },
          ],
        },
      },
    ],
    [
      'records by date',
      {
        'Meta Data': { '1. Symbol': 'AB' },
        Series: byDate((close) => ({ '4. close': `${close}`, '5. volume': '7' })),
      },
    ],
    ['values by date', byDate((close) => close)],
    [
      'lists with names beside them',
      { column_names: ['Date', 'Open', 'Settle'], data: BARS.map((b) => [b.iso, b.open, b.close]) },
    ],
    [
      'lists with no names',
      BARS.map((b) => [b.time, ...[b.open, b.high, b.low, b.close].map(String), b.volume]),
    ],
    [
      'pairs for several quantities',
      { market_caps: BARS.map((b) => [b.time, b.volume]), prices: BARS.map((b) => [b.time, b.close]) },
    ],
    [
      'nested records',
      {
        candles: BARS.map((b) => ({
          time: b.iso,
          complete: true,
          mid: { o: b.open, h: b.high, l: b.low, c: b.close },
        })),
      },
    ],
  ])('%s', async (_, document) => {
    await expectBars(JSON.stringify(document, null, 1));
  });

  test('a list for each symbol', async () => {
    const text = JSON.stringify({ bars: { AA: records(makeBars(50, { seed: 2 })), BB: records() } });
    await expectRefusal(readSeries(text), 'AMBIGUOUS_INPUT', /`symbol`: AA, BB/);
    await expectBars(text, { symbol: 'BB' });
  });

  test('a document that is cut short', () =>
    expectRefusal(readSeries(JSON.stringify(records()).slice(0, -9)), 'UNREADABLE_FILE', /not valid JSON/));
});

describe('archives', () => {
  test('zeros after a gzip file are padding', () =>
    expectBars(Buffer.concat([gzipSync(PLAIN), Buffer.alloc(700)])));

  test('a member may be named from the current folder', () =>
    expectBars(zipSync({ './prices.csv': strToU8(PLAIN) })));

  test("a browser's way of unpacking gives the same bytes, and fails on a file that is cut short", async () => {
    const unpack = (packed: Uint8Array) => streamText(webGunzip(Readable.from([packed])));
    expect(await unpack(gzipSync(PLAIN))).toBe(PLAIN);
    await expect(unpack(gzipSync(PLAIN).subarray(0, -2))).rejects.toThrow();
  });

  test('of several files, `symbol` chooses one', async () => {
    const bytes = zipSync({ 'x/aa.csv': strToU8('close\n1'), 'x/bb.csv': strToU8(PLAIN) });
    await expectRefusal(readSeries(bytes), 'AMBIGUOUS_INPUT', /2 files.*`symbol`: x\/aa.csv, x\/bb.csv/);
    expect((await readChoices(bytes)).symbols).toEqual(['x/aa.csv', 'x/bb.csv']);
    await expectBars(bytes, { symbol: 'BB' });
  });

  test('one changed digit fails the checksum', async () => {
    for (const bytes of [
      gzipSync(PLAIN, { level: 0 }),
      Buffer.from(zipSync({ 'a.csv': strToU8(PLAIN) }, { level: 0 })),
    ]) {
      bytes[bytes.indexOf(String(BARS[5].close))]++;
      await expectRefusal(readSeries(bytes), 'UNREADABLE_FILE', /cut short or damaged/);
    }
  });

  test.each(['prices.csv.gz', 'deflated.zip', 'snappy.parquet'])('%s cut short', (name) =>
    expectRefusal(readSeries(fixture(name).subarray(0, -30)), 'UNREADABLE_FILE', /damaged/),
  );

  test('formats that are not read are named', async () => {
    await expectRefusal(
      readSeries(Buffer.from('d0cf11e0a1b11ae1', 'hex')),
      'UNREADABLE_FILE',
      /Excel.*xlsx or CSV/,
    );
    await expectRefusal(
      readSeries(Uint8Array.from({ length: 999 }, (_, i) => i * i)),
      'UNREADABLE_FILE',
      /binary file/,
    );
  });
});

describe('limits', () => {
  test('an archive that unpacks past the limit', () => {
    const member = gzipSync(Buffer.alloc(1e7, '1\n'));
    const bomb = Buffer.concat(Array(1000).fill(member));
    return expectRefusal(readSeries(bomb), 'LIMIT_EXCEEDED', /unpacks to more than the limit of 250 MB/);
  });

  test.each([
    ['a line', () => `close\n${'1'.repeat(LIMITS.lineLength + 1)}`, /line 2 is longer/],
    ['columns', () => `${'1.5,'.repeat(LIMITS.columns + 1)}\n`.repeat(3), /more columns/],
    ['rows', () => '1\n'.repeat(LIMITS.rows + 20_000), /more rows/],
    ['layers', () => gzipSync(gzipSync(gzipSync(gzipSync(PLAIN)))), /layers/],
  ])('%s', (_, make, message) => expectRefusal(readSeries(make()), 'LIMIT_EXCEEDED', message));
});
