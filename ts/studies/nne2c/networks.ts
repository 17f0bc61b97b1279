/** The study's networks and their linear baselines, each a way to carry a long component forward. */
import { mean } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import { type Context, quiet } from '../../engine/context.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { type Matrix, sliceMatrix } from '../../learn/matrix.js';
import { componentPaths, fitComponents, lagsOf } from '../../models/components/components.js';
import type { ArnnOptions } from '../../models/components/network.js';
import { trendEnds, twoSidedTrend } from '../../series/trend.js';
import type { Outcome, Plot } from '../paper.js';
import { axisFrom } from '../shared/plots.js';
import { type Data, HORIZON, StepErrors } from './data.js';

/** Origins forecast in one call: their paths take 2 MB. */
const BATCH = 500;

export interface Design extends ArnnOptions {
  /** Zero leaves the filter out. */
  lambda: number;
  /** Holds the long component where it stands. It needs one lag and no hidden unit. */
  flat?: boolean;
}

interface Decomposition {
  /** The trend of the training rows, and that of the whole sample. */
  training: Float64Array;
  whole: Float64Array;
  /** Row i holds the lags that forecast test row i, and `short[i]` is the remainder there. */
  lags: Matrix;
  short: Float64Array;
}

/** `published` reads its trend off a filter of the whole sample; `causal` filters again at each origin. */
async function decompose(
  { rv, sample, protocol }: Data,
  { lambda, lags: keep }: Design,
  context: Context,
): Promise<Decomposition> {
  const trendOf = async (values: Float64Array): Promise<Float64Array> =>
    Float64Array.from(await twoSidedTrend(values, lambda, context));
  const whole = await trendOf(rv);
  let [training, lags] = [
    whole.subarray(0, sample.train),
    lagsOf(whole.subarray(sample.train - keep, -1), keep),
  ];
  if (protocol === 'causal') {
    training = await trendOf(rv.subarray(0, sample.train));
    const [ends] = await trendEnds([], rv.subarray(0, -1), { lambda, keep }, context);
    lags = {
      rows: sample.test,
      columns: keep,
      values: Float64Array.from(ends.slice((sample.train - 1) * keep)),
    };
  }
  const short = rv.subarray(sample.train - 1, -1).map((value, i) => value - lags.values[(i + 1) * keep - 1]);
  return { training, whole, lags, short };
}

/** The paper's Figures 1 and 2. `ahead` is the forecast of the trend from the first origin. */
function plotsOf({ rows, rv, sample }: Data, parts: Decomposition, ahead: Float64Array): Plot[] {
  const known = [
    ...parts.training.subarray(0, -1),
    ...parts.short.map((value, i) => rv[sample.train - 1 + i] - value),
  ];
  const [x, y] = [axisFrom(rows, 0), { label: 'Realized variance' }];
  const caption = 'On the test rows, the trend as the model read it at each origin.';
  const remainder = known.map((value, row) => rv[row] - value);
  const data = { label: 'Realized variance', values: rv, role: 'data' } as const;
  return [
    { title: 'Trend', caption, x, y: { ...y, log: true }, lines: [data, { label: 'Trend', values: known }] },
    {
      title: 'Remainder',
      caption: 'The series less that trend.',
      x,
      y,
      lines: [{ label: 'Remainder', values: remainder }],
    },
    {
      title: 'The trend and its forecast',
      caption: 'From the end of the training rows, beside the trend of the whole sample.',
      x: { label: 'Steps ahead', kind: 'count', values: ahead.map((_, i) => i + 1) },
      y,
      lines: [
        { label: 'Trend', values: parts.whole.subarray(sample.train), role: 'data' },
        { label: 'Forecast', values: ahead },
      ],
    },
  ];
}

export async function twoComponents(data: Data, design: Design, context: Context): Promise<Outcome> {
  const { rv, sample, runs } = data;
  const parts = await decompose(data, design, quiet(context));
  const settings = { ...design, runs: design.hidden > 0 ? Math.max(runs, design.runs) : 1 };
  const fitted = await fitComponents(rv.subarray(0, sample.train), parts.training, settings, quiet(context));
  const { components, ...training } = fitted;
  if (design.flat) components.weights = [0, 1];

  const errors = new StepErrors(data);
  let [bounded, ahead] = [0, rv.subarray(0, 0)];
  for (let start = 0; start < sample.test; start += BATCH) {
    await yieldToEventLoop();
    const origins = {
      lags: sliceMatrix(parts.lags, start, Math.min(sample.test, start + BATCH)),
      short: parts.short.subarray(start),
    };
    const paths = await componentPaths(components, origins, HORIZON, design, context);
    if (start === 0) ahead = paths.long.slice(0, Math.min(HORIZON, sample.test));
    paths.bounded.forEach((step, origin) => {
      errors.add((later) => paths.total[origin * HORIZON + later]);
      if (step > 0 && start + origin + step <= sample.test) bounded++;
    });
    context.onProgress?.({ fraction: start / sample.test });
  }
  const { lambda, hidden, flat } = design;
  const trendError = mean(ahead.map((value, i) => Math.abs(value - parts.whole[sample.train + i])));
  const note = `A bound held the forecast at ${count(bounded)} of ${plural(sample.test, 'origin')}.`;
  return {
    ...errors.outcome(),
    details: {
      ...(lambda > 0 && { lambda, alpha: components.alpha }),
      ...(!flat && training),
      boundedOrigins: bounded,
    },
    notes: bounded > 0 ? [note] : [],
    ...(lambda > 0 && {
      plots: hidden > 0 ? plotsOf(data, parts, ahead) : [],
      tables: [
        {
          title: "The trend's forecast from the end of the training rows (the paper's Table 1)",
          header: ['mean absolute error'],
          rows: [[trendError]],
        },
      ],
    }),
  };
}
