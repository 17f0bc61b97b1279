/** The log-linear members of `auto`. The features and the fit are in crates/core/src/log_linear. */
import * as v from 'valibot';
import { combination, followedBy, quotients } from '../../base/vectors.js';
import { clamp, exp, mean, pow } from '../../base/math.js';
import { finite, notNegative, numbers, positive } from '../../base/options.js';
import { call } from '../../engine/call.js';
import type { RunOptions } from '../../engine/context.js';
import type { Core, Sent } from '../../engine/operations.js';
import { forwardMeans } from '../../series/rows.js';
import POOLED from './pooled.json';
import type { Measures, Periods } from './measure.js';
import { SIGNAL_FEATURES } from './signals.js';

export const DIRECT_HORIZONS = [1, 5, 22];
/** The first rows, whose features still depend on the starting variance. They are not fitted on. */
export const WARM_UP = 30;
/** A forecast stays within e to this power of the recent level. */
const WIDEST_GAP = 2.5;
/** A row counts for at most this many times the level before it. At horizon 22 it is in 22 targets. */
const LARGEST_TARGET = 100;
/** Targets overlap at longer horizons and so say less. The prior's strength grows by this power of the horizon. */
const OVERLAP_POWER = 0.75;

/** The features in the core's order, each named with its half-life. A group can grow or shrink as one. */
const OWN = {
  reversion: ['longRun'],
  magnitude: [
    'mean1.5',
    'mean40',
    'sqrt0',
    'sqrt1',
    'sqrt4',
    'sqrt16',
    'sqrt64',
    'abs0',
    'abs3',
    'abs15',
    'swing8',
    'swing60',
  ],
  direction: ['fall8', 'fall60', 'move0', 'move2', 'move8', 'move30'],
};
export const GROUPS = { ...OWN, ...SIGNAL_FEATURES };

/** Each member's prior: the rows that the pooled coefficients count for, and the variance of each group's factor. */
export const SHRINKAGE = [
  {
    name: 'pooled',
    strength: 8000,
    freedom: { reversion: 0.2, magnitude: 0.05, direction: 0.2, jumps: 0.5, others: 0.2 },
  },
  {
    name: 'own',
    strength: 300,
    freedom: { reversion: 2, magnitude: 0.3, direction: 2, jumps: 2, others: 1 },
  },
];

const pair = v.strictTuple([notNegative, notNegative]);
const triple = v.strictTuple([notNegative, notNegative, notNegative]);

/** `Memory` of the core's filter. */
export const memorySchema = v.object({
  periods: positive,
  longRun: positive,
  means: triple,
  roots: v.strictTuple([notNegative, notNegative, notNegative, notNegative, notNegative]),
  moves: v.strictTuple([finite, finite, finite, finite]),
  sizes: triple,
  falls: pair,
  rises: pair,
  companions: v.array(pair),
});

export const regressionSchema = v.object({ constant: finite, coefficients: numbers });
type Regression = v.InferOutput<typeof regressionSchema>;

/** The recent level and the features after each period. */
export type Filtered = Core.Filtered;
type Task = Sent<Core.Task>;

/** Given implied volatility or a market, a series' own past counts for less, so each has coefficients of its own. */
function poolOf({ source, columns, signals = [] }: Measures): string {
  const joined = signals.filter((name) => name === 'implied' || name === 'market');
  return [columns.includes('returns') ? source : 'rvAlone', ...joined].join(' ');
}

export function featureNames({ companions, signals = [] }: Measures): string[] {
  return [
    ...Object.values(OWN).flat(),
    ...companions.flatMap(({ name }) => [`${name}1.5`, `${name}40`]),
    ...signals.flatMap((name) => SIGNAL_FEATURES[name]),
  ];
}

/** The variance at which the filter starts. */
export function startOf({ measure }: Periods): number {
  const first: number[] = [];
  for (let i = 0; i < measure.length && first.length < WARM_UP; i++)
    if (measure[i] > 0) first.push(measure[i]);
  return mean(first);
}

/** Runs the filter on from its memory, or from rest at a starting variance. */
export function filter(
  from: Core.Memory | number,
  { measure, returns, companions }: Periods,
  options: RunOptions,
): Promise<Filtered> {
  const [memory, start] = typeof from === 'number' ? [null, from] : [from, 0];
  return call(
    'logLinear.filter',
    [memory, start, { measure, returns, companions }],
    options,
    3e-4 * measure.length,
  );
}

/** For each period after the warm-up, the mean target of the next `horizon` over its level; NaN where unknown. */
export function ratiosOf({ target }: Periods, { level }: Filtered, horizon: number): Float64Array {
  const bounded = new Float64Array(target.length);
  for (let row = 0; row < bounded.length; row++)
    bounded[row] = Math.min(target[row], LARGEST_TARGET * level[Math.max(0, row - 1)]);
  const means = forwardMeans(bounded, WARM_UP, horizon);
  return followedBy(
    quotients(means, level.subarray(WARM_UP)),
    new Array(level.length - WARM_UP - means.length).fill(NaN),
  );
}

export function solve(
  columns: Float64Array[],
  halfLife: number,
  tasks: Task[],
  options: RunOptions,
): Promise<Core.LogLinearFit[]> {
  return call(
    'logLinear.regress',
    { columns, halfLife, tasks },
    options,
    2e-4 * columns[0].length * tasks.length,
  );
}

/** One task for each member at a horizon, shrunk towards the pooled coefficients. A feature that the pool lacks starts at 0. */
export function tasksOf(measures: Measures, horizon: number, ratios: Float64Array): Task[] {
  const names = featureNames(measures);
  const pooled = (POOLED as Record<string, Record<string, number[] | undefined>>)[poolOf(measures)];
  const prior = names.map((name) => pooled[name]?.[DIRECT_HORIZONS.indexOf(horizon)] ?? 0);
  const overlap = pow(horizon, OVERLAP_POWER);
  return SHRINKAGE.map(({ strength, freedom }) => ({
    ratios,
    prior,
    strength: strength * overlap,
    freedoms: Object.entries(GROUPS)
      .filter(([, [first]]) => names.includes(first))
      .map(([group, members]) => [
        prior.map((value, j) => (members.includes(names[j]) ? value : 0)),
        (freedom[group as keyof typeof freedom] ?? freedom.others) / overlap,
      ]),
  }));
}

const fromGap = (level: number, gap: number): number => level * exp(clamp(gap, -WIDEST_GAP, WIDEST_GAP));

/** The forecast made after each period. */
export function predict({ constant, coefficients }: Regression, { level, columns }: Filtered): Float64Array {
  const forecasts = combination(coefficients, columns, level.length, constant);
  for (let i = 0; i < forecasts.length; i++) forecasts[i] = fromGap(level[i], forecasts[i]);
  return forecasts;
}

/** The same after one period. */
export function predictOne(
  { constant, coefficients }: Regression,
  level: number,
  features: number[],
): number {
  return fromGap(
    level,
    features.reduce((gap, feature, j) => gap + coefficients[j] * feature, constant),
  );
}
