import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { realized, VolcastError } from '../../ts/index.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';
import { alternating, fromReturns, HOUR, MINUTE, SECOND, START, tradesCsv, walk } from './support.js';

const TRADES = walk(20_000, 5 * SECOND);
const TEXT = tradesCsv(TRADES);
const withLine = (number: number, line: string) =>
  TEXT.split('\n')
    .with(number - 1, line)
    .join('\n');
const named = (content: string | Uint8Array) => ({ name: 'x.csv', content });
const fixture = (name: string) => readFileSync(`test/fixtures/ticks/${name}`);

test.each<[string, string | Uint8Array, string, RegExp]>([
  [
    'a tick an hour late',
    withLine(9000, `${TRADES[8998][0] - HOUR},100`),
    'INVALID_DATA',
    /^x.csv line 9000: the time goes back.*`maxDisorder`/,
  ],
  [
    'a bad time',
    withLine(700, '17041x,100'),
    'INVALID_DATA',
    /^x.csv line 700: cannot read the time "17041x"/,
  ],
  [
    'a bad time in the first row',
    withLine(2, 'soon,100'),
    'INVALID_DATA',
    /^x.csv line 2: cannot read the time/,
  ],
  ['a bad price', withLine(700, `${START},1O0`), 'INVALID_DATA', /^x.csv line 700: the price "1O0"/],
  ['a last line that is cut short', `${TEXT}17042`, 'INVALID_DATA', /^x.csv line 20002: .*cut short/],
  [
    'a truncated gzip',
    gzipSync(TEXT).subarray(0, 90_000),
    'UNREADABLE_FILE',
    /^x.csv line \d+: the archive is cut short/,
  ],
  [
    'a gzip with a wrong checksum',
    gzipSync(TEXT).map((byte, at, all) => (at === all.length - 6 ? ~byte : byte)),
    'UNREADABLE_FILE',
    /damaged/,
  ],
  [
    'a truncated zip',
    zipSync({ a: Buffer.from(TEXT) }).subarray(0, 9000),
    'UNREADABLE_FILE',
    /^x.csv: the archive is cut short/,
  ],
  [
    'a truncated Parquet file',
    fixture('stamps.parquet').subarray(0, 900),
    'UNREADABLE_FILE',
    /^x.csv is a damaged/,
  ],
  [
    'a binary file',
    Uint8Array.from({ length: 9000 }, (_, at) => at * 7),
    'UNREADABLE_FILE',
    /^x.csv line 1: this is binary data/,
  ],
  [
    'zeros in the middle',
    withLine(5000, '\0'.repeat(99)),
    'UNREADABLE_FILE',
    /^x.csv line 5000: this is binary data/,
  ],
  [
    'a long line in the middle',
    withLine(5000, '1'.repeat(99_999)),
    'LIMIT_EXCEEDED',
    /^x.csv line 5000: the line is longer/,
  ],
  [
    'mixed symbols',
    TEXT.replace(/\n(?=.)/g, '\nAA,')
      .replace('time', 'symbol,time')
      .replace(`AA,${TRADES[3000][0]}`, `BB,${TRADES[3000][0]}`),
    'AMBIGUOUS_INPUT',
    /^x.csv line 3002: the symbol "BB" follows "AA".*`symbol`/,
  ],
  [
    'daily prices',
    'date,close\n2024-01-02,100\n2024-01-03,101\n',
    'MISSING_COLUMN',
    /^x.csv line 1: it has dates, such as "2024-01-02" in "date", and no time of day/,
  ],
  [
    'times with no date',
    'time,price\n09:30:00,100\n09:30:01,101\n',
    'MISSING_COLUMN',
    /times of day in "time".*`date: 2019-02-04`/,
  ],
  [
    'an unknown stamp',
    'time,price\n2024w05-1@0930,100\n2024w05-1@0931,101\n',
    'MISSING_COLUMN',
    /"2024w05-1@0930" in "time", which is no time/,
  ],
  ['one column', 'price\n100\n101\n', 'MISSING_COLUMN', /only one column.*`separator`/],
  [
    'no time at all',
    'bid,ask\n100,101\n101,102\n',
    'MISSING_COLUMN',
    /no column with a date and a time of day. Its columns are bid, ask/,
  ],
  [
    'a web page',
    '<!DOCTYPE html>\n<html><body>Not found, 404</body></html>\n',
    'UNREADABLE_FILE',
    /is a web page/,
  ],
  [
    'no prices',
    `time,volume\n${START},5\n`,
    'MISSING_COLUMN',
    /no column of prices.*time, volume.*`priceColumn`/,
  ],
  ['a header alone', 'time,price\n', 'TOO_FEW_ROWS', /^x.csv has no ticks/],
])('%s is refused with its place', (_, content, code, message) =>
  expectRefusal(realized(named(content)), code, message),
);

test.each([
  ['', 1],
  [TEXT, 20_002],
])('an endless line ends the run, and closes its stream', async (start, line) => {
  let closed: () => void;
  const closing = new Promise<void>((resolve) => (closed = resolve));
  async function* endless() {
    try {
      for (yield start; ;) yield '1'.repeat(1 << 16);
    } finally {
      closed();
    }
  }
  await expectRefusal(realized(endless()), 'LIMIT_EXCEEDED', new RegExp(`line ${line}: the line is longer`));
  await closing;
});

test('files that overlap, or are of different symbols or kinds, are refused', async () => {
  await expectRefusal(realized([TEXT, named(TEXT)]), 'INVALID_DATA', /^x.csv line 2: the time goes back/);
  const of = (symbol: string) => `symbol,time,price\n${symbol},${START},1\n`;
  await expectRefusal(realized([of('A'), named(of('B'))]), 'AMBIGUOUS_INPUT', /^x.csv.*"B".*`symbol`/);
  await expectRefusal(
    realized([TEXT, `time,bid,ask\n${START},1,2\n`]),
    'AMBIGUOUS_INPUT',
    /has trades, and .* has quotes/,
  );
});

test.each([
  [{ sample: '5' }, /`sample` .* must be tick, or a duration/],
  [{ period: '7h' }, /divides a day/],
  [{ sample: '2h', period: '1h' }, /shorter `sample`/],
  [{ tz: 'Mars/Olympus' }, /no time zone "Mars\/Olympus".*`tz`/],
  [{ session: '09:00-18:00', dayEnd: '17:00' }, /end of the day at 17:00/],
  [{ bidColumn: 2 }, /both `bidColumn` and `askColumn`/],
])('the options %o are refused', (options, message) =>
  expectRefusal(realized(TEXT, options), 'INVALID_OPTION', message),
);

test('damaged files of every format give a result or a refusal, and nothing else', async () => {
  const { uniform } = seeded(6);
  const below = (count: number) => Math.floor(count * uniform());
  const short = Buffer.from(TEXT.slice(0, 300));
  const iso = Buffer.from('d;t;bid;ask\n'.concat('02.01.2024;10:00:01.5;1,5;1,6\n'.repeat(4)));
  const files = [
    short,
    iso,
    gzipSync(short),
    zipSync({ a: short }),
    fixture('hour.bi5'),
    fixture('stamps.parquet'),
  ];
  const outcomes = new Set<string>();
  for (let run = 0; run < 300; run++) {
    const bytes = Uint8Array.from(files[run % files.length]);
    for (let edits = 1 + below(3); edits > 0; edits--)
      bytes[below(bytes.length)] = uniform() < 0.5 ? below(256) : 44 + below(16);
    const outcome = await realized(bytes, { hour: '2024-01-02' }).catch((error) => error);
    if (outcome instanceof Error) expect(outcome, outcome.stack).toBeInstanceOf(VolcastError);
    outcomes.add(outcome.code ?? 'read');
  }
  expect([...outcomes]).toEqual(expect.arrayContaining(['read', 'INVALID_DATA', 'UNREADABLE_FILE']));
  expect([...outcomes].filter((code) => /INTERNAL|ENGINE/.test(code))).toEqual([]);
});

test('an abort ends the wait for a stream that has stalled', async () => {
  const controller = new AbortController();
  const stalled = new ReadableStream({ pull: () => controller.abort() });
  await expectRefusal(realized(stalled, { signal: controller.signal }), 'ABORTED', /aborted/);
});

const STORED = fixture('partial-1.json').toString();

test('a stored partial of format 1 still merges', async () => {
  // It holds the first 121 of these trades, at a period of 6h and a sample of 1h.
  const trades = fromReturns(alternating(144, 0.001), START + HOUR, HOUR);
  const rest = await realized(tradesCsv(trades.slice(121)), { period: '6h', sample: '1h', partial: true });
  const { periods, input } = await realized([rest, STORED], { merge: true });
  expect([input.ticks, periods.length, JSON.parse(STORED).periods.some(({ row }) => row)]).toEqual([
    145,
    25,
    true,
  ]);
  for (const { rv } of periods.slice(1, -1)) expectClose(rv, 6e-6, 1e-9);
});

test('partials that are damaged, newer, repeated or made with other options are refused', async () => {
  const merge = (sources: unknown, options = {}) => realized(sources as string, { ...options, merge: true });
  const partial = JSON.parse(STORED);
  await expectRefusal(merge(STORED.slice(0, 999)), 'INVALID_DATA', /not a whole partial.*cut short/);
  await expectRefusal(merge(TEXT), 'INVALID_DATA', /not a whole partial/);
  await expectRefusal(merge({ ...partial, formatVersion: 2 }), 'INVALID_DATA', /format 2.*Update volcast/);
  await expectRefusal(
    merge({ ...partial, carry: { ...partial.carry, recent: [[1, -1]] } }),
    'INVALID_DATA',
    /at carry.recent.0.1/,
  );
  await expectRefusal(merge([partial, partial]), 'INVALID_DATA', /files overlap/);
  await expectRefusal(merge(partial, { sample: '5m' }), 'INVALID_OPTION', /made with sample 1h, not 5m/);
  const other = await realized(tradesCsv([[START - MINUTE, 1]]), { partial: true });
  await expectRefusal(merge([partial, other]), 'INVALID_OPTION', /same options/);
});
