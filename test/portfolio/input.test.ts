/** Panels and books from files, through the library and the command. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fit, forecast, portfolio, readPanel, readPositions } from '../../ts/portfolio.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { dataPath, testWithData } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/expect.js';
import { seeded } from '../support/random.js';
import { changed, dayOf, rowsOf, simulated } from './panels.js';

const PANEL = simulated(3, 400);
const { time, assets } = PANEL;
const NAMES = Object.keys(assets);
const wide = (panel = PANEL) =>
  `date,${NAMES}\n${panel.time.map((day, row) => `${day},${NAMES.map((name) => panel.assets[name].prices[row])}\n`).join('')}`;
const ownFile = (name: string) =>
  `Date,Close\n${time.map((day, row) => `${day},${assets[name].prices[row]}\n`).join('')}`;
const covarianceOf = async (panel) => (await forecast(await fit('ewma', panel))).covariance;

test('a wide file, a long file and a file for each asset are the same panel', async () => {
  const long = `date,symbol,close\n${time.flatMap((day, row) => NAMES.map((name) => `${day},${name},${assets[name].prices[row]}\n`)).join('')}`;
  const each = NAMES.map((name) => ({ name: `prices/${name}.csv`, content: ownFile(name) }));
  for (const source of [wide(), long, each]) {
    const panel = await readPanel(source);
    expect(Object.keys(panel.assets!)).toEqual(NAMES);
    expect(await covarianceOf(panel)).toEqual(await covarianceOf({ time, assets }));
  }
  await expectRefusal(readPanel([wide(), each[1]]), 'AMBIGUOUS_INPUT', /"S1" a second time/);
});

test("two coins beside a stock keep the stock's week", async () => {
  const days = time.map((_, row) => Date.UTC(2001, 0, 1 + row));
  const stock = { time: time.slice(0, 286), prices: assets.S2.prices.slice(0, 286) };
  const model = await fit('ewma', {
    assets: { BTC: { time: days, ...assets.S0 }, LTC: { time: days, ...assets.S1 }, stock },
  });
  expect(model.observations).toBe(285);
  expect(model.periodsPerYear).toBeLessThan(265);
});

testWithData('realized covariances alone are forecast by har', async () => {
  const model = await fit(
    'auto',
    await readPanel(readFileSync(dataPath('data/panels/banks-covariance.csv.gz'))),
  );
  expect(model).toMatchObject({ basis: 'rv', assets: ['BAC', 'C', 'GS', 'JPM', 'WFC'] });
  expect(Object.keys(model.parameters)).toEqual(['day', 'week', 'month']);
});

describe('what cannot be modelled is named', () => {
  test('a position with no prices', () =>
    expectRefusal(
      portfolio(PANEL, { positions: { S0: 1, TSLA: 1 } }),
      'MISSING_COLUMN',
      /no prices of TSLA/,
    ));

  test('a constant column, which is refused if it is held', async () => {
    const panel = changed(PANEL, 'S2', () => 7);
    expect((await fit('auto', panel)).warnings).toContainEqual({
      code: 'ASSETS',
      message: expect.stringMatching(/S2.*never changes/),
    });
    await expectRefusal(
      portfolio(panel, { positions: { S0: 1, S2: 1 } }),
      'MISSING_COLUMN',
      /S2 is held, and it never changes/,
    );
  });

  test('weights in percent', () =>
    expectRefusal(portfolio(PANEL, { weights: { S0: 60, S1: 40 } }), 'INVALID_OPTION', /percent/));

  test('an asset whose prices end after a model was saved', async () => {
    const load = await fit('auto', rowsOf(PANEL, 0, 350));
    const panel = changed(PANEL, 'S1', (price, row) => (row < 380 ? price : NaN));
    await expectRefusal(portfolio(panel, { load }), 'INVALID_DATA', new RegExp(`S1 end at ${time[379]}`));
  });

  test('a holding that was listed a month ago', async () => {
    const { warnings, worstDays } = await portfolio(
      changed(PANEL, 'S1', (price, row) => (row < 370 ? NaN : price)),
    );
    expect(warnings[0].message).toMatch(/S1.*29 returns/);
    expect(Math.max(...worstDays.map(({ rowsAgo }) => rowsAgo))).toBeLessThan(29);
  });

  test('series that never overlap', async () => {
    const [early, late] = [rowsOf(PANEL, 0, 200), rowsOf(PANEL, 200)];
    const panel = {
      assets: { OLD: { time: early.time, ...early.assets.S0 }, NEW: { time: late.time, ...late.assets.S1 } },
    };
    await expectRefusal(fit('auto', panel), 'TOO_FEW_ROWS', /OLD ends at/);
  });

  test('markets that close at different hours', async () => {
    const { normal } = seeded(3);
    const halves = Array.from({ length: 3001 }, normal);
    const days = Array.from({ length: 1500 }, (_, row) => row);
    const closing = (lag: number) => ({
      returns: days.map((row) => halves[2 * row + lag] + (halves[2 * row + lag - 1] ?? 0) + 0.5 * normal()),
    });
    const codes = async (lag: number) =>
      (
        await fit('ewma', { time: days.map(dayOf), assets: { Tokyo: closing(0), London: closing(lag) } })
      ).warnings.map(({ code }) => code);
    expect(await codes(1)).toContain('ASYNCHRONOUS');
    expect(await codes(0)).not.toContain('ASYNCHRONOUS');
  });
});

describe('positions', () => {
  test.for([
    ['asset,value\nA,200000\nB,-9999\n', { positions: { A: 2e5, B: -9999 } }],
    ['Ticker;Market Value\nA;1.200,50\nB;-300,25\nTotal;900,25\n', { positions: { A: 1200.5, B: -300.25 } }],
    ['symbol,side,quantity\nA,Long,10\nB,Short,5\nA,Long,2\n', { shares: { A: 12, B: -5 } }],
    ['Symbol,Position,Shares\nA,Long,10\nB,Short,5\n', { shares: { A: 10, B: -5 } }],
    ['asset,weight\nA,60%\nB,40%\n', { weights: { A: 0.6, B: 0.4 } }],
    ['asset,value\nA,"$1,500.00"\nB,"($250.00)"\n', { positions: { A: 1500, B: -250 } }],
  ] as const)('%j', async ([text, book]) =>
    expect(await readPositions(text)).toEqual({ ...book, notes: expect.any(Array) }),
  );

  test.for([
    ['asset,value\nA,n/a\nB,2\nC,3\n', /no number in "value" for A/],
    ['asset,value\nA,1\n,5\nC,3\n', /line 3/],
    ['symbol,quantity,value\nA,5,10\nB,-5,20\n', /opposite signs/],
    ['date,asset,value\n2021-01-04,A,1\n2021-01-05,A,1\n', /one date/],
    ['asset,value,currency\nA,1,USD\nB,1,JPY\n', /one currency/],
    ['asset,shares,multiplier\nA,100,1\nA,-10,100\n', /Options/],
  ] as const)('%j cannot be added up', ([text, cause]) =>
    expectRefusal(readPositions(text), 'INVALID_DATA', cause),
  );

  test('a size that is missing, or of no stated kind, is refused', async () => {
    await expectRefusal(readPositions('asset,value\nA,1\nB,\n'), 'INVALID_DATA', /B/);
    await expectRefusal(readPositions('asset,size\nA,1\n'), 'MISSING_COLUMN', /money, shares or weights/);
  });
});

test('the command reads a folder and a book, and goes on from a saved model', async () => {
  const [folder, other] = [scratchFolder(), scratchFolder()];
  const [book, saved, matrix, page] = ['book.csv', 'model.json', 'covariance.csv', 'report.html'].map(
    (name) => join(other, name),
  );
  for (const name of NAMES) writeFileSync(join(folder, `${name}.csv`), ownFile(name));
  writeFileSync(book, 'asset,value\nS0,600\nS2,-400\n');
  const report = volcastJson([
    'portfolio',
    folder,
    '--positions',
    book,
    '--covariance',
    matrix,
    '--report',
    page,
  ]);
  const expected = await portfolio(
    { time, assets: { S0: assets.S0, S2: assets.S2 } },
    { positions: { S0: 600, S2: -400 } },
  );
  expect(report.holdings).toEqual(expected.holdings);
  expectClose(
    Number(readFileSync(matrix, 'utf8').split('\n')[1].split(',')[2]),
    expected.covariance[0][1],
    1e-9,
  );
  expect(readFileSync(page, 'utf8')).toContain('Share of risk');

  expect(
    volcast(['portfolio', '-', '--model', 'ewma', '--save', saved], wide(rowsOf(PANEL, 0, 390))).status,
  ).toBe(0);
  const moved = volcastJson(['portfolio', '-', '--load', saved], wide());
  expect(moved.fit.observations).toBe(389);
  expectClose(moved.covariance[0][1], (await covarianceOf({ time, assets }))[0][1], 1e-6);
});

test('the command compares models of covariance', () => {
  const { results, verdict } = volcastJson(
    ['compare', '-', '--target', 'covariance', '--model', 'sample', '--model', 'auto'],
    wide(),
  );
  expect(results.map(({ model, horizon }) => `${model} ${horizon}`)).toEqual([
    'sample 1',
    'sample 21',
    'auto 1',
    'auto 21',
  ]);
  expect(verdict).toContain('choosing weights');
});
