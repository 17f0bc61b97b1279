import { expect, test } from 'vitest';
import {
  dateOf,
  type DateOrder,
  fromSerial,
  parseClock,
  parseIsoDay,
  parseStamp,
} from '../../ts/input/cells/dates.js';
import { decimalEvidence, isMissing, parseNumber } from '../../ts/input/cells/numbers.js';

function instant(text: string, order?: DateOrder) {
  const { fields, orders, clock, offset } = parseStamp(text)!;
  return new Date(dateOf(...fields, order ?? orders[0]) + clock - (offset || 0)).toISOString();
}

test.each([
  ...['2019-03-05', '2019/3/5', '2019.03.05', '20190305', '05.03.2019', '5-3-19', '05-Mar-19', '05MAR2019'],
  ...['Mar 5, 2019', 'Tuesday, March 5th, 2019', '5. März 2019', '5 de marzo de 2019', 'mar. 5 mars 2019'],
  ...['5 марта 2019 г.', '05 mrt 2019', '2019年3月5日', '2019년 03월 05일', '2019. 03. 05.', '108/03/05'],
  ...['05/03/2562', '２０１９/０３/０５', "'2019-03-05", '2019-Mar-05', '2019/03/05(火)', '05 Mar 19'],
])('%s is 5 March 2019', (text) => expect(instant(text)).toBe('2019-03-05T00:00:00.000Z'));

// The stamps that tick files may have too are in both-readers.test.ts.
test.each(['2019-03-05 14:30:00 +0100 CET', '2019/03/05(火) 14:30+01', '２０１９/０３/０５ 13:30'])(
  '%s is 13:30 UTC on that day',
  (text) => expect(instant(text)).toBe('2019-03-05T13:30:00.000Z'),
);

test.each(['2019-04', 'Apr 2019', '04/2019', '2019M04', '2019Q2', 'Q2 2019', 'Apr-19'])(
  '%s starts on 1 April 2019',
  (text) => expect(instant(text)).toBe('2019-04-01T00:00:00.000Z'),
);

test.each(['1.234.567', '1,234.50', '12.5', 'Total 2019', 'As of 2019-03-05', '2019-03-05 25:00', '9:30'])(
  '%s is no date',
  (text) => expect(parseStamp(text)).toBeUndefined(),
);

test('the order of day and month is left open, and a day must exist', () => {
  expect(parseStamp('01/05/2012')?.orders).toEqual(['dmy', 'mdy']);
  expect(instant('01/05/2012', 'mdy')).toBe('2012-01-05T00:00:00.000Z');
  expect(dateOf(30, 2, 2020, 'dmy')).toBeNaN();
});

test('plain ISO days are read directly, and anything unusual is left to the general reader', () => {
  expect(['2020-02-29', '1066-10-14'].map(parseIsoDay)).toEqual([
    Date.UTC(2020, 1, 29),
    Date.UTC(1066, 9, 14),
  ]);
  for (const text of ['2019-02-29', '2019-13-01', '2562-03-05', '0108-03-05', '2019-03-05 14:30', '2019-3-5'])
    expect(parseIsoDay(text)).toBeNaN();
});

test('times of day and serial dates', () => {
  expect(parseClock('12:05 AM')?.clock).toBe(300_000);
  expect(parseClock('2019-03-05 12:05')).toBeUndefined();
  expect(fromSerial(43529.5)).toBe(Date.UTC(2019, 2, 5, 12));
});

test.each([
  ['$1,234.50', '.', 1234.5],
  ['1.234,5 €', ',', 1234.5],
  ['1\u202f234,5', ',', 1234.5],
  ["CHF 1'234.50", '.', 1234.5],
  ['R$ 1.234', ',', 1234],
  ['12,34,567.8', '.', 1234567.8],
  ['(3.5)', '.', -3.5],
  ['−0,5%', ',', -0.5],
  ['-$2', '.', -2],
  ['1,5E-03', ',', 0.0015],
  ['26.82K', '.', 26820],
  ['１２.５', '.', 12.5],
  ['1,23', '.', NaN],
  ['1 000,050', '.', NaN],
  ["1'002.820", ',', NaN],
  ['0x10', '.', NaN],
  ['1e999', '.', NaN],
  ['about 12', '.', NaN],
  ['', '.', NaN],
] as const)('%s with the mark %s is %d', (text, mark, value) => expect(parseNumber(text, mark)).toBe(value));

test('a cell shows the decimal mark only when one reading is impossible', () => {
  const cells = ['141.264', '0.264', '1,5', '1.234.567', '1234.567', '12', 'x'];
  expect(cells.map(decimalEvidence)).toEqual(['either', '.', ',', ',', '.', 'any', undefined]);
});

test('marks for a missing value', () => {
  expect(
    ['', '.', '-', 'NA', 'n/a', 'ND', 'null', '#N/A N/A', 'NaN'].filter((text) => !isMissing(text)),
  ).toEqual([]);
  expect(['0', 'close', '-1'].filter(isMissing)).toEqual([]);
});
