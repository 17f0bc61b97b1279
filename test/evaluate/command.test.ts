import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { compare } from '../../ts/index.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { sp500, SP500_FILE } from '../support/data.js';

test('with no options it prints a league table and ends on a sentence', () => {
  const { status, stdout } = volcast(['compare', SP500_FILE, '--from', '2017-01-01']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/22 steps ahead.*\n.*Model +QLIKE/);
  expect(stdout.trim().split('\n\n').at(-1)).toMatch(/forecast best 1.*\.$/s);
});

test('the JSON and the CSV hold what the function returns, at full precision', async () => {
  const out = join(scratchFolder(), 'out.csv');
  const models = ['ewma', 'har:method=wls,leverage=true'] as const;
  const flags = [
    '--horizons',
    '1,5',
    '--test',
    '30',
    '--window',
    '500',
    '--against',
    models[1],
    '--forecasts',
    out,
  ];
  const json = volcastJson([
    'compare',
    SP500_FILE,
    ...models.flatMap((model) => ['--model', model]),
    ...flags,
  ]);
  const table = await compare(models, await sp500(), {
    horizons: [1, 5],
    test: 30,
    window: 500,
    against: models[1],
  });
  expect(Object.keys(json)[0]).toBe('input');
  expect(json.results).toEqual(table.results.map((result) => ({ ...result, seconds: expect.any(Number) })));
  expect(json.results[0].dm.against).toBe(models[1]);

  const lines = readFileSync(out, 'utf8').trim().split('\n');
  const { forecast, actual } = table.forecasts.at(-1)!;
  expect(lines).toHaveLength(1 + 2 * (30 + 26));
  expect(lines[0]).toBe('model,origin,horizon,forecast,actual');
  expect(lines.at(-1)).toBe(`"${models[1]}",2020-04-09,5,${forecast},${actual}`);
});

test('a request that cannot work exits with 2 and writes nothing', () => {
  const folder = scratchFolder();
  const tooLong = volcast(['compare', SP500_FILE, '--test', '9000', '--forecasts', join(folder, 'out.csv')]);
  expect([tooLong.status, tooLong.stdout]).toEqual([2, '']);
  expect(tooLong.stderr).toMatch(/--test is 9,000, and the series has 5,105 rows/);
  const nowhere = volcast(['compare', SP500_FILE, '--forecasts', join(folder, 'no', 'out.csv')]);
  expect([nowhere.status, nowhere.stdout]).toEqual([2, '']);
  expect(readdirSync(folder)).toEqual([]);
});
