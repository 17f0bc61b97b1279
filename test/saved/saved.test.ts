import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { forecast, risk, VolcastError } from '../../ts/index.js';
import { forecastSeries } from '../../ts/models/api/forecast-series.js';
import { forecasters } from '../../ts/models/registry.js';
import { forecastText } from '../../ts/report/text/forecast.js';
import { FIXTURE_MARKET } from '../released/series.js';
import { expectRefusal } from '../support/expect.js';
import { rowsOf } from '../support/market.js';
import { seeded } from '../support/random.js';

/** Damaged copies of each fixture. Raise FUZZ_EFFORT for a longer search; 100 tries them all. */
const TRIALS = 40 * Number(process.env.FUZZ_EFFORT ?? 1);
const FILES = forecasters().map(({ name }) => `${name}.json`);
const load = (file: string) => JSON.parse(readFileSync(`test/fixtures/models/${file}`, 'utf8'));

test('a model from a newer format, and a document that is no model, are told apart', async () => {
  const model = load('ewma.json');
  await expectRefusal(forecast({ ...model, formatVersion: 99 }), 'INVALID_MODEL', /version 99.*Upgrade/);
  await expectRefusal(forecast({ ...model, model: 'later' }), 'INVALID_MODEL', /"later".*Upgrade/);
  await expectRefusal(forecast({ ...model, state: {} }), 'INVALID_MODEL', /damaged: state\.variance/);
  await expectRefusal(forecast({ fit: model } as never), 'INVALID_MODEL', /not a fitted model/);
});

/** The path to every value. Of a list, the first and the last item stand for all. */
function pathsOf(value: unknown, path: string[] = []): string[][] {
  if (typeof value !== 'object' || value === null) return [path];
  const keys = Object.keys(value);
  const chosen = Array.isArray(value) && keys.length > 2 ? [keys[0], keys.at(-1)!] : keys;
  return [path, ...chosen.flatMap((key) => pathsOf(value[key], [...path, key]))];
}

function damagesOf(value: unknown): unknown[] {
  if (typeof value === 'number') return [undefined, 'x', 0, -1, value + 1, 0.5, 1e9, 1e300, 1e-300];
  if (typeof value === 'string')
    return [undefined, 7, '', value.slice(0, -4), `////${value.slice(4)}`, 'rate', 'rv'];
  if (typeof value === 'boolean') return [null, !value];
  if (Array.isArray(value)) return [undefined, {}, [], value.slice(1), [...value, value[0] ?? 1]];
  return [undefined, null, {}, 1];
}

describe.each(FILES)('%s', (file) => {
  const { rows } = load(file).sample;
  const later = rowsOf(FIXTURE_MARKET, rows - 2, rows + 3);

  test('damaged, it gives a VolcastError or a forecast of finite numbers', async () => {
    const { uniform } = seeded(file.length);
    const at = (model: unknown, path: string[]) => path.reduce((value, key) => value![key], model);
    const original = load(file);
    const trials = pathsOf(original)
      .slice(1)
      .flatMap((path) => damagesOf(at(original, path)).map((damage) => ({ path, damage, turn: uniform() })))
      .sort((a, b) => a.turn - b.turn);
    const faults: string[] = [];
    for (const { path, damage } of trials.slice(0, TRIALS)) {
      const model = structuredClone(original);
      at(model, path.slice(0, -1))![path.at(-1)!] = damage;
      const request = { horizon: 3, paths: 100, bands: 0.9 };
      const uses = [
        () => forecast(model, request),
        () => risk(model, { horizons: [2], paths: 100 }),
        async () => {
          // What `volcast forecast --load` does.
          const report = await forecastSeries(later, { ...request, load: model });
          forecastText(report);
          return report.forecast;
        },
      ];
      for (const use of uses) {
        const outcome = await use().catch((error) => error);
        const isSound = Array.isArray(outcome)
          ? outcome
              .flatMap(Object.values)
              .every((value) => typeof value !== 'number' || Number.isFinite(value))
          : outcome instanceof VolcastError && !['ENGINE_FAILED', 'INTERNAL'].includes(outcome.code);
        if (!isSound)
          faults.push(
            `${path.join('.')} = ${JSON.stringify(damage)?.slice(0, 20)}: ${outcome.message ?? 'not finite'}`,
          );
        if (!isSound || outcome.code === 'INVALID_MODEL') break;
      }
    }
    expect(faults).toEqual([]);
  });
});
