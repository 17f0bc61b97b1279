/**
 * `npm run fixtures` saves a small model of each registered kind that has none in test/fixtures/models.
 * It never overwrites: those files stand for what users have saved, and every later release must load them.
 */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { FIXTURE_FOLDER, FIXTURE_MARKET, FIXTURE_ROWS } from '../test/support/saved-models.js';
import { briefSpec } from '../test/support/brief.js';
import { rowsOf } from '../test/support/market.js';
import { fit, type FittedModel, VolcastError } from '../ts/index.js';
import type { Forecaster } from '../ts/models/forecaster.js';
import { forecasters } from '../ts/models/registry.js';
import { stop } from './lib/shell.js';

/** A fit on the fewest rows that give one. */
async function smallFit(forecaster: Forecaster): Promise<FittedModel> {
  for (const rows of FIXTURE_ROWS) {
    try {
      const model = await fit(briefSpec(forecaster, [1, 2]), rowsOf(FIXTURE_MARKET, 0, rows));
      if (model.status !== 'failed') return model;
    } catch (error) {
      if (!(error instanceof VolcastError && error.code === 'TOO_FEW_ROWS')) throw error;
    }
  }
  return stop(`${forecaster.name} cannot be fitted on ${FIXTURE_ROWS.at(-1)} rows.`);
}

mkdirSync(FIXTURE_FOLDER, { recursive: true });
for (const forecaster of forecasters()) {
  const path = `${FIXTURE_FOLDER}/${forecaster.name}.json`;
  if (existsSync(path)) continue;
  writeFileSync(path, `${JSON.stringify(await smallFit(forecaster))}\n`, { flag: 'wx' });
  console.log(`Added ${path}`);
}
