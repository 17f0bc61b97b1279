import * as v from 'valibot';
import { LIMITS } from '../../base/limits.js';
import { clamp } from '../../base/math.js';
import { type Checked, integer, listOf, numbers, oneOf, option } from '../../base/options.js';
import type { Rows } from '../../series/series.js';
import { defineForecaster, type Forecaster } from '../forecaster.js';
import { barColumns } from '../shared/proxy.js';
import {
  blend,
  blendPaths,
  type Member,
  Members,
  memberSpec,
  type MemberSpec,
  namedWeights,
} from './members.js';
import { combined, combinerSchema, trainCombiner } from './network.js';
import { trackRecord, weightsFromLosses } from './record.js';

const MOST_MEMBERS = 20;
const [SHORTEST_TAIL, USUAL_TAIL] = [20, 250];

const OPTIONS = {
  models: option(
    v.pipe(listOf(memberSpec), v.maxLength(MOST_MEMBERS, `at most ${MOST_MEMBERS} models`)),
    'the members, such as garch+gjr(dist=t)+log-har; if absent, a few that suit the series',
  ),
  method: option(
    oneOf(['mean', 'losses', 'mlp']),
    'mean; losses, for weights from past QLIKE; or mlp, for a network that corrects the mean',
    'mean',
  ),
  validation: option(
    integer(SHORTEST_TAIL, LIMITS.rows),
    `the last rows, on which weights are learned; if absent, a quarter and at most ${USUAL_TAIL}`,
  ),
};
type Options = Checked<typeof OPTIONS>;

type State = {
  members: Member[];
  weights: number[];
  combiner?: v.InferOutput<typeof combinerSchema>;
};

function specsOf(rows: Rows, { models }: Options): MemberSpec[] {
  const measured = rows.rv ?? barColumns(rows).length > 0;
  return models ?? [rows.returns ? 'gjr:dist=t' : 'ewma', measured ? 'log-har' : 'ewma'];
}

function tailOf(rows: Rows, { method, validation }: Options): number {
  if (method === 'mean') return 0;
  return validation ?? clamp(Math.floor(rows.length / 4), SHORTEST_TAIL, USUAL_TAIL);
}

/** A weighted mean of the variance forecasts of models among `known`. */
export function combineAmong(
  known: () => readonly Forecaster[],
): Forecaster<'combine', typeof OPTIONS, State> {
  const runner = new Members(known);
  return defineForecaster({
    name: 'combine',
    summary:
      "The mean of several models' forecasts, plain, weighted by past losses or corrected by a network",
    needs: 'whatever its members need',
    target: 'variance',
    options: OPTIONS,
    state: v.pipe(
      v.object({
        members: v.pipe(v.array(runner.schema), v.minLength(1)),
        weights: numbers,
        combiner: v.optional(combinerSchema),
      }),
      v.check(({ members, weights }) => members.length === weights.length),
    ),
    requirements(rows, options) {
      const needs = specsOf(rows, options)
        .map((spec) => runner.resolve(spec))
        .map((member) => member.forecaster.requirements(rows, member.options));
      return {
        columns: [...new Set(needs.flatMap(({ columns }) => columns))],
        regressors: [...new Set(needs.flatMap(({ regressors = [] }) => regressors))],
        minimumRows: Math.max(...needs.map(({ minimumRows }) => minimumRows)) + tailOf(rows, options),
      };
    },
    async fit(rows, options, context) {
      const specs = specsOf(rows, options);
      const [estimates, record] = await Promise.all([
        runner.fit(specs, rows, { ...context, previous: context.previous?.members }),
        options.method === 'mean'
          ? undefined
          : trackRecord(runner, specs, rows, tailOf(rows, options), context),
      ]);
      const combiner = record && options.method === 'mlp' ? await trainCombiner(record, context) : undefined;
      const weights = record && !combiner ? weightsFromLosses(record) : specs.map(() => 1 / specs.length);
      const labels = specs.map((spec) => runner.resolve(spec).label);
      const failed = labels.filter((_, i) => estimates[i].status === 'failed');
      return {
        status: failed.length > 0 ? 'failed' : 'converged',
        parameters: namedWeights(weights),
        details: {
          members: labels.map((model, i) => ({ model, weight: weights[i], status: estimates[i].status })),
        },
        notes: [
          ...failed.map((label) => `The fit of the member ${label} failed.`),
          ...estimates.flatMap(({ notes = [] }, i) => notes.map((note) => `${labels[i]}: ${note}`)),
        ],
        state: {
          members: estimates.map(({ member }) => member),
          weights,
          ...(combiner && { combiner }),
        },
      };
    },
    update: async (state, rows, _, context) => ({
      ...state,
      members: await runner.update(state.members, rows, context),
    }),
    async forecast({ members, weights, combiner }, request) {
      const paths = await runner.forecast(members, request);
      const blended = blendPaths(paths, weights);
      return combiner ? combined(combiner, paths, blended, request) : blended;
    },
    shocks: ({ members, weights }) =>
      blend(
        members
          .map((member) => runner.open(member))
          .map(({ forecaster, state }) => forecaster.shocks?.(state) ?? []),
        weights,
      ),
  });
}
