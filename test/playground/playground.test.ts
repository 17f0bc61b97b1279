import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { withSite } from '../../scripts/lib/page.js';
import { type Served, servePlayground } from '../../scripts/lib/playground.js';
import { scratchFolder, volcast, volcastJson } from '../support/cli.js';
import { portfolio } from '../../ts/portfolio.js';
import { csvOf, rowsOf, trades } from '../live/ticks.js';
import { simulated } from '../portfolio/panels.js';
import { dataPath, SP500_FILE, testWithData } from '../support/data.js';
import { button, columnOf, done, field, panelOf, pick, runShown, save, variances } from './controls.js';
import { cardOf, cellsOf, expectPainted, SCRIPT_NAME, useBrowser } from './visit.js';

const visit = useBrowser();
let served: Served;
beforeAll(async () => {
  served = await servePlayground();
});
afterAll(() => served.stop());

const openPlayground = () => visit(served.url);

async function openSp500() {
  const page = await openPlayground();
  await page.setInputFiles('#file', SP500_FILE);
  await done(page);
  return page;
}

/** Two columns that are not in step, under the given names. */
function twoColumns(first: string, second: string) {
  const rows = readFileSync(SP500_FILE, 'utf8')
    .trim()
    .split('\n')
    .slice(-600)
    .map((line) => line.split(','));
  const names = [first, second].map((name) => `"${name.replaceAll('"', '""')}"`);
  return [`date,${names.join(',')}`, ...rows.map((row) => `${row[0]},${row[4]},${row[1]}`)].join('\n');
}

test('a warning stands above the figures, and only where there is one', async () => {
  const page = await openSp500();
  const warnings = panelOf(page).getByLabel('Warnings');
  expect(await warnings.count()).toBe(0);
  const lines = twoColumns('close', 'other').split('\n');
  const halve = (line: string) => line.replace(/,([^,]+)/, (_, close) => `,${close / 2}`);
  await pick(page, 'split.csv', lines.map((line, row) => (row > 200 ? halve(line) : line)).join('\n'));
  expect(await warnings.innerText()).toMatch(/^SPLIT .*2-for-1/);
});

test('a real price file becomes a forecast chart, with downloads and code that give the same numbers', async () => {
  const page = await openSp500();
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  expect(await page.locator('#reading').innerText()).toMatch(
    /adjclose[^]*5,105[^]*2000-01-03 · 1455.22[^]*2020-04-17 · 2874.56/,
  );
  await expectPainted(cardOf(page, 'Volatility forecast'), 'red');

  await field(page, 'Model').selectOption('gjr');
  await field(page, 'Model options').fill('dist=t');
  await field(page, 'Periods ahead').fill('5');
  await button(page, 'Forecast').click();
  await done(page);
  await expectPainted(cardOf(page, 'Breaches'), 'red');
  const expected = variances(
    volcastJson(['forecast', SP500_FILE, '--model', 'gjr:dist=t', '--horizon', '5']),
  );
  expect(columnOf(await save(page, 'CSV'), 'variance')).toEqual(expected);

  const folder = scratchFolder();
  await save(page, 'Model', join(folder, 'model.json'));
  expect(
    variances(volcastJson(['forecast', SP500_FILE, '--load', join(folder, 'model.json'), '--horizon', '5'])),
  ).toEqual(expected);

  await button(page, 'Code').click();
  copyFileSync(SP500_FILE, join(folder, basename(SP500_FILE)));
  expect((await runShown(page, folder)).map(variances)).toEqual([expected, expected]);

  await save(page, 'Report', join(folder, 'report.html'));
  await expectPainted(
    cardOf(await visit(pathToFileURL(join(folder, 'report.html')).href), 'Volatility forecast'),
    'red',
  );
});

test('a comparison can be cancelled and run again', async () => {
  const page = await openSp500();
  await page.getByRole('tab', { name: 'Compare' }).click();
  // Thousands of fits: far more than can end before the click.
  await field(page, 'Test rows').fill('4000');
  await field(page, 'Refit every').fill('1');
  await panelOf(page).locator('summary:visible', { hasText: 'Choose others' }).click();
  await field(page, 'figarch').check();
  await button(page, 'Compare').click();
  await panelOf(page).locator('.stage:has-text("garch")').waitFor();
  await button(page, 'Cancel').click();
  await panelOf(page).getByText('Cancelled').waitFor();
  expect(await panelOf(page).locator('table').count()).toBe(0);

  await field(page, 'figarch').uncheck();
  await field(page, 'Test rows').fill('100');
  await field(page, 'Refit every').fill('50');
  await button(page, 'Compare').click();
  await done(page);
  await expectPainted(cardOf(page, 'Cumulative loss difference'), 'blue');
  const path = join(scratchFolder(), 'forecasts.csv');
  volcastJson(['compare', SP500_FILE, '--test', '100', '--refit', '50', '--forecasts', path]);
  expect(await save(page, 'CSV')).toBe(readFileSync(path, 'utf8'));
});

test.for(['variance', 'rate'])('Compare recommends what the command does for the %s', async (target) => {
  const page = await openPlayground();
  const text = twoColumns('close', 'other');
  await pick(page, 'prices.csv', text);
  await done(page);
  await page.getByRole('tab', { name: 'Compare' }).click();
  await field(page, 'Target').selectOption(target);
  await button(page, 'Compare').click();
  await done(page);
  const { verdict } = volcastJson(['compare', '-', ...(target === 'rate' ? ['--target', target] : [])], text);
  expect(await panelOf(page).locator('.finding').innerText()).toBe(verdict);
  expect(await panelOf(page).locator('.command').textContent()).toBe(
    `volcast compare prices.csv --target ${target}`,
  );
});

test('a model ticked beside the default set stays in sight, and joins it in the code', async () => {
  const [page, folder, text] = [await openPlayground(), scratchFolder(), twoColumns('close', 'other')];
  writeFileSync(join(folder, 'prices.csv'), text);
  await pick(page, 'prices.csv', text);
  await done(page);
  await page.getByRole('tab', { name: 'Compare' }).click();
  const others = panelOf(page).locator('summary:visible', { hasText: 'Choose others' });
  await others.click();
  await field(page, 'historical').check();
  await others.click();
  expect(await others.innerText()).toBe('Choose others: historical');
  await field(page, 'Test rows').fill('60');
  await button(page, 'Compare').click();
  await done(page);
  for (const { verdict, results } of await runShown(page, folder)) {
    expect(await panelOf(page).locator('.finding').innerText()).toBe(verdict);
    expect(results.map(({ model }: { model: string }) => model)).toEqual(
      expect.arrayContaining(['garch', 'auto', 'historical']),
    );
  }
});

test('a dropped tick file becomes RV, and that becomes a forecast', async () => {
  // Four trades an hour, of which one moves the log price by ±size, so a whole day's RV is 24 × size².
  const sizeOn = (day: number) => 0.001 * (2 + Math.sin(day / 7) + ((day * day) % 11) / 11);
  let level = 0;
  const lines = Array.from({ length: 300 * 96 }, (_, i) => {
    if (i % 4 === 2) level += Math.sign(Math.sin(i * i)) * sizeOn(Math.floor(i / 96));
    return `${new Date(Date.UTC(2021, 0, 1, 0, 1 + 15 * i, (i * i) % 59, (i * i) % 997)).toISOString()},${(50 * Math.exp(level)).toFixed(10)},1`;
  });
  const page = await openPlayground();
  await page.evaluate(
    (text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], 'trades.csv'));
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
    },
    `time,price,size\n${lines.join('\n')}\n`,
  );
  await page.locator('#tab-realized[aria-selected=true]').waitFor();
  await done(page);
  await expectPainted(cardOf(page, 'Realized volatility of each'), 'blue');
  await expectPainted(cardOf(page, 'Signature plot'), 'blue');
  const rv = columnOf(await save(page, 'CSV'), 'rv');
  expect(rv).toHaveLength(300);
  rv.forEach((value, day) => expect(value / (24 * sizeOn(day) ** 2)).toBeCloseTo(1, 6));

  await button(page, 'Forecast this RV').click();
  await expectPainted(cardOf(page, 'forecast by log-har'), 'red');
  expect(await page.locator('#source').innerText()).toMatch(/trades-rv\.csv[^]*rv/);
});

testWithData(
  'a folder of .bi5 files, whose paths give their hours, has the rows that the command gives',
  async () => {
    const folder = dataPath('user-files/ticks/dukascopy_bi5/EURUSD');
    const page = await openPlayground();
    await page.setInputFiles('#folder', folder);
    await done(page);
    expect(await save(page, 'CSV')).toBe(volcast(['realized', folder]).stdout);
  },
);

test('a bad file gets a message with its place and a remedy, and the remedy works', async () => {
  const page = await openPlayground();
  const lines = readFileSync(SP500_FILE, 'utf8').split('\n').slice(0, 801);
  const [date] = lines[800].split(',');
  await pick(page, 'oil.csv', [...lines.slice(0, 800), `${date},1,1,1,-36.98,-36.98,1`].join('\n'));
  expect(await page.getByRole('alert').innerText()).toMatch(
    /oil\.csv line 801: the price .* is -36\.98[^]*“To: 2003-03-11”/,
  );
  expect(await button(page, 'Forecast').isDisabled()).toBe(true);
  await page.getByLabel('To', { exact: true }).fill(lines[799].split(',')[0]);
  await page.keyboard.press('Tab');
  await page.locator('#reading .facts').waitFor();
  await done(page);

  await field(page, 'Periods ahead').fill('soon');
  await button(page, 'Forecast').click();
  expect(await page.getByRole('alert').innerText()).toContain('Periods ahead has "soon"');
  await pick(page, 'photo.csv', '\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0');
  expect(await page.locator('#reading .error').innerText()).toContain('photo.csv');
});

test('a column named like a script tag can be chosen, and is shown as text', async () => {
  const page = await openPlayground();
  await pick(page, '<b>bold.csv', twoColumns(SCRIPT_NAME, 'other'));
  await page.locator('#tab-portfolio[aria-selected=true]').waitFor();
  await done(page);
  expect(await page.locator('#panel-portfolio .result').innerText()).toContain('</script><script>');
  await page.getByLabel('Column', { exact: true }).selectOption(SCRIPT_NAME);
  await page.locator('#reading .facts').waitFor();
  await done(page);
  await button(page, 'Code').click();
  for (const place of ['#reading', '#panel-forecast .command'])
    expect(await page.locator(place).innerText()).toContain(SCRIPT_NAME);
  expect(await page.locator('#source-name').innerText()).toBe('<b>bold.csv');
  expect(await page.locator('body script, body img[src=x], body b').count()).toBe(0);
  expect(await page.title()).toBe('volcast playground');

  await page.getByLabel('Column', { exact: true }).selectOption('other');
  await page.locator('#reading dd', { hasText: 'other' }).waitFor();
});

test('a wide file opens as a portfolio, whose weights can be edited', async () => {
  const { time, assets } = simulated(3, 300);
  const page = await openPlayground();
  await pick(
    page,
    'wide.csv',
    `date,S0,S1,S2\n${time.map((day, row) => `${day},${Object.values(assets).map(({ prices }) => prices[row])}\n`).join('')}`,
  );
  await page.locator('#tab-portfolio[aria-selected=true]').waitFor();
  await done(page);
  await page.locator('#panel-portfolio textarea').fill('S0 0.7\nS2 -0.3');
  await page.locator('#panel-portfolio .run').click();
  await done(page);
  const { holdings } = await portfolio(
    { time, assets: { S0: assets.S0, S2: assets.S2 } },
    { weights: { S0: 0.7, S2: -0.3 } },
  );
  expect(columnOf(await save(page, 'CSV'), 'riskShare')).toEqual(holdings.map(({ riskShare }) => riskShare));
});

test('ticks replay as a live feed, with the rows of Node', async () => {
  const [page, text] = [await openPlayground(), csvOf(trades(6000))];
  await pick(page, 'trades.csv', text);
  await page.locator('#tab-realized[aria-selected=true]').waitFor();
  await page.locator('#tab-live').click();
  await page.locator('#panel-live [name=period]').fill('1h');
  await page.locator('#panel-live [name=pace]').fill('1000');
  await page.locator('#panel-live .run').click();
  await done(page);
  const rows = await rowsOf(text, { period: '1h' });
  expect(await page.locator('#panel-live .feed td').first().innerText()).toContain(rows.at(-1)!.time);
  expect(await save(page, 'Rows')).toBe(rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
});

test('Live and Ticks to RV offer the same fields for periods', async () => {
  const page = await openPlayground();
  for (const tab of ['Live', 'Ticks to RV']) {
    await page.getByRole('tab', { name: tab }).click();
    for (const label of ['Sample', 'Period', 'Time zone', 'Day end', 'Session', 'Symbol'])
      expect(await field(page, label).isVisible(), `${tab}: ${label}`).toBe(true);
  }
});

test('prices in a column named like returns are read as prices by the command that is shown, too', async () => {
  const page = await openPlayground();
  const text = twoColumns('returns', 'other').replace(/,[^,]*$/gm, '');
  await pick(page, 'index.csv', text);
  await page.locator('#reading').locator('.facts, .error').waitFor();
  await page.locator('#read-options details').evaluate((details) => details.setAttribute('open', ''));
  await page.getByLabel('Returns', { exact: true }).selectOption('no');
  await page.locator('#reading dd', { hasText: 'prices' }).waitFor();
  await done(page);
  const command = await panelOf(page).locator('.command').textContent();
  const shown = volcastJson(command!.replace('index.csv', '-').split(' ').slice(1), text);
  expect(columnOf(await save(page, 'CSV'), 'variance')).toEqual(variances(shown));
});

test('pasted prices are diagnosed and studied', async () => {
  const page = await openPlayground();
  const text = twoColumns('close', 'open');
  await button(page, 'Paste').click();
  await page.getByLabel('Pasted data').fill(text.replaceAll(',', '\t'));
  await button(page, 'Read').click();
  await done(page);

  await page.getByRole('tab', { name: 'Diagnose' }).click();
  await button(page, 'Diagnose').click();
  await done(page);
  await expectPainted(cardOf(page, 'Autocorrelation of squared returns'), 'blue');
  await expectPainted(cardOf(page, 'QQ plot'), 'blue');
  const [[, rows]] = await cellsOf(cardOf(page, 'Summary'));
  expect(rows).toBe('600');

  await page.getByRole('tab', { name: 'Study' }).click();
  await field(page, 'Paper').selectOption('psoqrnn');
  await panelOf(page).getByText('More options').click();
  await field(page, 'Only these models').fill('garch');
  await button(page, 'Run the study').click();
  await done(page);
  await expectPainted(cardOf(page, 'Actual against predicted, as published'), 'blue');
  const { results } = JSON.parse(
    volcast(['study', 'psoqrnn', '-', '--model', 'garch', '--json'], text).stdout,
  );
  expect(columnOf(await save(page, 'CSV'), 'mse')).toEqual(
    results.map((score: { metrics: { mse: number } }) => score.metrics.mse),
  );
});

test('at phone width in the dark, the keyboard alone reaches the sample, a chart and the tabs', async () => {
  const page = await visit(served.url, { viewport: { width: 360, height: 740 }, colorScheme: 'dark' });
  const tabTo = async (selector: string) => {
    for (let presses = 0; presses < 50 && !(await page.locator(`${selector}:focus`).count()); presses++)
      await page.keyboard.press('Tab');
    expect(await page.locator(`${selector}:focus`).count()).toBe(1);
  };
  await tabTo('#sample-prices');
  await page.keyboard.press('Enter');
  await done(page);
  expect(await page.getByText('Simulated, not market data').isVisible()).toBe(true);
  await tabTo('.plot');
  await page.keyboard.press('End');
  expect(await page.locator('.plot:focus .readout').innerText()).toMatch(
    /^\d{4}-\d\d-\d\d\nForecast: [\d.]+%\n90% band/,
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await page.getByLabel('Theme').selectOption('light');
  await expectPainted(cardOf(page, 'Volatility forecast'), 'red');
  await tabTo('[role=tab]');
  await page.keyboard.press('ArrowRight');
  expect(await panelOf(page).getAttribute('id')).toBe('panel-compare');
});

test('from a folder of a plain static host it runs on one thread, with the same numbers', async () => {
  await withSite({ folder: 'dist' }, async (url) => {
    const page = await visit(`${url}playground/index.html`);
    await page.getByText('Runs on one thread').waitFor();
    await page.setInputFiles('#file', SP500_FILE);
    await done(page);
    expect(columnOf(await save(page, 'CSV'), 'variance')).toEqual(
      variances(volcastJson(['forecast', SP500_FILE, '--horizon', '22', '--bands', '0.9'])),
    );
  });
});
