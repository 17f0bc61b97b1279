/** Hung's (2016) genetic search for fuzzy rules with an SVR each. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { exp, ln } from '../../base/math.js';
import { type Checked, integer, numbers, oneOf, option, positive } from '../../base/options.js';
import { plural } from '../../base/text.js';
import { call } from '../../engine/call.js';
import type { Context } from '../../engine/context.js';
import type { Core } from '../../engine/operations.js';
import { scalingOf } from '../../series/steps.js';
import { type Matrix, splitColumns } from '../matrix.js';
import { heldShare, type Sample, sliceSample } from '../sample.js';

export const settingsCoding = oneOf(['log', 'linear']);

export const SEARCH_OPTIONS = {
  population: option(integer(2, 10_000), 'chromosomes in a generation', 100),
  generations: option(integer(1, 10_000), 'generations', 20),
  validation: option(heldShare, 'share of the last rows that scores a chromosome; 0 scores in sample', 0.2),
  ranges: option(
    oneOf(['scaled', 'paper']),
    "scaled to the data, or the paper's for percent returns",
    'scaled',
  ),
  coding: option(settingsCoding, 'the grid of C, epsilon and sigma: log, or linear as in the paper', 'log'),
  searchRows: option(integer(10, 5000), 'search on at most this many of the last rows', 2000),
  maxIterations: option(
    integer(1, 1e8),
    'steps after which an SVR counts as degenerate in the search',
    10_000,
  ),
};
export type SearchOptions = Checked<typeof SEARCH_OPTIONS> & { rules: number; premises: number };

export const ruleSchema = v.object({
  centres: numbers,
  spreads: v.array(positive),
  cost: positive,
  epsilon: positive,
  sigma: positive,
});
export type Rule = v.InferOutput<typeof ruleSchema>;

const OPERATORS = {
  coding: { binary: 12 },
  selection: 'roulette',
  crossover: 'onePoint',
  crossoverRate: 0.9,
  mutation: 'reset',
  mutationRate: 0.01,
  survival: { elite: 1 },
} satisfies Partial<Core.Genetic>;

const TOLERANCE = 1e-3;

type Range = [low: number, high: number];
/** C, ε and σ are in logs. `unit` is the size of the target. */
type Box = Record<'cost' | 'epsilon' | 'sigma', Range> &
  Record<'centres' | 'spreads', Range[]> & { unit: number };

/** The paper's table 1. */
function paperBox(premises: number): Box {
  const ranges = Array.from({ length: premises }, (): Range => [0, 10]);
  return { centres: ranges, spreads: ranges, cost: [-10, 10], epsilon: [-10, 5], sigma: [-10, 5], unit: 1 };
}

/** C and ε about the spread of the target, σ about the distance between rows, and rules over the inputs' range. */
function scaledBox(X: Matrix, y: Float64Array, premises: number): Box {
  const columns = splitColumns(X);
  const spans = columns.slice(0, premises).map((values) => scalingOf('min-max', values));
  const width = ln(columns.reduce((sum, values) => sum + scalingOf('z-score', values).divisor ** 2, 0)) / 2;
  const unit = scalingOf('z-score', y).divisor;
  return {
    centres: spans.map(({ offset, divisor }) => [offset, offset + divisor]),
    spreads: spans.map(({ divisor }) => [0, divisor / 2]),
    cost: [ln(unit) - 3, ln(unit) + 3],
    epsilon: [ln(unit) - 4, ln(unit)],
    sigma: [width - 3, width + 2],
    unit,
  };
}

/** The rules are in ascending order of their first centre. */
export type Found = Core.Found & { tolerance: number };

/** `run` numbers the searches that share a seed. */
export async function searchRules(
  all: Sample,
  options: SearchOptions,
  context: Context,
  run = 0,
): Promise<Found> {
  const { rules, population, generations, maxIterations } = options;
  if (options.premises > all.X.columns) {
    const message = `Option premises is ${options.premises}, and there are only ${plural(all.X.columns, 'input')}. Lower it.`;
    throw new VolcastError('INVALID_OPTION', message);
  }
  const { X, y } = sliceSample(all, Math.max(0, all.X.rows - options.searchRows));
  // A lone rule has all the membership wherever it lies.
  const premises = rules > 1 ? options.premises : 0;
  const box = options.ranges === 'paper' ? paperBox(premises) : scaledBox(X, y, premises);
  const logs = options.coding === 'log';
  const settings = [box.cost, box.epsilon, box.sigma].map((range) => [logs ? range : range.map(exp)]);
  const genes = [box.centres, box.spreads, ...settings].flatMap((ranges) =>
    Array.from({ length: rules }, () => ranges).flat(),
  );
  const tolerance = TOLERANCE * box.unit;
  const search = {
    ...{ rules, logs, tolerance, maxIterations, seed: context.seed, run },
    lower: genes.map(([low]) => low),
    upper: genes.map(([, high]) => high),
    validation: Math.floor(options.validation * X.rows),
    genetic: { ...OPERATORS, population, generations },
  };
  const cost = population * (generations + 1) * rules * (3e-6 * X.rows * X.rows + 1e-5 * maxIterations);
  const found = await call('learn.searchFuzzy', [X, y, search], context, cost);
  // A zero spread wins only where every chromosome is degenerate.
  const usable = found.rules.map((rule) => ({ ...rule, spreads: rule.spreads.map((spread) => spread || 1) }));
  return { ...found, tolerance, rules: usable.sort((a, b) => a.centres[0] - b.centres[0]) };
}
