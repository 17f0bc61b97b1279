/** The layouts of research libraries and databases. */
import { describe, expect, test } from 'vitest';
import { fit, readChoices, readSeries } from '../../ts/index.js';
import { expectRefusal } from '../support/expect.js';
import { type Bar, BARS, expectBars, lines, makeBars } from './samples.js';

const OTHER = makeBars(40, { seed: 2, level: 30 });
const closes = (bars: Bar[]) => lines('date,close', ({ iso, close }) => `${iso},${close}`, bars);
const monthOf = (at: number) => [1926 + Math.floor(at / 12), String((at % 12) + 1).padStart(2, '0')];
const MONTHS = BARS.map((bar, at) => ({ ...bar, time: Date.UTC(1926, at) }));

describe('several tables', () => {
  const text = `Value weighted\n${closes(BARS)}\nEqual weighted\n${closes(OTHER)}\nAll rights reserved\n`;

  test('the first is read, and a note names the others', async () => {
    expect((await expectBars(text)).input.notes.join()).toMatch(/2 tables.*`table`.*Equal weighted/);
    expect((await readChoices(text)).tables).toEqual(['Value weighted', 'Equal weighted']);
  });

  test.each(['2', 'Equal weighted', 'equal'])('`table: %s` reads the second', (table) =>
    expectBars(text, { table }, OTHER),
  );

  test.each([
    ['3', /no table "3"/],
    ['weighted', /several tables like/],
  ])('`table: %s` is refused', (table, message) =>
    expectRefusal(readSeries(text, { table }), 'INVALID_OPTION', message),
  );

  test('years below months are another table', async () => {
    const months = lines(',Index', ({ close }, at) => `${monthOf(at).join('')},${close}`);
    const years = lines(',Index', ({ close }, at) => `  ${1927 + at},${close}`, OTHER);
    await expectBars(`${months}\n Annual\n${years}`, {}, MONTHS);
    const annual = OTHER.map((bar, at) => ({ ...bar, time: Date.UTC(1927 + at, 0) }));
    await expectBars(`${months}\n Annual\n${years}`, { table: 'annual' }, annual);
  });

  test('a repeated header over later dates is a new page', () =>
    expectBars(`${closes(BARS.slice(0, 20))}\n${closes(BARS.slice(20))}`));
});

describe('labels listed above the table', () => {
  const legend =
    'SERIES\nid,label,description\nFXAUDCAD,AUD/CAD,Australian dollar\nFXUSDCAD,USD/CAD,US dollar\n\nOBSERVATIONS\n';
  const text =
    legend + lines('date,FXAUDCAD,FXUSDCAD', ({ iso, close }, at) => `${iso},${OTHER[at].close},${close}`);

  test('each gives its own column', async () => {
    await expectBars(text, { column: 'USD/CAD' });
    await expectBars(text, { column: 'AUD/CAD' }, OTHER);
  });

  test('that of a series with no values, or one that the table lacks, gives none', async () => {
    const longer = text
      .replace('\n\nOBS', '\nFXVNDCAD,VND/CAD,dong\nFXMYRCAD,MYR/CAD,ringgit\n\nOBS')
      .replace('FXUSDCAD\n', 'FXUSDCAD,FXVNDCAD\n');
    await expect(readSeries(longer, { column: 'VND/CAD' })).rejects.toThrow(/no values/);
    await expectRefusal(readSeries(longer, { column: 'MYR/CAD' }), 'MISSING_COLUMN', /MYR/);
  });

  test('another gives none', () =>
    expectRefusal(readSeries(text, { column: 'EUR/CAD' }), 'MISSING_COLUMN', /EUR\/CAD/));
});

test('the only column of numbers is the series, whatever words are in its name', () =>
  expectBars(lines('Day,Spot market volume-weighted index', ({ iso, close }) => `${iso},${close}`)));

test('the words of a title are no symbols, and a column of a repeated name can be chosen', async () => {
  const text = `Value Weighted\n  Small\n${lines('  Low  Low', ({ iso, close }, at) => `${iso}  ${OTHER[at].close}  ${close}`)}`;
  await expectRefusal(readSeries(text, { column: 'Low' }), 'AMBIGUOUS_INPUT', /column 2, column 3/);
  await expectBars(text, { column: 'column 3' });
});

test('a note of the form "As of:" is no header', async () => {
  const text = `As of:,2021-03-01\n\n${lines('Observed,Total index', ({ iso, close }) => `${iso},${close}`)}`;
  expect((await expectBars(text)).input.column).toBe('Total index');
});

test('numeric stock codes are symbols', async () => {
  const text = lines(
    'code,date,close',
    ({ iso, close }, at) => `000001,${iso},${OTHER[at].close}\n600519,${iso},${close}`,
  );
  await expectBars(text, { symbol: '600519' });
  await expectBars(text, { symbol: '000001' }, OTHER);
});

test('in 1926.1 the month is October', () =>
  expectBars(
    lines('Date,Price', ({ close }, at) => `${Number(monthOf(at).join('.'))},${close}`),
    {},
    MONTHS,
  ));

test('rows beside dates that cannot be read are fitted with a warning', async () => {
  const text = lines('run,close', ({ close }, at) => `${2000 + at} season,${close}`, makeBars(90));
  const outcome = await readSeries(text).then((series) => fit('ewma', series));
  expect(outcome.warnings).toContainEqual(
    expect.objectContaining({ code: 'UNITS', message: expect.stringMatching(/looks like times/) }),
  );
});

describe('CRSP', () => {
  const change = (at: number) => +(BARS[at].close / BARS[at - 1].close - 1).toFixed(6);
  const text = lines('date,PERMNO,PRC,RET', ({ y, m, d, close }, at) => {
    return `${y}${m}${d},10001,${(at % 7 ? close : -close) / (at < 20 ? 1 : 2)},${at ? change(at) : 'C'}`;
  });

  test('the returns are taken, since the prices split, and a letter is no value', async () => {
    const { returns, input } = await readSeries(text);
    expect(input.column).toBe('RET');
    expect(Array.from(returns!)).toEqual(BARS.slice(1).map((_, at) => change(at + 1)));
  });

  test('so they are under the names that WRDS spells out', async () => {
    const { input } = await readSeries(text.replace('PRC,RET', 'Price or Bid/Ask Average,Returns'));
    expect(input).toMatchObject({ column: 'Returns', observations: 39 });
  });

  test('prices that are given as returns are fitted with a warning', async () => {
    const prices = makeBars(90).map(({ close }, at) => (at % 7 ? close : -close));
    expect((await fit('ewma', { returns: prices })).warnings.map(({ message }) => message).join()).toMatch(
      /above 50%/,
    );
  });

  test('the sign of a price is dropped, with a note', async () => {
    const { input } = await expectBars(text, { column: 'PRC', to: BARS[19].iso }, BARS.slice(0, 20));
    expect(input.notes.join()).toMatch(/minus sign in 3 rows/);
  });
});

test("Oxford-Man's names give the close and the five-minute variance", async () => {
  const header = ',Symbol,rv10,rv5_ss,open_price,rv5,close_price';
  const { rv } = await expectBars(
    lines(header, (bar) => `${bar.iso} 00:00:00+01:00,.AEX,3e-4,2e-4,${bar.open},1e-4,${bar.close}`),
  );
  expect(new Set(rv)).toEqual(new Set([1e-4]));
});

test.each([0, 39])('the advice for a negative price in row %i works', async (row) => {
  const text = closes(BARS.with(row, { ...BARS[row], close: -3 }));
  const { message } = await readSeries(text).catch((error) => error);
  const [[, option, date], ...others] = message.matchAll(/`(from|to): ([\d-]+)`/g);
  expect(others).toEqual([]);
  await expectBars(text, { [option]: date }, BARS.toSpliced(row, 1));
});
