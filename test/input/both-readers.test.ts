/** One list of cells with their values, which the reader of prices and the reader of ticks must both give. */
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readSeries, realized } from '../../ts/index.js';
import { expectRefusal } from '../support/expect.js';

type Options = { decimal?: '.' | ','; dateOrder?: 'dmy' | 'mdy' };
type Content = string | Uint8Array;

/** What each reader makes of a file: the time of its last row, its last price, and how many rows it used. */
const READERS = {
  async prices(content: Content, options?: Options, column?: string) {
    const { time, prices, input } = await readSeries(content, { ...options, column });
    return {
      time: Array.from(time as Float64Array).at(-1),
      price: prices![prices!.length - 1],
      rows: input.observations,
    };
  },
  async ticks(content: Content, options?: Options, priceColumn?: string) {
    const { last, ticks } = (await realized(content, { ...options, priceColumn, spike: 0 })).input;
    return { time: Date.parse(last.time), price: last.price, rows: ticks };
  },
};

/** Enough rows for the reader of ticks to go on from its plain parser to its tuned one. */
const MINUTES = Array.from({ length: 21 }, (_, at) => String(10 + at));
const file = (header: string, line: (minute: string) => string) =>
  `${[header, ...MINUTES.map(line)].join('\n')}\n`;
const iso = (minute: string) => `2019-03-05T14:${minute}:00Z`;
const LAST = Date.UTC(2019, 2, 5, 14, 30);

/** Hours ahead of UTC, as the IANA database has them. */
const ZONES = {
  ...{
    Z: 0,
    UT: 0,
    UTC: 0,
    GMT: 0,
    WET: 0,
    WEST: 1,
    BST: 1,
    CET: 1,
    CEST: 2,
    MEZ: 1,
    MESZ: 2,
    EET: 2,
    EEST: 3,
  },
  ...{ MSK: 3, HKT: 8, SGT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11 },
  ...{ EST: -5, EDT: -4, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  ...{ '+05:30': 5.5, '+0530': 5.5, '+530': 5.5, '+100': 1, '-05': -5, 'UTC+8': 8, 'GMT-0400': -4, hkt: 8 },
  ...{ '+0100 CET': 1, 'GMT+0100 (Central European Time)': 1, '+01:00[Europe/Paris]': 1, '+05:30 IST': 5.5 },
  ...{ 'Asia/Hong_Kong': 8, 'US/Eastern': -5 },
  // These count as no zone.
  ...{ CST: 0, IST: 0, WIB: 0, ET: 0, 'Nowhere/At_All': 0 },
};

/** Each is 5 March 2019 at 14:30 UTC, once @ is 30. A semicolon parts two columns. */
const STAMPS = [
  ...['2019-03-05T14:@:00Z', '2019-03-05 14:@', '2019/3/5 14:@:00', '2019.03.05 14:@:00.000000000'],
  ...[
    '2019-03-05_14-@-00',
    '2019-03-05 14:@:00:000',
    '05.03.2019 14:@:00,0',
    '5.3.2019 14.@.00',
    '5/3/19 14h@',
  ],
  ...['20190305 14@00', '20190305 14@00000', '20190305 14@00 0000000', '20190305T14@Z', '20190305-14:@:00'],
  ...['2019030514@00', '2019030514@', "'2019-03-05 14:@:00", '="2019-03-05 14:@:00"'],
  ...['5/3/2019 2:@ PM', '5/3/2019 2:@:00pm', '5/3/2019 9:@:00 a.m. EST', '5/3/2019, 2:@:00\u202fPM'],
  ...['5/3/2019 2:@:00 p. m.', '05-Mar-2019 14:@', '05MAR2019:14:@:00', '2019-Mar-05 14:@', '05 Mar 19 14:@'],
  ...['Tue, 05 Mar 2019 14:@:00 GMT', 'Tuesday, March 5th, 2019 at 2:@ PM', 'Tue Mar  5 14:@:00 2019'],
  ...['Tue Mar 05 22:@:00 HKT 2019', '5. März 2019 um 14:@', '05-MÄR-2019 14:@', '05 mrt 2019 14:@'],
  ...['mar. 5 mars 2019 14:@', '5 de marzo de 2019 14:@', '5 de março de 2019 14:@', '5 Марта 2019 г. 14:@'],
  ...['2019年3月5日 14:@:00', '2019/3/5 下午 2:@:00', '2019. 3. 5. 오후 2:@:00', '2019년 03월 05일 14:@'],
  ...['2019-03-05;14:@:00', '05.03.2019;2:@ PM', '20190305;14@00', '2019-03-05 00:00:00;14:@:00'],
];

const NUMBERS: [text: string, decimal: '.' | ',', value: number][] = [
  ['1.5', '.', 1.5],
  ['.5', '.', 0.5],
  ['5.', '.', 5],
  ['+7', '.', 7],
  ['1e-3', '.', 0.001],
  ['1,5E-03', ',', 0.0015],
  ['0.1250000000000000001', '.', 0.125],
  ['1,234.5', '.', 1234.5],
  ["1'234.5", '.', 1234.5],
  ['1’234.5', '.', 1234.5],
  ['12,34,567.8', '.', 1234567.8],
  ['1.234,5', ',', 1234.5],
  ['1 234,5', ',', 1234.5],
  ['1\u00a0234,5', ',', 1234.5],
  ['1\u202f234,5', ',', 1234.5],
  ['141.264', ',', 141264],
  ['$12.25', '.', 12.25],
  ['HK$ 1,234.5', '.', 1234.5],
  ['£12.25', '.', 12.25],
  ['1.234,5\u00a0€', ',', 1234.5],
  ["CHF 1'234.50", '.', 1234.5],
  ['12,5 zł', ',', 12.5],
  ['Rs. 12', '.', 12],
  ['1200円', '.', 1200],
  ['１２．５', '.', 12.5],
  ['4.25%', '.', 4.25],
  ['26.82K', '.', 26820],
  ["'12.5", '.', 12.5],
  ['="12.5"', '.', 12.5],
];
const NO_NUMBERS = ['1.2.3', '1,23.4', '1,2e3', '12abc', 'K12', '0x10', '1e999', 'about 12', 'N'];
const NO_VALUES = [
  ...[
    '',
    '-',
    '--',
    '—',
    '.',
    '?',
    '***',
    'NA',
    'n/a',
    'N.A.',
    'ND',
    'NaN',
    'NaT',
    '<NA>',
    'NULL',
    '\\N',
    'None',
  ],
  ...['nil', '#N/A', '#N/A N/A', '#DIV/0!', 'k.A.', 's/d', 'Н/Д', 'No data', 'Bank holiday', '-inf', '-999'],
];

/** Names of a time and a price. Another column stands between them, so that no place can decide. */
const NAMES = [
  ...['Timestamp;Volume;Price', '<DATE>;<VOL>;<LAST>', 'trade_date;qty;last_price', 'Zeit;Umsatz;Kurs'],
  ...['Heure;Volume;Dernier', 'Fecha;Volumen;Último', 'Время;Объем;Цена', '时间;成交量;最新价', 'ts;size;px'],
];

describe.each(Object.entries(READERS))('the reader of %s', (_, read) => {
  test.each(Object.entries(ZONES))('takes %s to be %d hours ahead', async (zone, hours) => {
    const { time } = await read(file('time;price', (minute) => `2019-03-05 14:${minute}:00 ${zone};1.5`));
    expect(time).toBe(LAST - hours * 3_600_000);
  });

  test.each(STAMPS)('reads the stamp %s', async (stamp) => {
    const header = stamp.includes(';') ? 'date;time;price' : 'time;price';
    const text = file(header, (minute) => `${stamp.replace('@', minute)};1.5`);
    expect(await read(text, { dateOrder: 'dmy' })).toEqual({ time: LAST, price: 1.5, rows: 21 });
  });

  test.each(['', '.0', '000', '000000', '000000000'])(
    'reads an epoch in seconds followed by "%s"',
    async (rest) => {
      const text = file('time;price', (minute) => `${Date.parse(iso(minute)) / 1000}${rest};1.5`);
      expect((await read(text)).time).toBe(LAST);
    },
  );

  test.each([
    '2019-02-30 14:@',
    '2019-03-05 25:@',
    '5 Mxr 2019 14:@',
    '5 jui 2019 14:@',
    '5/3/2019 14:@ PM',
    '2019-03-05 14:@ later',
  ])('refuses the stamp %s', (stamp) => {
    const text = file(
      'time;price',
      (minute) => `${/1[2-6]/.test(minute) ? stamp.replace('@', minute) : iso(minute).slice(0, -1)};1.5`,
    );
    return expectRefusal(read(text), 'INVALID_DATA', /line 4\b/);
  });

  test.each(NUMBERS)('reads the number %s', async (cell, decimal, price) => {
    const text = file('time;price', (minute) => `${iso(minute)};${cell}`);
    expect(await read(text, { decimal })).toEqual({ time: LAST, price, rows: 21 });
  });

  test('takes a comma in quotes for a thousands mark, and goes by size where the mark comes and goes', async () => {
    const quoted = (price: (minute: number) => number) =>
      file('time,price', (minute) => `${iso(minute)},"${price(+minute).toLocaleString('en')}"`);
    expect((await read(quoted((minute) => 974 + minute))).price).toBe(1004);
    expect((await read(quoted((minute) => 71_470 + minute))).price).toBe(71_500);
    const german = file('time;price', (minute) => `${iso(minute)};${(974 + +minute).toLocaleString('de')}`);
    expect((await read(german)).price).toBe(1004);
  });

  /** A file in which the prices of lines 17 to 21 are `cell`. */
  const spoilt = (cell: string) =>
    file('time;price', (minute) => `${iso(minute)};${/2[5-9]/.test(minute) ? cell : 1.5}`);

  test.each(NO_NUMBERS)('refuses the number %s', (cell) =>
    expectRefusal(read(spoilt(cell), { decimal: '.' }), 'INVALID_DATA', /line 17/),
  );

  test.each(NO_VALUES)('takes "%s" for no value', async (cell) => {
    expect(await read(spoilt(cell))).toEqual({ time: LAST, price: 1.5, rows: 16 });
  });

  test.each(NAMES)('finds the price in %s', async (header) => {
    expect((await read(file(header, (minute) => `${iso(minute)};7.25;1.5`))).price).toBe(1.5);
  });

  test('finds the close by its initial, and by its name in another language', async () => {
    const bars = (header: string) => file(header, (minute) => `${iso(minute)};1.51;1.5;1.52;1.49`);
    expect((await read(bars('t;o;c;h;l'))).price).toBe(1.5);
    expect((await read(bars('Zeit;Erster;Schluss;Hoch;Tief'), {}, 'high')).price).toBe(1.52);
  });

  test('reads names in a code page', async () => {
    const text = file('Fecha;Media;Último', (minute) => `${iso(minute)};7.25;1.5`);
    expect((await read(Buffer.from(text, 'latin1'))).price).toBe(1.5);
  });

  test('names an archive that it cannot open, and one that is damaged', async () => {
    await expectRefusal(
      read(Buffer.from('\xfd7zXZ\0\0\x04\xe6', 'latin1')),
      'UNREADABLE_FILE',
      /xz.*Unpack it first/,
    );
    await expectRefusal(
      read(gzipSync(spoilt('1')).subarray(0, -9)),
      'UNREADABLE_FILE',
      /cut short or damaged/,
    );
  });
});

test.each(['HKT', 'BST', 'AEDT'] as const)('inputTz takes %s as a stamp does', async (inputTz) => {
  const { input } = await realized(
    file('time;price', (minute) => `2019-03-05 14:${minute}:00;1.5`),
    { inputTz },
  );
  expect(Date.parse(input.last.time)).toBe(LAST - ZONES[inputTz] * 3_600_000);
});
