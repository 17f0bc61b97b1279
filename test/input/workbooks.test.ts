import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readSeries, VolcastError } from '../../ts/index.js';
import { CLI, scratchFolder } from '../support/cli.js';
import { expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';
import { BARS, expectBars, makeBars } from './samples.js';
import { sheetOf, workbook } from './workbook.js';

const OTHER = makeBars(40, { seed: 2 });
const LEGACY = readFileSync('test/fixtures/read/legacy.xls');
const rowOf = (cells: (string | number)[], row: number) =>
  `<row r="${row + 1}">${cells
    .map((cell, at) => {
      const content = typeof cell === 'number' ? `><v>${cell}</v>` : ` t="inlineStr"><is><t>${cell}</t></is>`;
      return cell === '' ? '' : `<c r="${'ABCDE'[at]}${row + 1}"${content}</c>`;
    })
    .join('')}</row>`;

test.each([false, true])('date cells and shared strings are read (1904 dates: %s)', async (from1904) => {
  const { input } = await expectBars(workbook({ Prices: sheetOf(BARS, from1904) }, from1904));
  expect(input.column).toBe('Close S&P');
});

test('a cover sheet is passed over, and `symbol` or `table` chooses another', async () => {
  const bytes = workbook({ Cover: '', AA: sheetOf(BARS), BB: sheetOf(OTHER) });
  expect((await expectBars(bytes)).input.notes.join()).toMatch(/sheet "AA".*`symbol`/);
  await expectBars(bytes, { symbol: 'bb' }, OTHER);
  await expectBars(bytes, { table: '3' }, OTHER);
});

test('a name merged across columns belongs to each', async () => {
  const rows = [
    ['Price', 'Close', '', 'Volume', ''],
    ['Ticker', 'AA', 'BB', 'AA', 'BB'],
    ['Date'],
    ...BARS.map(({ iso, close, volume }, at) => [iso, close, OTHER[at].close, volume, OTHER[at].volume]),
  ];
  await expectBars(
    workbook({ A: rows.map(rowOf).join('') }, false, ['B1:C1', 'D1:E1']),
    { symbol: 'BB' },
    OTHER,
  );
});

test('a symbol merged down its rows belongs to each', async () => {
  const block = (symbol: string, bars = BARS) =>
    bars.map(({ iso, close }, at) => [at ? '' : symbol, iso, close]);
  const rows = [['symbol', 'date', 'close'], ...block('AA'), ...block('BB', OTHER)];
  await expectBars(
    workbook({ A: rows.map(rowOf).join('') }, false, ['A2:A41', 'A42:A81']),
    { symbol: 'BB' },
    OTHER,
  );
});

describe('in a heap of 100 MB, the command refuses', () => {
  const cell = (place: string) => `<row r="${place.replace(/\D/g, '')}"><c r="${place}"><v>1</v></c></row>`;
  test.each<[string, () => Uint8Array, RegExp]>([
    ['an xlsx that is cut short', () => workbook({ A: sheetOf(BARS) }).subarray(0, -30), /damaged|cut short/],
    ['an xls that is cut short', () => LEGACY.subarray(0, 2000), /damaged Excel workbook/],
    ['a sheet whose tags do not close', () => workbook({ A: '<row><c r="A1"><v>1</row>' }), /damaged Excel/],
    ['a sheet that unpacks to 260 MB', () => workbook({ A: ' '.repeat(26e7) }), /unpacks to more than/],
    ['two cells at far corners', () => workbook({ A: cell('A1') + cell('XFD1048576') }), /rows|column/],
    [
      'a whole sheet merged',
      () => workbook({ A: sheetOf(BARS) }, false, ['D4:ZZZZ1048576']),
      /merged|damaged/,
    ],
  ])('%s', (_, make, message) => {
    const path = join(scratchFolder(), 'book');
    writeFileSync(path, make());
    const run = spawnSync(process.execPath, ['--max-old-space-size=100', CLI, 'forecast', path], {
      encoding: 'utf8',
    });
    expect(run.stderr).toMatch(message);
    expect(run.status).toBe(2);
  });
});

test('an xls with bytes changed at random gives a series or a VolcastError, and spoils no later reading', async () => {
  const { uniform } = seeded(1);
  const outcomes = new Set<string>();
  for (let trial = 0; trial < 300; trial++) {
    const bytes = Uint8Array.from(LEGACY);
    for (let change = 0; change < 4; change++) bytes[Math.floor(uniform() * 3000)] = 256 * uniform();
    const outcome = await readSeries(bytes).catch((error) => error);
    outcomes.add(
      outcome instanceof VolcastError ? 'refused' : outcome instanceof Error ? outcome.stack! : 'read',
    );
  }
  expect([...outcomes].sort()).toEqual(['read', 'refused']);
  expect((await readSeries(LEGACY)).input.last.value).toBe(1016.75);
});

test('a sheet that does not exist is refused with those that do', () =>
  expectRefusal(readSeries(LEGACY, { table: 'Data 2' }), 'INVALID_OPTION', /no table "Data 2".*Data 1/s));
