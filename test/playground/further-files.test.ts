/** A saved model and a file of events, held to what `--load` and `--events` give. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { type Served, servePlayground } from '../../scripts/lib/playground.js';
import { scratchFolder, volcastJson } from '../support/cli.js';
import { SP500_FILE } from '../support/data.js';
import { button, columnOf, done, field, panelOf, runShown, save, variances } from './controls.js';
import { useBrowser } from './visit.js';

const visit = useBrowser();
let served: Served;
beforeAll(async () => {
  served = await servePlayground();
});
afterAll(() => served.stop());

const [HEADER, ...ROWS] = readFileSync(SP500_FILE, 'utf8').trim().split('\n');
const AS_THE_TAB = ['--horizon', '22', '--bands', '0.9'];
const DATES = ['2019-01-23', '2019-04-24', '2019-07-24', '2019-10-23', '2020-01-22', '2020-04-22'];
const EVENTS = `date,symbol\n${DATES.map((date) => `${date},AAA\n`).join('')}2020-04-28,BBB\n`;

/** The playground on the last 800 rows, which lie in a folder under `name` beside events.csv. */
async function openPrices(name = 'AAA.csv') {
  const folder = scratchFolder();
  const [prices, events] = [join(folder, name), join(folder, 'events.csv')];
  writeFileSync(prices, [HEADER, ...ROWS.slice(-800)].join('\n'));
  writeFileSync(events, EVENTS);
  const page = await visit(served.url);
  await page.setInputFiles('#file', prices);
  await done(page);
  return { page, folder, prices, events };
}

async function run(page: Page) {
  await panelOf(page).locator('.run').click();
  await done(page);
}

async function refusal(page: Page, label: string, name: string, text: string) {
  await field(page, label).setInputFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(text) });
  await panelOf(page).locator('.run').click();
  return panelOf(page).getByRole('alert').innerText();
}

test.for([
  ['a GARCH', ['--model', 'gjr:dist=t']],
  ['a model of changes', ['--model', 'garch', '--changes']],
  ['a model with a regressor', ['--model', 'garch', '--mean-regressor', 'volume']],
] as const)(
  '%s that was saved earlier catches up, and so it does in the code that is shown',
  async ([, flags]) => {
    const { page, folder, prices } = await openPrices();
    const path = join(folder, 'model.json');
    volcastJson(['forecast', prices, ...flags, '--to', '2020-01-31', '--save', path]);
    await field(page, 'Model').selectOption('ewma');
    await field(page, 'Saved model').setInputFiles(path);
    expect(await field(page, 'Model').isDisabled()).toBe(true);
    await run(page);
    const expected = variances(volcastJson(['forecast', prices, '--load', path, ...AS_THE_TAB]));
    expect(columnOf(await save(page, 'CSV'), 'variance')).toEqual(expected);
    expect(JSON.parse(await save(page, 'Model')).parameters).toEqual(
      JSON.parse(readFileSync(path, 'utf8')).parameters,
    );
    expect((await runShown(page, folder)).map(variances)).toEqual([expected, expected]);

    await button(page, 'Remove the saved model').click();
    await run(page);
    expect(JSON.parse(await save(page, 'Model')).model).toBe('ewma');
  },
);

test('a file that is no model of this series is refused by name, with a remedy', async () => {
  const { page } = await openPrices();
  const whole = await save(page, 'Model');
  const refuse = (name: string, text: string) => refusal(page, 'Saved model', name, text);
  expect(await refuse('events.csv', EVENTS)).toMatch(/^events\.csv is not a saved model.*Choose a file/);
  expect(await refuse('cut.json', whole.slice(0, 200))).toMatch(/^cut\.json .*cut short/);
  expect(await refuse('null.json', 'null')).toMatch(/^null\.json: This is not a fitted model/);
  expect(await refuse('book.json', '{"formatVersion":1,"target":"covariance"}')).toMatch(/of a portfolio/);
  expect(await refuse('bare.json', JSON.stringify({ ...JSON.parse(whole), state: {} }))).toMatch(/damaged/);
});

test('events are those of the symbol that the price file is named for, and the CSV is that of --out', async () => {
  const { page, folder, prices, events } = await openPrices();
  await field(page, 'Events file').setInputFiles(events);
  await run(page);
  const out = join(folder, 'out.csv');
  const expected = variances(
    volcastJson(['forecast', prices, '--events', events, ...AS_THE_TAB, '--out', out]),
  );
  const csv = await save(page, 'CSV');
  expect(csv).toBe(readFileSync(out, 'utf8'));
  expect(csv.match(/\d{4}-\d\d-\d\d(?=,.*,true,)/g)).toEqual(['2020-04-22']);
  expect((await runShown(page, folder)).map(variances)).toEqual([expected, expected]);
});

test('Compare asks whose events to take, and then gives the forecasts of the command', async () => {
  const { page, folder, prices, events } = await openPrices('index.csv');
  await page.getByRole('tab', { name: 'Compare' }).click();
  await field(page, 'Test rows').fill('100');
  expect(await refusal(page, 'Events file', 'events.csv', EVENTS)).toMatch(
    /2 symbols.*“Events of”.*AAA.*BBB/s,
  );
  await panelOf(page).getByText('More options').click();
  await field(page, 'Events of').fill('AAA');
  await run(page);
  const path = join(folder, 'forecasts.csv');
  const command = ['compare', prices, '--test', '100'];
  const losses = ({ results }: { results: { losses: object }[] }) => results.map((each) => each.losses);
  const expected = losses(volcastJson([...command, '--events', `${events}#AAA`, '--forecasts', path]));
  expect(expected).not.toEqual(losses(volcastJson(command)));
  expect(await save(page, 'CSV')).toBe(readFileSync(path, 'utf8'));
  expect((await runShown(page, folder)).map(losses)).toEqual([expected, expected]);
});

test('events of one other symbol are taken with a note', async () => {
  const { page, events } = await openPrices('index.csv');
  writeFileSync(events, EVENTS.replace('BBB', 'AAA'));
  await field(page, 'Events file').setInputFiles(events);
  await run(page);
  expect(await panelOf(page).getByLabel('Notes').first().innerText()).toContain('the events of AAA alone');
});

test('a file that is no list of events is refused by name, with its place', async () => {
  const { page } = await openPrices();
  const refuse = (name: string, text: string) => refusal(page, 'Events file', name, text);
  expect(await refuse('names.csv', 'name,size\nAAA,1\nBBB,2\n')).toMatch(
    /^names\.csv has no column of dates/,
  );
  expect(await refuse('typo.csv', `date\n${DATES.join('\n')}\n2020-13-45\n`)).toMatch(/^typo\.csv line 8/);
  expect(await refuse('vague.csv', 'date\n01/02/2020\n03/04/2020\n')).toMatch(
    /^vague\.csv[^“]*YYYY-MM-DD\.$/,
  );
  expect(await refuse('empty.csv', '')).toMatch(/^empty\.csv/);
});
