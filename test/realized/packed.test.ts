/** Text in zstd, and folders of packed files. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readSeries, realized } from '../../ts/index.js';
import { scratchFolder } from '../support/cli.js';
import { expectRefusal } from '../support/expect.js';
import { chunked, tradesCsv, walk } from './support.js';

const packed = (name: string) => readFileSync(`test/fixtures/zstd/${name}`);
const ALL = { symbol: 'all' };

/** A frame of blocks that are stored as they are (RFC 8878), with a window of 1 MB unless it is given. */
function zstdFrame(content: string, window = 10): Buffer {
  const [bytes, blocks] = [Buffer.from(content), [Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0, window << 3])]];
  for (let at = 0; at < bytes.length; at += 2 ** 17) {
    const [block, header] = [bytes.subarray(at, at + 2 ** 17), Buffer.alloc(3)];
    header.writeUIntLE(8 * block.length + Number(at + 2 ** 17 >= bytes.length), 0, 3);
    blocks.push(header, block);
  }
  return Buffer.concat(blocks);
}

test.each(readdirSync('test/fixtures/zstd').filter((name) => name.includes('.csv')))(
  '%s gives the rows of its text, whole and as a stream',
  async (name) => {
    const { periods } = await realized('test/fixtures/parquet/quotes.csv', ALL);
    expect((await realized(packed(name), ALL)).periods).toEqual(periods);
    expect((await realized(chunked(packed(name), [1, 3, 9, 500, 4000]), ALL)).periods).toEqual(periods);
  },
);

test('a price file may be in zstd too', async () => {
  const { prices } = await readSeries(
    zstdFrame('date,close\n2024-01-02,10\n2024-01-03,11\n2024-01-04,12.5\n'),
  );
  expect(Array.from(prices!)).toEqual([10, 11, 12.5]);
});

test('zstd that is cut short, fails its checksum or cannot be read here is refused', async () => {
  const sound = packed('level3.csv.zst');
  for (const bytes of [
    sound.subarray(0, -1),
    sound.with(-1, sound.at(-1)! ^ 1),
    Buffer.concat([sound, sound.subarray(0, 3)]),
  ])
    await expectRefusal(realized(bytes, ALL), 'UNREADABLE_FILE', /cut short or damaged/);
  await expectRefusal(
    realized(zstdFrame('time,price\n', 21)),
    'UNREADABLE_FILE',
    /window of more than 128 MB/,
  );
  await expectRefusal(
    realized(zstdFrame('DBN\x02\x64\0\0\0GLBX.MDP3')),
    'UNREADABLE_FILE',
    /Databento's binary.*CSV/,
  );
});

test('a folder of packed files gives the rows of their text, on any number of threads', async () => {
  const [trades, folder] = [walk(900_000, 500), scratchFolder()];
  const cuts = [0, 500_000, 500_010, 700_000, 820_000, 900_000];
  const files = cuts.slice(1).map((end, at) => {
    const text = tradesCsv(trades.slice(cuts[at], end));
    return at % 2 === 0 ? zstdFrame(text) : gzipSync(text, { level: 1 });
  });
  files.forEach((bytes, at) => writeFileSync(join(folder, `${9 - at}.packed`), bytes));
  const { periods } = await realized(tradesCsv(trades));
  for (const threads of [1, 2]) expect((await realized(folder, { threads })).periods).toEqual(periods);

  // Damage in a file that is read ahead waits for its turn.
  writeFileSync(join(folder, '6.packed'), files[3].subarray(0, -1000));
  await expectRefusal(realized(folder), 'UNREADABLE_FILE', /6.packed line \d+: the archive is cut short/);
});
