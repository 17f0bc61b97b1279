/** The models and learners that are kept as saved files, with what each was fitted on. */
import { existsSync, readdirSync } from 'node:fs';
import type { FittedModel, ModelSpec } from '../../ts/index.js';
import type { LearnerSpec, Trained } from '../../ts/learn.js';
import { LEARNERS } from '../../ts/learn/registry.js';
import { forecasters } from '../../ts/models/registry.js';
import { briefSpec } from '../support/brief.js';
import { friedman } from '../support/friedman.js';
import { type Figures, learnerFigures, modelFigures } from './figures.js';
import type { Library } from './library.js';
import { readJson } from './records.js';
import { type SeriesName, seriesOf } from './series.js';

export interface Case {
  /** The first saved file is test/fixtures/NAME.json. A release that saves it differently adds NAME@VERSION.json. */
  name: string;
  /** Whether it is a further kind of state of a model that has its own case. */
  isVariant?: boolean;
  fit(library: Library): Promise<FittedModel | Trained>;
  figures(library: Library, file: string): Promise<Figures>;
}

/** A model is fitted on the first of these counts of rows that suits it. */
const ROWS = [150, 250, 400, 650];
const HORIZONS = [1, 2];

/** Kinds of state that a model's usual options on the whole market do not reach. */
const VARIANTS: [name: string, spec: string, series: SeriesName, rows: number][] = [
  ['auto.market', 'auto', 'market', 300],
  ['auto.news', 'auto', 'market', 400],
  ['har.response', 'har', 'market', 200],
  ['auto.closes', 'auto', 'closes', 300],
  ['auto.bars', 'auto', 'bars', 300],
  ['auto.rv', 'auto', 'rv', 300],
  ['auto.hourly', 'auto', 'hourly', 600],
  ['auto.short', 'auto', 'closes', 60],
  ['auto.percent', 'auto', 'percent', 300],
  ['auto.undated', 'auto', 'undated', 300],
  ['har.bars', 'har', 'bars', 200],
  ['har.rv', 'har', 'rv', 200],
  ['log-har.bars', 'log-har', 'bars', 200],
  ['log-har.rv', 'log-har', 'rv', 200],
  ['garch.t', 'garch:dist=t', 'closes', 300],
  ['garch.arma', 'garch:ar=1,ma=1', 'closes', 300],
  ['garch.in-mean', 'garch:inMean=volatility', 'closes', 300],
  ['garch.regressors', 'garch:regressors=stress,meanRegressors=signal', 'regressors', 300],
  ['garch.percent', 'garch', 'percent', 300],
  ['garch.undated', 'garch', 'undated', 300],
  ['gjr.skewt', 'gjr:dist=skewt', 'closes', 300],
  ['egarch.ged', 'egarch:dist=ged,p=2', 'closes', 300],
  ['ewma.rv', 'ewma', 'rv', 60],
  ['historical.window', 'historical:window=50', 'closes', 60],
  ['combine.mlp', 'combine:method=mlp', 'market', 300],
  ['random-walk.undated', 'random-walk', 'undated', 60],
  // On the fewest rows these give their learner, or their slow component, no weight. Here it counts.
  ['cgarch.closes', 'cgarch', 'closes', 650],
  ['denfis.market', 'denfis:horizons=1+2', 'market', 250],
  ['forest.bars', 'forest:trees=12,horizons=1+2', 'bars', 250],
  ['gmdh.closes', 'gmdh', 'closes', 250],
  ['mlp.hourly', 'mlp:iterations=20,horizons=1+2', 'hourly', 250],
  ['quantile-forest.bars', 'quantile-forest:trees=12,horizons=1', 'bars', 250],
];

function modelCase(name: string, spec: ModelSpec | string, series: SeriesName, counts: number[]): Case {
  return {
    name: `models/${name}`,
    async fit({ fit, VolcastError }) {
      for (const rows of counts) {
        try {
          const model = await fit(spec as ModelSpec, seriesOf(series, 0, rows));
          if (model.status !== 'failed') return model;
        } catch (error) {
          if (!(error instanceof VolcastError && error.code === 'TOO_FEW_ROWS')) throw error;
        }
      }
      throw new Error(`${name} cannot be fitted on ${counts.at(-1)} rows.`);
    },
    figures: (library, file) => modelFigures(library, readJson(file), series),
  };
}

function learnerCase(learner: (typeof LEARNERS)[number]): Case {
  const { X, y } = friedman(60, 1);
  return {
    name: `learners/${learner.name}`,
    fit: ({ train }) => train(briefSpec<LearnerSpec>(learner, HORIZONS), X, y),
    figures: (library, file) => learnerFigures(library, readJson(file), 'quantiles' in learner),
  };
}

export const CASES: Case[] = [
  ...forecasters().map((model) => modelCase(model.name, briefSpec(model, HORIZONS), 'market', ROWS)),
  ...VARIANTS.map(([name, spec, series, rows]) => ({
    ...modelCase(name, spec, series, [rows]),
    isVariant: true,
  })),
  ...LEARNERS.map(learnerCase),
];

/** Every saved file that is on record, or those of one case. */
export function savedFiles(of?: Case): string[] {
  const files = ['test/fixtures/models', 'test/fixtures/learners']
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder).map((file) => `${folder}/${file}`));
  return files.filter((file) => !of || file.replace(/(@.*)?\.json$/, '') === `test/fixtures/${of.name}`);
}

/** The file with the figures that a saved file must give. */
export function expectedFile(savedFile: string): string {
  return savedFile.replace('test/fixtures/', 'test/fixtures/expected/');
}
