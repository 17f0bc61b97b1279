/** The built package has every name that a release had. It may have more. */
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { INTERFACE_FOLDER, INTERFACE_PARTS } from './interface.js';
import { lostNames, type Names } from './names.js';
import { readJson } from './records.js';

async function lostIn(root: string, part: string): Promise<string[]> {
  const found = await INTERFACE_PARTS[part](root);
  const lost = readdirSync(INTERFACE_FOLDER).flatMap((version) =>
    lostNames(found, readJson<Names>(`${INTERFACE_FOLDER}/${version}/${part}.json`)),
  );
  return [...new Set(lost)];
}

test.for(Object.keys(INTERFACE_PARTS))('%s: no released name is gone', async (part) => {
  expect(await lostIn('.', part)).toEqual([]);
});

/** A copy of the built package in which some words have another spelling. */
function renamedIn(folder: string, words: string[]): string {
  const root = scratchFolder();
  for (const path of ['dist', 'package.json']) cpSync(path, join(root, path), { recursive: true });
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'), 'junction');
  const pattern = new RegExp(`\\b(${words.join('|')})\\b`, 'g');
  for (const name of readdirSync(join(root, folder)).filter((name) => /\.(c?js|ts|json)$/.test(name))) {
    const file = join(root, folder, name);
    writeFileSync(file, readFileSync(file, 'utf8').replace(pattern, '$1Renamed'));
  }
  return root;
}

describe('the check catches a new name for', () => {
  test.for([
    {
      what: 'an export condition and the command',
      part: 'exports',
      folder: '.',
      words: ['workerd', 'volcast'],
      lost: ['package.json exports ./learn workerd: default', 'package.json bin: volcast'],
    },
    {
      what: 'a function, a limit and an option',
      part: 'exports',
      folder: 'dist/node',
      words: ['yangZhang', 'forestBytes', 'regressorLag'],
      lost: ['stats values: yangZhang', 'LIMITS: forestBytes', 'options of gjr: regressorLag'],
    },
    {
      what: 'a type, an error code and options',
      part: 'declarations',
      folder: 'dist/types',
      words: ['RateStep', 'TOO_FEW_ROWS', 'bands', 'trees'],
      lost: [
        'index types: RateStep',
        "ErrorCode: 'TOO_FEW_ROWS'",
        'forecast argument 2: bands',
        'LearnerSpec(forest): trees',
      ],
    },
    {
      what: 'a command, a flag and a route',
      part: 'commands',
      folder: 'dist/cli',
      words: ['diagnose(?=")', 'risk-method', 'index\\.html'],
      lost: ['commands: diagnose', 'volcast forecast: --risk-method=', 'GET routes: /'],
    },
    {
      what: 'a field that a command prints',
      part: 'command-results',
      folder: 'dist/cli',
      words: ['annualized'],
      lost: ['forecast gjr.forecast[]: annualized'],
    },
    {
      what: 'a field that a function returns',
      part: 'function-results',
      folder: 'dist/node',
      words: ['annualized'],
      lost: ['models/har forecast[]: annualized'],
    },
  ])('$what', async ({ part, folder, words, lost }) => {
    expect(await lostIn(renamedIn(folder, words), part)).toEqual(expect.arrayContaining(lost));
  });
});

test('new names are no loss', () => {
  expect(lostNames({ fit: ['seed', 'threads'], refit: ['seed'] }, { fit: ['seed'] })).toEqual([]);
});
