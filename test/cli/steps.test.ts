/** `forecast --out`, held to the JSON of the same run. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, volcast } from '../support/cli.js';
import { SP500_FILE } from '../support/data.js';

const RECENT = [SP500_FILE, '--from', '2017-01-01'];
const VOLATILITY = 'step,time,variance,volatility,annualized';

/** A run's JSON, and its CSV as a header and as records of text. */
function written(args: string[], input?: string) {
  const path = join(scratchFolder(), 'steps.csv');
  const { status, stdout } = volcast(['forecast', ...args, '--json', '--out', path], input);
  const [header, ...lines] = readFileSync(path, 'utf8').trimEnd().split('\n');
  const rows = lines.map((line) => {
    const cells = line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/).map((cell) => cell.replace(/^"|"$/g, ''));
    return Object.fromEntries(header.split(',').map((name, j) => [name, cells[j]]));
  });
  return { status, stdout, json: JSON.parse(stdout), header, rows };
}

const asText = (step: object) =>
  Object.fromEntries(Object.entries(step).map(([name, value]) => [name, String(value)]));

test.for([
  [['--model', 'ewma'], `${VOLATILITY},warnings`],
  [['--model', 'gjr', '--bands', '0.9'], `${VOLATILITY},lower,upper,mean,warnings`],
  [['--model', 'random-walk'], 'step,time,value,lower,upper,warnings'],
] as const)('%j has the fields of the JSON to the last digit, and prints the same', ([flags, expected]) => {
  const { header, rows, json, stdout } = written([...RECENT, ...flags]);
  expect(header).toBe(expected);
  expect(rows).toEqual(json.forecast.map((step: object) => ({ ...asText(step), warnings: '' })));
  expect(stdout).toBe(volcast(['forecast', ...RECENT, ...flags, '--json']).stdout);
});

test('each regime has a column', () => {
  const { rows, json } = written([...RECENT, '--model', 'ms-garch']);
  expect([rows[9].regimes_1, rows[9].regimes_2].map(Number)).toEqual(json.forecast[9].regimes);
});

test('each quantile has two columns, named by its level', () => {
  const { rows, json } = written([...RECENT, '--model', 'quantile-forest', '--horizon', '2']);
  const quantiles = [0.05, 0.5, 0.95].map((level) => ({
    level,
    variance: Number(rows[1][`quantiles_${level}_variance`]),
    volatility: Number(rows[1][`quantiles_${level}_volatility`]),
  }));
  expect(quantiles).toEqual(json.forecast[1].quantiles);
});

test('an event and a warning are on their own steps alone', () => {
  const events = join(scratchFolder(), 'events.csv');
  writeFileSync(events, 'date\n2019-10-23\n2020-01-22\n2020-04-22\n');
  const marked = written([...RECENT, '--events', events]).rows.filter(({ event }) => event !== '');
  expect(marked).toMatchObject([{ time: '2020-04-22', event: 'true' }]);

  // This variance grows by omega in each step, without end.
  const { rows } = written([
    ...RECENT,
    '--model',
    'igarch:fixed.omega=0.00002,fixed.alpha1=0.3',
    '--horizon',
    '5000',
  ]);
  // The first step is sound, but a reader of its row must know that the forecast is not.
  expect([rows[0].warnings, rows[4999].warnings]).toEqual(['IMPLAUSIBLE', 'IMPLAUSIBLE']);
});

test.for(['--column', '--symbol'])('%s all names each series, and one that failed keeps a line', (flag) => {
  const days = readFileSync(SP500_FILE, 'utf8')
    .trim()
    .split('\n')
    .slice(-200)
    .map((line) => line.split(','));
  const wide = days.map(([date, open, , , close], i) => [date, i > 196 ? open : '', open, close]);
  const long = wide.flatMap(([date, ...prices]) =>
    prices.flatMap((price, j) => (price ? `${date},${['AAA', 'BBB', 'CCC'][j]},${price}` : [])),
  );
  const text = (flag === '--column' ? ['date,AAA,BBB,CCC', ...wide] : ['date,symbol,close', ...long]).join(
    '\n',
  );
  const { status, header, rows, json } = written(
    ['-', flag, 'all', '--model', 'ewma', '--horizon', '2'],
    text,
  );
  expect([status, header]).toEqual([2, `series,${VOLATILITY},warnings,error_code,error_message`]);
  expect(rows).toHaveLength(5);
  const own = (name: string) => rows.filter(({ series }) => series === name);
  expect(own('AAA')).toMatchObject([
    {
      step: '',
      variance: '',
      error_code: 'TOO_FEW_ROWS',
      error_message: expect.stringContaining('at least'),
    },
  ]);
  for (const name of ['BBB', 'CCC']) {
    const { forecast } = json.series.find(({ input }) => (input.symbol ?? input.column) === name);
    expect(own(name)).toMatchObject(forecast.map((step: object) => ({ ...asText(step), error_code: '' })));
  }
});

test('a run that fails leaves the old file as it was', () => {
  const path = join(scratchFolder(), 'steps.csv');
  writeFileSync(path, 'old');
  expect(volcast(['forecast', '-', '--out', path], 'close\n1\n2\n').status).toBe(2);
  expect(readFileSync(path, 'utf8')).toBe('old');
});

test('a series that ends early, and a column of volume, carry a warning on every row', () => {
  const days = readFileSync(SP500_FILE, 'utf8').trim().split('\n').slice(-200);
  const wide = days
    .map((line) => line.split(','))
    .map(([date, open, , , close], i) => [date, close, i < 150 ? open : '', open]);
  const { rows } = written(
    ['-', '--column', 'all', '--model', 'ewma', '--horizon', '1'],
    ['date,AAA,BBB,Volume', ...wide].join('\n'),
  );
  expect(rows.map(({ warnings }) => warnings)).toEqual(['', 'STALE_PRICES', 'UNITS']);
});
