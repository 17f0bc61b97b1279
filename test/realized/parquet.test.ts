/** Parquet from other programs, in every encoding and codec, beside the same quotes as CSV. */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { call } from '../../ts/engine/call.js';
import { realized, type RealizedOptions } from '../../ts/index.js';
import { fromArray } from '../../ts/input/formats/bytes.js';
import { feedsOf } from '../../ts/input/ticks/feeds.js';
import { rulesOf, settingsOf } from '../../ts/realized/options.js';
import { resultOf } from '../../ts/realized/result.js';
import { Summary, unpackParts } from '../../ts/realized/summary.js';
import { scratchFolder } from '../support/cli.js';
import { expectRefusal } from '../support/expect.js';

const FOLDER = 'test/fixtures/parquet';
const FILES = readdirSync(FOLDER).filter((name) => name.endsWith('.parquet'));
const fixture = (name: string) => join(FOLDER, name);

async function found(source: string | Uint8Array, options: RealizedOptions) {
  const { periods, input } = await realized(source, {
    sample: 'tick',
    period: '6h',
    ...options,
    partial: false,
  });
  return { periods, input: { ...input, notes: [] } };
}

describe.each([{ symbol: 'all' }, { symbol: 'ABC.D' }, { symbol: 'ABC 240119C00150000' }])(
  'with %j',
  async (options) => {
    const expected = await found(fixture('quotes.csv'), options);

    test.each(FILES)('%s gives the rows of the CSV, from its path and from its bytes', async (name) => {
      expect(expected.periods.length).toBeGreaterThan(7);
      expect(await found(fixture(name), options)).toEqual(expected);
      expect(await found(readFileSync(fixture(name)), options)).toEqual(expected);
    });
  },
);

test.each(FILES)('%s is decoded by the core, unless it is in Brotli', async (name) => {
  const bytes = fromArray(name, readFileSync(fixture(name)));
  const [feed] = await feedsOf([{ bytes }], {
    symbol: 'all',
    sample: '5m',
    maxGap: '4h',
    seed: 1,
    notes: new Set(),
  });
  const inputs = [];
  for await (const { input } of feed.jobs({ bytes: 0, stretch: 1 })) inputs.push(...Object.keys(input));
  expect([...new Set(inputs)]).toEqual([name.includes('brotli') ? 'columns' : 'parquet']);
});

test.each(FILES)('%s with no symbol chosen is refused at the row of its second one', async (name) => {
  const symbols = readFileSync(fixture('quotes.csv'), 'utf8')
    .split('\n')
    .slice(1)
    .map((line) => line.split(',')[1]);
  const row = symbols.findIndex((symbol) => symbol !== symbols[0]);
  const message = new RegExp(`row ${row + 1}: the symbol "${symbols[row]}" follows "${symbols[0]}"`);
  await expectRefusal(realized(fixture(name)), 'AMBIGUOUS_INPUT', message);
});

test('a row group that is cut into scans gives each row once', async () => {
  const settings = settingsOf({ sample: 'tick', period: '6h' });
  const [rules, context] = [await rulesOf(settings), { seed: 1 }];
  const expected = await found(fixture('quotes.csv'), { symbol: 'all' });
  for (const name of FILES.filter((file) => !file.includes('brotli'))) {
    const bytes = { ...fromArray(name, readFileSync(fixture(name))), path: fixture(name) };
    const [feed] = await feedsOf([{ bytes }], { symbol: 'all', ...settings, ...context, notes: new Set() });
    const summary = new Summary(rules, context, true);
    let scans = 0;
    for await (const { input } of feed.jobs({ bytes: 0, stretch: 130 / 2 ** 20 })) {
      const scan = await call('ticks.scan', [rules, feed.clock, input]);
      await summary.add({
        ...scan,
        parts: unpackParts(scan.parts, scan.symbols.length),
        originOf: () => feed,
      });
      scans++;
    }
    const summed = {
      ...(await summary.finish()),
      settings,
      about: {},
      bySymbol: true,
      notes: [],
      readings: [],
    };
    expect(scans, name).toBeGreaterThan(4);
    expect((await resultOf(summed, name, context)).periods, name).toEqual(expected.periods);
  }
});

test('a page that fails its checksum, and a file that is cut short, are refused', async () => {
  const [sound, path] = [
    readFileSync(fixture('pyarrow-dictionary.snappy.parquet')),
    join(scratchFolder(), 'ticks.parquet'),
  ];
  writeFileSync(path, sound.with(200, sound[200] ^ 1));
  await expectRefusal(
    realized(path, { symbol: 'all' }),
    'UNREADABLE_FILE',
    /ticks.parquet.*damaged.*fails its checksum/,
  );
  await expectRefusal(
    realized(sound.subarray(0, -100)),
    'UNREADABLE_FILE',
    /damaged or unusual Parquet file/,
  );
});
