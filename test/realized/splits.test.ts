/** The splits of a cluster job, and partials that read one source differently. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { realized } from '../../ts/index.js';
import { fromArray } from '../../ts/input/formats/bytes.js';
import { planSplits, sumSplit } from '../../ts/realized/splits.js';
import { expectRefusal } from '../support/expect.js';
import { tradesCsv, walk } from './support.js';

const TRADES = walk(6000, 60_000);
/** Without its header, the second column would pass for the price. */
const lineOf = ([time, price]: number[], at: number) => `${time},${(50 + at / 1e4).toFixed(4)},${price}\n`;
const [HEADER, LINES] = ['time,vwap,price\n', TRADES.map(lineOf)];

async function expectOnePass(
  files: Record<string, string | Uint8Array>,
  count: number,
  options = {},
  least = 4,
) {
  const sources = Object.entries(files).map(([name, content]) => ({
    bytes: fromArray(name, Buffer.from(content)),
    found: true,
  }));
  const splits = JSON.parse(JSON.stringify(await planSplits(sources, options, { least, bytes: 2 ** 27 })));
  const partials = [];
  for (const split of splits)
    partials.push(
      await sumSplit(
        sources.filter(({ bytes }) => split.sources.includes(bytes.name)),
        options,
        split,
      ),
    );
  const named = Object.entries(files).flatMap(([name, content]) =>
    name.endsWith('CHECKSUM') ? [] : { name, content },
  );
  const [merged, whole] = [
    await realized(partials.reverse(), { merge: true }),
    await realized(named, options),
  ];
  expect(splits).toHaveLength(count);
  expect([merged.periods, merged.covariance, merged.input.reasons]).toEqual([
    whole.periods,
    whole.covariance,
    whole.input.reasons,
  ]);
  return merged;
}

test('every split of a text has the layout of its start, below a title and above a footer', async () => {
  const { input } = await expectOnePass(
    { 'a.csv': `Trades of 2024, 2 January\n${HEADER}${LINES.join('')}End of report\n` },
    4,
  );
  expect(input.last.price).toBe(TRADES.at(-1)![1]);
  expect(input.notes.join()).toMatch(
    /before the ticks[^]*after the ticks|after the ticks[^]*before the ticks/,
  );
});

test('no split starts inside quotes', async () => {
  const lines = TRADES.map(([time, price]) => `${time},${price},"see\n${time},1,x\nabove"\n`);
  const spaced = lines.map((line, at) => (at % 50 < 2 ? `${TRADES[at]},plain\n` : line));
  await expectOnePass({ 'a.csv': `time,price,remark\n${spaced.join('')}` }, 9, {}, 9);
});

test('Parquet is split by row group', async () => {
  await expectOnePass(
    { 'a.parquet': readFileSync('test/fixtures/parquet/polars.zstd.parquet') },
    2,
    { covariance: true },
    2,
  );
  await expectOnePass(
    { 'a.parquet': readFileSync('test/fixtures/parquet/pyarrow-dictionary.brotli.parquet') },
    2,
    { symbol: 'AB' },
  );
});

test('what cannot be cut is read whole, and small files share a split', async () => {
  const part = (at: number) => tradesCsv(TRADES.slice(1000 * at, 1000 * at + 1000));
  const files = {
    'utf16.csv': Buffer.from(`\ufeff${part(0)}`, 'utf16le'),
    'a.zip': zipSync({ 'b.csv': Buffer.from(part(1)), 'd.csv': Buffer.from(part(3)) }),
    'a.zip.CHECKSUM': 'c0ffee  a.zip\n',
    'c.csv': part(2),
    'e.gz': gzipSync(part(4)),
    'newest.csv': tradesCsv(TRADES.slice(5000).reverse()),
  };
  await expectOnePass(files, 4, {}, 2);
});

test('the order of dates is settled over all files', async () => {
  const day = (date: string) =>
    `time,price\n${date} 10:00:00,10\n${date} 10:05:00,11\n${date} 10:10:00,10.5\n`;
  const { periods } = await expectOnePass(
    { 'a.csv': day('05/12/2012'), 'b.csv': day('05/13/2012') },
    1,
    {},
    1,
  );
  expect(periods.map(({ time }) => time)).toEqual(['2012-05-12', '2012-05-13']);
});

test('the merge refuses partials that read one source differently', async () => {
  const [early, late] = [LINES.slice(0, 3000).join(''), LINES.slice(3000).join('')];
  const merge = async (...parts: [string, object][]) =>
    realized(
      await Promise.all(parts.map(([text, options]) => realized(text, { ...options, partial: true }))),
      { merge: true },
    );
  const columns = /differently: .* the price from "price", and .* the price from "vwap"/;
  await expectRefusal(merge([HEADER + early, {}], [late, {}]), 'AMBIGUOUS_INPUT', columns);
  await expectRefusal(
    merge([HEADER + early, { name: 'a (split 0)' }], [late, { name: 'a (split 1)' }]),
    'AMBIGUOUS_INPUT',
    columns,
  );
  await expectRefusal(
    merge([HEADER + early, { name: 'a' }], [HEADER + late, { name: 'b', priceColumn: 'vwap' }]),
    'AMBIGUOUS_INPUT',
    columns,
  );
  expect((await merge([HEADER + early, {}], [late, { priceColumn: 3 }])).periods).toEqual(
    (await realized(tradesCsv(TRADES))).periods,
  );

  const local = (day: number) => `time,price\n2024-01-0${day} 10:00:00,10\n2024-01-0${day} 10:05:00,11\n`;
  const inZones = (name: string) =>
    merge([local(2), { name: 'a' }], [local(4), { name, inputTz: 'Asia/Tokyo' }]);
  await expectRefusal(
    inZones('a'),
    'AMBIGUOUS_INPUT',
    /read a differently: .* the zone as UTC, and .* the zone as Asia\/Tokyo/,
  );
  expect((await inZones('b')).periods).toHaveLength(2);
});
