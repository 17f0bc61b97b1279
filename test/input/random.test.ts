import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readChoices, readColumns, readSeries, VolcastError } from '../../ts/index.js';
import { seeded } from '../support/random.js';
import { type Bar, BARS, lines, makeBars } from './samples.js';
import { sheetOf, workbook } from './workbook.js';

/** Raise it for a longer search. */
const EFFORT = Number(process.env.FUZZ_EFFORT ?? 1);
const month = ({ time }: Bar) => new Date(time).toUTCString().slice(8, 11);

const DATES: ((bar: Bar) => unknown)[] = [
  (b) => b.iso,
  (b) => `${b.y}/${+b.m}/${+b.d}`,
  (b) => `${b.y}${b.m}${b.d}`,
  (b) => `${b.d}/${b.m}/${b.y}`,
  (b) => `${+b.m}/${+b.d}/${b.y}`,
  (b) => `${b.d}.${b.m}.${b.y.slice(2)}`,
  (b) => `${b.m}-${b.d}-${b.y.slice(2)}`,
  (b) => `${b.d}-${month(b)}-${b.y.slice(2)}`,
  (b) => `${month(b)} ${+b.d}, ${b.y}`,
  (b) => `${b.iso}T00:00:00+05:30`,
  (b) => `${b.d}/${b.m}/${b.y} 4:00 PM`,
  (b) => b.time / 1000,
  (b) => b.time,
  (b) => b.time / 86_400_000 + 25_569,
];
const HEADERS = [
  ['Date', 'Open', 'High', 'Low', 'Close', 'Volume'],
  ['<DATE>', '<OPEN>', '<HIGH>', '<LOW>', '<CLOSE>', '<VOL>'],
  ['Datum', 'Eröffnung', 'Hoch', 'Tief', 'Schluss', 'Umsatz'],
  ['日付', '始値', '高値', '安値', '終値', '出来高'],
];
const ENCODERS = [
  (text: string) => text,
  (text: string) => Buffer.from(`\ufeff${text}`),
  (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text: string) => Buffer.from(text, 'utf16le').swap16(),
  (text: string) => gzipSync(text),
];

const dialects = fc.record({
  seed: fc.nat(),
  length: fc.integer({ min: 5, max: 150 }),
  day: fc.integer({ min: 4000, max: 20_000 }),
  level: fc.constantFrom(30, 995, 25_000, 1_200_000),
  date: fc.nat(DATES.length - 1),
  header: fc.option(fc.constantFrom(...HEADERS)),
  order: fc.constantFrom([0, 1, 2, 3, 4, 5], [0, 4], [0, 4, 1, 2, 3], [5, 4, 3, 2, 1, 0]),
  separator: fc.constantFrom(',', ';', '\t', '|', ', '),
  marks: fc.constantFrom(['.', ''], ['.', ','], ['.', "'"], [',', ''], [',', '.'], [',', '\u00a0']),
  decimals: fc.constantFrom(2, 3, 4),
  currency: fc.constantFrom('', '', '$', 'R$ '),
  quoteAll: fc.boolean(),
  newestFirst: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  title: fc.constantFrom([], ['Our export, daily', ''], ['Exported 2024-05-06', 'Rows: 12']),
  footer: fc.constantFrom([], ['', 'Source: our own']),
  missing: fc.constantFrom('', 'null', '.', '#N/A', '-'),
  encoder: fc.nat(ENCODERS.length - 1),
});
type Dialect = typeof dialects extends fc.Arbitrary<infer Value> ? Value : never;

/** The third bar is written as missing. */
function write(bars: Bar[], dialect: Dialect) {
  const { marks, separator } = dialect;
  const number = (value: number, decimals = dialect.decimals) => {
    const [whole, fraction] = value.toFixed(decimals).split('.');
    return whole.replace(/\B(?=(\d{3})+$)/g, marks[1]) + (fraction ? marks[0] + fraction : '');
  };
  const quote = (cell: string) => (dialect.quoteAll || cell.includes(separator[0]) ? `"${cell}"` : cell);
  const line = (cells: string[]) => dialect.order.map((at) => quote(cells[at])).join(separator);
  const rows = bars.map((bar, index) => {
    const prices = [bar.open, bar.high, bar.low, bar.close].map((value) =>
      index === 2 ? dialect.missing : dialect.currency + number(value),
    );
    return line([String(DATES[dialect.date](bar)), ...prices, number(bar.volume, 0)]);
  });
  if (dialect.newestFirst) rows.reverse();
  const header = dialect.header ? [line(dialect.header)] : [];
  return [...dialect.title, ...header, ...rows, ...dialect.footer].join(dialect.lineEnd);
}

test('a series in a random dialect reads back the same, or is refused with the option that settles it', async () => {
  const runs = 300 * EFFORT;
  let refused = 0;
  const property = fc.asyncProperty(dialects, async (dialect) => {
    const bars = makeBars(dialect.length, { ...dialect, start: dialect.day * 86_400_000 });
    const text = write(bars, dialect);
    const result = await readSeries(ENCODERS[dialect.encoder](text)).catch((error) => error);
    if (result instanceof Error) {
      refused++;
      expect(result.message, text.slice(0, 400)).toMatch(/`(?:decimal|dateOrder|column)`/);
      return;
    }
    const kept = bars.toSpliced(2, 1);
    const context = `${text.slice(0, 400)}\n${result.input.notes.join('\n')}`;
    expect(Array.from(result.time ?? []), context).toEqual(kept.map(({ time }) => time));
    // Where nothing settles 12,345 the likelier reading is taken, and the note must say so.
    const assumed = result.input.notes.some((note) => note.includes('`decimal`')) && dialect.decimals === 3;
    const scale = assumed && result.prices[0] > 500 * kept[0].close ? 1000 : 1;
    if (scale > 1) refused++;
    expect(Array.from(result.prices), context).toEqual(kept.map(({ close }) => +(close * scale).toFixed(2)));
  });
  await fc.assert(property, { seed: 10, numRuns: runs });
  expect(refused).toBeLessThan(0.1 * runs);
});

test('damaged files of every format give a sound series or a VolcastError', async () => {
  const { uniform } = seeded(10);
  const below = (count: number) => Math.floor(uniform() * count);
  const folder = 'test/fixtures/read';
  const originals = [
    ...readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`)),
    ...fc
      .sample(dialects, { seed: 1, numRuns: 20 })
      .map((dialect) => Buffer.from(write(BARS.slice(0, 12), dialect))),
    Buffer.from(
      lines('time,symbol,close,coverage,rv', (b, i) => `${b.time},A,${b.close},${i % 6 ? 1 : 0.1},0.001`),
    ),
  ];
  const tokens = [
    '"',
    ',',
    ';',
    '\n',
    '\0',
    '-',
    '1e308',
    '1e-320',
    '9'.repeat(25),
    '[',
    '{',
    '}',
    'null',
    '<',
    '/>',
    ':',
    ' ',
    '__proto__',
  ];
  const damage = (original: Buffer): Buffer => {
    let bytes = Buffer.from(original);
    for (let edits = 1 + below(4); edits > 0; edits--) {
      const [at, other] = [below(bytes.length), below(bytes.length)];
      const pieces = [
        Buffer.of(below(256)),
        Buffer.from(tokens[below(tokens.length)]),
        bytes.subarray(other, other + below(60)),
      ];
      const piece = pieces[below(3)];
      const resume = [at, at + piece.length, at + piece.length, at + below(80), bytes.length][below(5)];
      bytes = Buffer.concat([bytes.subarray(0, at), piece, bytes.subarray(resume)]);
    }
    return bytes;
  };

  const outcomes = { read: 0, refused: 0 };
  for (let run = 0; run < 1000 * EFFORT; run++) {
    const sheet = () => workbook({ A: damage(Buffer.from(sheetOf(BARS.slice(0, 9)))).toString() });
    const bytes = run % 10 === 0 ? sheet() : damage(originals[below(originals.length)]);
    try {
      if (run % 7 === 0) await Promise.all([readChoices(bytes), readColumns(bytes, 'all')]);
      const { input, prices = [] } = await readSeries(bytes);
      expect(
        Array.from(prices).every((price) => price > 0 && price < Infinity) && input.observations > 0,
      ).toBe(true);
      outcomes.read++;
    } catch (error) {
      if (!(error instanceof VolcastError)) throw error;
      outcomes.refused++;
    }
  }
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(200);
});
