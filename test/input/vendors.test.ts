import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { readColumns } from '../../ts/index.js';
import { dataPath, readData, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';

const listing = dataPath('user-files/expected.json');
const entries = existsSync(listing) ? JSON.parse(readFileSync(listing, 'utf8')) : [];
const prices = entries.filter(({ file }) => file.startsWith('prices/'));

testWithData('every export of prices gives its expected reading', async () => {
  expect(prices.length).toBeGreaterThan(20);
  for (const { file, arguments: flags = [], observations, first, last } of prices) {
    const options = flags.length > 0 ? { [flags[0].slice(2)]: flags[1] } : {};
    const { input } = await readData(`user-files/${file}`, options);
    expect([input.observations, input.first.time, input.last.time], file).toEqual([
      observations,
      first.time,
      last.time,
    ]);
    expectClose(input.first.value, first.value, 1e-14, file);
    expectClose(input.last.value, last.value, 1e-14, file);
  }
});

testWithData('every row and column of the tidy data sets is read', async () => {
  const skipped = ['fx-h10.csv', 'wti.csv', 'dow29-returns.csv'];
  for (const folder of ['daily', 'realized', 'realized/panel', 'returns']) {
    for (const name of readdirSync(dataPath(`data/${folder}`))) {
      if (!name.endsWith('.csv') || skipped.includes(name)) continue;
      const [header, ...lines] = readFileSync(dataPath(`data/${folder}/${name}`), 'utf8')
        .trim()
        .split('\n');
      const series = await readData(`data/${folder}/${name}`);
      expect(series.input.observations, name).toBe(lines.length);
      const renamed = {
        date: 'time',
        close: 'prices',
        return: 'returns',
        return_pct: 'returns',
        monday: 'input',
      };
      for (const column of header.split(',')) expect(series, name).toHaveProperty(renamed[column] ?? column);
    }
  }
});

testWithData('gzipped hourly bars keep their times', async () => {
  const { input } = await readData('data/intraday/gbpjpy-1h.csv.gz');
  expect(input.first).toEqual({ time: '2012-11-15T15:00:00Z', value: 128.692 });
});

testWithData('all columns of a wide file are read, but not its dates', async () => {
  const readings = await readColumns(readFileSync(dataPath('data/panels/dow29.csv.gz')), 'all');
  expect(readings).toHaveLength(29);
  for (const reading of readings)
    expect(reading).toMatchObject({ series: { units: 'percent', input: { observations: 2785 } } });
});

testWithData('the negative oil price is refused at its line, unless the sample ends before it', async () => {
  await expectRefusal(
    readData('data/daily/wti.csv', { name: 'wti.csv' }),
    'INVALID_DATA',
    /^wti.csv line 8645: the price on 2020-04-20 is -36.98.*`to: 2020-04-17`.*`from: 2020-04-21`/s,
  );
  expect((await readData('data/daily/wti.csv', { to: '2020-04-17' })).input.last.time).toBe('2020-04-17');
});
