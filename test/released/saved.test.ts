/** A model or learner that an earlier build saved still gives the figures that it gave then. */
import { describe, expect, test } from 'vitest';
import type { FittedModel } from '../../ts/index.js';
import { CASES, expectedFile, savedFiles } from './cases.js';
import { departures, type Figures, modelFigures } from './figures.js';
import { type Library, sourceLibrary } from './library.js';
import { readJson } from './records.js';

const library = await sourceLibrary();

test('every model and learner has a saved file (npm run fixtures adds one)', () => {
  expect(CASES.filter((each) => savedFiles(each).length === 0).map(({ name }) => name)).toEqual([]);
});

test('every saved file is of a model or learner that still exists', () => {
  expect(CASES.flatMap((each) => savedFiles(each)).sort()).toEqual(savedFiles().sort());
});

for (const each of CASES) {
  test.for(savedFiles(each))('%s gives its recorded figures', async (file) => {
    const expected = readJson<Figures>(expectedFile(file));
    expect(expected).not.toEqual({});
    const departed = departures(await each.figures(library, file), expected);
    expect({ ...expected, ...departed }, expectedFile(file)).toEqual(expected);
  });
}

describe('the check catches', () => {
  const file = 'test/fixtures/models/ewma.json';
  const model = readJson<FittedModel & { state: { variance: number } }>(file);
  const caught = async (build: Library, saved = model): Promise<string[]> =>
    Object.keys(departures(await modelFigures(build, saved, 'market'), readJson(expectedFile(file))));

  test('a variance that is off by one part in a hundred million', async () => {
    const state = { ...model.state, variance: model.state.variance * (1 + 1e-8) };
    expect(await caught(library, { ...model, state })).toContain('saved forecast.variance');
  });

  test.for(['update', 'catchUp'])('%s that ignores its rows', async (name) => {
    const names = await caught({ ...library, [name]: async (saved: FittedModel) => saved });
    expect(names).toContain(`${name} forecast.variance`);
    expect(names.filter((list) => !list.startsWith(name))).toEqual([]);
  });

  test('a figure that is gone or is not a number, and lets a new one pass', () => {
    const expected = { gone: [1], short: [1, 2], undefined: [1], kept: [1] };
    const found = { short: [1], undefined: [NaN], kept: [1], added: [1] };
    expect(Object.keys(departures(found, expected))).toEqual(['gone', 'short', 'undefined']);
  });
});
