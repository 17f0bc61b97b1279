import { describe, expect, test } from 'vitest';
import { readChoices, readColumns, readSeries } from '../../ts/index.js';
import { expectRefusal } from '../support/expect.js';
import { BARS, expectBars, lines, makeBars, notesOf, PLAIN, withLine } from './samples.js';

const OTHER = makeBars(40, { seed: 2, level: 80 });
const price = (text: string) => (line: string) => line.replace(/,.*/, `,${text}`);

describe('what the whole file must settle', () => {
  const thousands = (header: string, extra = '') =>
    lines(header, (b, i) => `${b.d}.${b.m}.${b.y};141.2${10 + i}${extra}`);

  test('141.210 is a whole number beside decimal commas', async () => {
    const { input } = await readSeries(thousands('Data;Último;Var%', ';0,24%'));
    expect(input.first.value).toBe(141210);
    expect(input.notes.join()).toMatch(/"141.210" was read as 141210/);
  });

  test('with nothing beside it, it is refused until `decimal` is given', async () => {
    const text = thousands('Data;Último');
    await expectRefusal(readSeries(text), 'AMBIGUOUS_INPUT', /141\.21 or 141210.*`decimal`/);
    expect((await readSeries(text, { decimal: ',' })).prices![0]).toBe(141210);
    expect((await readSeries(text, { decimal: '.' })).prices![0]).toBe(141.21);
  });

  test('a total does not settle it', () =>
    expectRefusal(readSeries(`${thousands('Data;Último')}Total;5649.18\n`), 'AMBIGUOUS_INPUT', /`decimal`/));

  test('prices that cross a thousand settle it', async () => {
    const { prices } = await readSeries('Kurs;Datum\n998;2021-01-04\n1.002;2021-01-05\n999;2021-01-06');
    expect(Array.from(prices!)).toEqual([998, 1002, 999]);
  });

  test('01/05/2012 is refused until `dateOrder` is given', async () => {
    const text = lines('date,close', (b, i) => `01/0${5 + i}/2012,${b.close}`, BARS.slice(0, 5));
    await expectRefusal(readSeries(text), 'AMBIGUOUS_INPUT', /line 2.*2012-05-01 or 2012-01-05.*`dateOrder`/);
    expect((await readSeries(text, { dateOrder: 'mdy' })).input.last.time).toBe('2012-01-09');
    expect((await readSeries(text, { dateOrder: 'dmy' })).input.last.time).toBe('2012-09-01');
  });

  test('the first of each month is told from the first days of January by the spacing', async () => {
    const { input } = await readSeries(
      lines('date,close', (b, i) => `1/${(i % 12) + 1}/${2012 + Math.floor(i / 12)},${b.close}`),
    );
    expect(input).toMatchObject({ periodsPerYear: 12, last: { time: '2015-04-01' } });
    expect(input.notes.join()).toMatch(/day, month, year, judging by their sequence/);
  });

  test('a stated order that the file contradicts is refused', () => {
    const text = lines('date,close', (b) => `${b.d}/${b.m}/${b.y},${b.close}`);
    return expectRefusal(readSeries(text, { dateOrder: 'mdy' }), 'INVALID_DATA', /line 9 has "13\/01\/2021"/);
  });

  test('dates that a spreadsheet swapped where it could are refused', () => {
    const text = lines(
      'date,close',
      (b) => `${+b.d > 12 ? b.iso : `${b.y}-${b.d}-${b.m}`},${b.close}`,
      makeBars(200),
    );
    return expectRefusal(readSeries(text), 'AMBIGUOUS_INPUT', /day and month are swapped/);
  });
});

describe('rows that are left out, each with a note', () => {
  test.each([
    [price('0'), /1 row with a price of zero \(line 12\)/],
    [price('#N/A'), /1 row with no value in "close" \(line 12\)/],
    [price('-999'), /1 row with no value/],
    [price('12x5'), /line 12 has "12x5" in "close"/],
    [price('1,512.25'), /line 12 has 3 cells where 2 are expected/],
    [() => '2021-02-30,1500', /line 12 has "2021-02-30" where a date/],
  ])('case %#', async (rewrite, note) => {
    const { input } = await expectBars(withLine(12, rewrite), {}, BARS.toSpliced(10, 1));
    expect(input.notes.join()).toMatch(note);
  });

  test('a repeated date keeps its last row', async () => {
    const { input } = await expectBars(withLine(12, (line) => `${price('1499')(line)}\n${line}`));
    expect(input.notes.join()).toMatch(/1 row with a repeated date and another value \(line 12\)/);
  });

  test('two downloads that overlap are joined', async () => {
    const { input } = await expectBars(PLAIN + PLAIN);
    expect(input.notes.join()).toMatch(/sorted by time.*40 rows with a repeated date and the same value/);
  });

  test('a last line that is cut short', async () => {
    const text = lines('date,close,volume', (b) => `${b.iso},${b.close},7`).slice(0, -8);
    expect((await expectBars(text, {}, BARS.slice(0, -1))).input.notes.join()).toMatch(
      /line 41, which is cut short/,
    );
  });
});

describe('warnings', () => {
  const scaled = (factor: (index: number) => number) =>
    lines('date,close', (b, i) => `${b.iso},${b.close * factor(i)}`);

  test('a clean file has no notes', async () => expect(await notesOf(PLAIN)).toBe(''));
  test('a split', async () =>
    expect(await notesOf(scaled((i) => (i < 20 ? 4 : 1)))).toMatch(/line 22 \(2021-02-01\).*4-for-1 split/));
  test('a slipped decimal point', async () =>
    expect(await notesOf(scaled((i) => (i === 20 ? 10 : 1)))).toMatch(/straight back/));
  test('a long gap', async () =>
    expect(await notesOf(`${PLAIN}2022-02-26,1500`)).toMatch(/gap, of 365 days/));

  test('a range that belongs to other prices is left out', async () => {
    const series = await readSeries(
      lines('date,high,low,close', (b, i) => `${b.iso},${OTHER[i].high},${OTHER[i].low},${b.close}`),
    );
    expect([series.high, series.input.notes.join()]).toEqual([
      undefined,
      expect.stringMatching(/do not fit/),
    ]);
  });
});

describe('several series', () => {
  const long = lines('date,ticker,close', (b, i) => `${b.iso},AA,${b.close}\n${b.iso},BB,${OTHER[i].close}`);
  const wide = lines('n,date,AA,BB', (b, i) => `${i},${b.iso},${b.close},${OTHER[i].close}`);
  const levels = lines(
    'Price,Close,Close,Open,Open\nTicker,AA,BB,AA,BB\nDate,,,,',
    (b, i) => `${b.iso},${b.close},${OTHER[i].close},${b.open},${OTHER[i].open}`,
  );

  test.each([
    ['long', long],
    ['long with an unknown name', long.replace('ticker', 'what')],
    [
      'long with numeric codes',
      long.replace('ticker', 'what').replaceAll('AA', '11').replaceAll('BB', '22'),
      '22',
    ],
    ['two-level', levels],
    [
      'two-level with merged cells',
      lines(
        ',AA,,BB,\nDate,Open,Close,Open,Close',
        (b, i) => `${b.iso},${b.open},${b.close},${OTHER[i].open},${OTHER[i].close}`,
      ),
    ],
  ])('a %s file asks for `symbol`', async (_, text, symbol = 'BB') => {
    await expectRefusal(readSeries(text), 'AMBIGUOUS_INPUT', new RegExp(`\`symbol\`: .., ${symbol}`));
    await expectBars(text, { symbol: symbol.toLowerCase() }, OTHER);
    expect((await readChoices(text)).symbols).toContain(symbol);
    await expectRefusal(readSeries(text, { symbol: 'CC' }), 'INVALID_OPTION', /no symbol "CC".*one of/);
  });

  test("a symbol's open comes with its close", async () => {
    for (const options of [{ symbol: 'BB' }, { column: 'BB' }, { column: 'Close BB' }])
      expect((await readSeries(levels, options)).open![0]).toBe(OTHER[0].open);
  });

  test('a wide file asks for `column`, and all skips the counter', async () => {
    await expectRefusal(readSeries(wide), 'AMBIGUOUS_INPUT', /`column`.*: AA, BB\./);
    expect(await readChoices(wide)).toEqual({ columns: ['AA', 'BB'], symbols: [] });
    expect((await readColumns(wide, 'all')).map(({ column }) => column)).toEqual(['AA', 'BB']);
    expect(await readColumns(wide, ['CC', '4'])).toMatchObject([
      { error: { code: 'MISSING_COLUMN' } },
      { series: { input: { column: 'BB' } } },
    ]);
  });

  test('symbols that look like the names of roles are series like any other', async () => {
    const symbols = ['AAPL', 'DD', 'COIN', 'LOW', 'BV', 'SPOT', 'ORA'];
    const text = lines(
      `date,${symbols}`,
      (b, i) => `${b.iso},${symbols.map((_, at) => (at ? OTHER[i] : b).close)}`,
    );
    await expectRefusal(readSeries(text), 'AMBIGUOUS_INPUT', /`column`/);
    expect(await readColumns(text, 'all')).toMatchObject(
      symbols.map((column) => ({ column, series: { prices: expect.anything() } })),
    );
    expect(Object.keys(await expectBars(text, { column: 'AAPL' }))).toEqual([
      'time',
      'prices',
      'periodsPerYear',
      'input',
    ]);
  });

  test('series side by side keep their own dates', async () => {
    const later = makeBars(40, { seed: 3, start: Date.UTC(2022, 0, 3) });
    const text = lines('Date,AA,Date,BB', (b, i) => `${b.iso},${b.close},${later[i].iso},${later[i].close}`);
    await expectBars(text, { column: 'BB' }, later);
  });

  test('many repeats with nothing to tell them apart are refused', () =>
    expectRefusal(
      readSeries(long.replace(/,(?:AA|BB|ticker)/g, '')),
      'AMBIGUOUS_INPUT',
      /repeats 2021-01-04.*`symbol`/,
    ));

  test('a renamed symbol is one series, but another instrument is not', async () => {
    const text = (then: typeof BARS) =>
      lines('date,symbol,close', (b, i) =>
        i < 20 ? `${b.iso},AA,${b.close}` : `${b.iso},BB,${then[i].close}`,
      );
    expect((await expectBars(text(BARS))).input.notes.join()).toMatch(/changes over time \(AA, BB\)/);
    await expectRefusal(readSeries(text(OTHER)), 'AMBIGUOUS_INPUT', /`symbol`/);
  });
});

describe('returns, measures and regressors', () => {
  const change = (index: number) => (index % 3 ? 0.5 : -0.75);

  test('returns are known by name, by flag or by their signs', async () => {
    const text = (name: string) => lines(name, (_, i) => change(i));
    expect((await readSeries(text('return_pct'))).returns![0]).toBe(-0.75);
    expect(await notesOf(text('x'))).toMatch(/read as returns/);
    expect((await readSeries(text('close'), { returns: true })).units).toBe('percent');
    await expectRefusal(readSeries(text('close')), 'INVALID_DATA', /line 2.*`returns`/s);
  });

  test('a percent sign settles the units of even the smallest returns', async () => {
    const series = await readSeries(lines('date,return', (b, i) => `${b.iso},${change(i) / 100}%`));
    expect(series).toMatchObject({ units: 'percent', input: { notes: [] } });
  });

  test('`rv` names the measure, with or without prices', async () => {
    expect(
      (
        await expectBars(
          lines('date,close,rv5', (b) => `${b.iso},${b.close},0.0001`),
          { rv: 'rv5' },
        )
      ).rv![0],
    ).toBe(1e-4);
    const alone = await readSeries(
      lines('date,rv5,other', (b) => `${b.iso},0.0001,${b.close}`),
      { rv: 'rv5' },
    );
    expect([alone.prices, alone.rv![0]]).toEqual([undefined, 1e-4]);
  });

  test('a regressor follows its rows, and may have no gap', async () => {
    const text = lines(
      'date,close,x',
      (b) => `${b.iso},${b.close},${b === BARS[0] ? '' : b.open}`,
      BARS.toReversed(),
    );
    await expectRefusal(
      readSeries(text, { regressors: ['x'] }),
      'INVALID_DATA',
      /line 41: the regressor "x"/,
    );
    expect((await readSeries(text, { regressors: ['x'], from: BARS[1].iso })).regressors!.x[0]).toBe(
      BARS[1].open,
    );
  });

  test('a day with little coverage is folded into the next', async () => {
    const series = await readSeries(`time,open,high,low,close,ticks,coverage,rv,rq
      2021-01-07,10,11,9,10,900,1,0.004,1
      2021-01-08,10,11,9,10,900,1,0.004,1
      2021-01-10,12,13,11.5,12,90,0.125,0.001,0.5
      2021-01-11,12.1,12.5,10,11,900,1,0.004,2
      2021-01-12,11,12,10,11,900,1,0.004,1
      2021-01-17,11,12,10,11,90,0.125,0.001,1`);
    const monday = ['open', 'high', 'low', 'prices', 'rv', 'rq'].map((name) => series[name][2]);
    expect(monday).toEqual([12, 13, 10, 11, 0.005, (0.5 / 0.125 + 2) * 1.125]);
    expect(series.input).toMatchObject({ observations: 4, last: { time: '2021-01-12' } });
    expect(series.input.notes.join()).toMatch(/Folded 1 day.*Left out 1 day at the end/);
  });
});

describe('refusals name the cause and the remedy', () => {
  test.each([
    [' \n', 'UNREADABLE_FILE', /^a.csv is empty\. Export/],
    ['date,close\n', 'TOO_FEW_ROWS', /no rows of data/],
    [
      lines('date,volume', (b) => `${b.iso},${b.volume}`),
      'MISSING_COLUMN',
      /no price column.*`column`: volume/,
    ],
    [lines('date,name', (b) => `${b.iso},abc`), 'MISSING_COLUMN', /no price column/],
    [
      withLine(5, price('-3.5')),
      'INVALID_DATA',
      /^a.csv line 5: the price on 2021-01-07 is -3.5.*`from: 2021-01-08`/s,
    ],
    [
      lines('date,close', (b) => `${b.iso},${b.close.toFixed(2).replace('.', ',')}`),
      'INVALID_DATA',
      /3 cells where 2.*quotes/,
    ],
    [
      lines('date,close', (b) => `day ${b.d} of month ${b.m},${b.close}`),
      'INVALID_DATA',
      /not a date.*YYYY-MM-DD/,
    ],
    [
      lines('date,close', (b) => `Jan ${b.d},${b.close}`, BARS.slice(0, 15)),
      'AMBIGUOUS_INPUT',
      /has no year/,
    ],
    ['<!DOCTYPE html><html>Too many requests</html>', 'UNREADABLE_FILE', /web page/],
    ['{"error": "Bad key"}', 'UNREADABLE_FILE', /no list of prices.*Bad key/],
    ['data/prices.csv', 'UNREADABLE_FILE', /Pass that file's content/],
  ])('case %#', (text, code, message) => expectRefusal(readSeries(text, { name: 'a.csv' }), code, message));

  test('`from` and `to` include their days, and apply before any check', async () => {
    await expectBars(withLine(5, price('-3.5')), { from: '2021-01-08', to: '2021-01' }, BARS.slice(4, 20));
    await expectRefusal(
      readSeries(PLAIN, { from: '2022' }),
      'TOO_FEW_ROWS',
      /run from 2021-01-04 to 2021-02-26/,
    );
    await expectRefusal(
      readSeries(PLAIN, { to: '01/02/2021' }),
      'INVALID_OPTION',
      /`to` .* more than one date/,
    );
    await expectRefusal(readSeries('1\n2\n3.5', { to: '2021' }), 'INVALID_OPTION', /has no dates/);
  });

  test('an unknown column or encoding', async () => {
    await expectRefusal(readSeries(PLAIN, { column: 'clse' }), 'MISSING_COLUMN', /Did you mean close/);
    await expectRefusal(
      readSeries(PLAIN, { encoding: 'klingon' }),
      'INVALID_OPTION',
      /no encoding "klingon"/,
    );
  });
});
