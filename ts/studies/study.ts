/** Runs any paper's study: its models, under both protocols, beside the baselines. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { checkOptions, flag, type Input, integer, oneOf } from '../base/options.js';
import { type Context, quiet, RUN_OPTIONS, throwIfAborted } from '../engine/context.js';
import { formatSpec } from '../models/spec-text.js';
import { refuseChanges } from '../series/changes.js';
import { prepare, SERIES_OPTIONS } from '../series/prepare.js';
import type { InputSummary, Series } from '../series/series.js';
import { parseTime } from '../series/time.js';
import { type Choice, choose, specs } from './choose.js';
import { type ClaimResult, testClaims } from './claims.js';
import { figuresOf, type StudyFigure, tablesOf } from './figures.js';
import { type Protocol, PROTOCOLS, type Setup } from './paper.js';
import { findPaper, type StudyName } from './registry.js';
import { type LabelledOutcome, scoresOf, type StudyScore } from './scores.js';

const OPTIONS = {
  ...RUN_OPTIONS,
  ...SERIES_OPTIONS,
  /** Which of the paper's models to run; all by default. Baselines always run. */
  models: v.optional(specs),
  /** The same, spelt as the flag is. */
  model: v.optional(specs),
  /** How often a random search is repeated; as in the paper by default. */
  runs: v.optional(integer(1, LIMITS.runs)),
  /** The first test date. */
  split: v.optional(
    v.custom<string | Date>(
      (date) => typeof date !== 'number' && !Number.isNaN(parseTime(date)),
      'a date such as 2013-01-01',
    ),
  ),
  /** Run this protocol alone. */
  protocol: v.optional(oneOf(PROTOCOLS)),
  /** Keep the test targets, and each model's forecasts of them. */
  forecasts: v.optional(flag),
};
/** The options of `study`. */
export type StudyOptions = Input<typeof OPTIONS>;

/** What `study` returns. */
export interface StudyResult extends Pick<Setup, 'sample' | 'tables' | 'details'> {
  input?: InputSummary;
  study: StudyName;
  title: string;
  target: string;
  /** The paper's model, and the metric that it is chiefly judged by. */
  proposed: string;
  metric: string;
  runs: number;
  /** The paper's name for the series, where it is one of the paper's. */
  paperSeries?: string;
  results: StudyScore[];
  /** The gains that the paper claims, as measured under each protocol. */
  claims?: ClaimResult[];
  /** The paper's figures under each protocol, which a report draws. */
  figures?: StudyFigure[];
  notes: string[];
  /** The test targets, with the option `forecasts`. */
  actual?: Partial<Record<Protocol, number[]>>;
}

/** Errors that concern one model only. They are reported in its row, and the study goes on. */
const MODEL_ERRORS = ['FIT_FAILED', 'TOO_FEW_ROWS', 'MISSING_COLUMN', 'INVALID_DATA', 'LIMIT_EXCEEDED'];

async function runModel(choice: Choice, setup: Setup, context: Context): Promise<LabelledOutcome[]> {
  const { model, label, given, options } = choice;
  const { name } = model;
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  try {
    const outcomes = [await model.run(setup, context, options)].flat();
    return outcomes.map((outcome) => ({
      ...outcome,
      name,
      model: outcome.variant ? formatSpec({ model: name, ...given, ...outcome.variant }) : label,
      seconds: elapsed() / outcomes.length,
    }));
  } catch (error) {
    if (!(error instanceof VolcastError && MODEL_ERRORS.includes(error.code))) throw error;
    return [{ name, model: label, metrics: {}, seconds: elapsed(), error: error.message }];
  }
}

/**
 * Repeats a paper's experiment on a series: once as `published`, and once `causal`, with its look-ahead
 * removed. Both include the `no-change` forecast. Settings default to the paper's.
 *
 * @example
 * const { results } = await study('psoqrnn', series, { runs: 5, models: ['pso-qrnn', 'garch'] });
 */
export async function study(name: StudyName, series: Series, options?: StudyOptions): Promise<StudyResult> {
  const checked = checkOptions('study', OPTIONS, options);
  const paper = await findPaper(name);
  const { title, target, proposed, metric } = paper;
  const { runs = paper.runs, forecasts, onProgress } = checked;
  const choices = choose(paper, name, [...(checked.models ?? []), ...(checked.model ?? [])]);
  const { rows, notes } = prepare(series, checked);
  refuseChanges(rows, 'A study');
  const split = checked.split === undefined ? undefined : parseTime(checked.split);

  const setups: Setup[] = [];
  for (const protocol of checked.protocol ? [checked.protocol] : PROTOCOLS)
    setups.push(await paper.prepare(rows, { protocol, runs, split, column: series.input?.column }));

  // Models run one after another, each on every thread, so that `seconds` is a model's own time.
  const results: StudyScore[] = [];
  const claims: ClaimResult[] = [];
  const figures: StudyFigure[] = [];
  const { sample, details, paper: printed } = setups[0];
  const tables = [...(setups[0].tables ?? [])];
  let done = 0;
  for (const setup of setups) {
    const outcomes: LabelledOutcome[] = [];
    for (const choice of choices) {
      throwIfAborted(checked);
      const [stage, before] = [`${choice.label}, ${setup.protocol}`, done++];
      const report = ({ fraction }: { fraction: number }): void =>
        onProgress?.({ fraction: (before + fraction) / (setups.length * choices.length), stage });
      report({ fraction: 0 });
      const context = { ...quiet(checked), onProgress: onProgress && report };
      outcomes.push(...(await runModel(choice, setup, context)));
    }
    results.push(...(await scoresOf(outcomes, setup, proposed, forecasts)));
    claims.push(...(await testClaims(paper, outcomes, setup)));
    figures.push(...figuresOf(paper, outcomes, setup));
    tables.push(...tablesOf(outcomes, setup));
  }
  onProgress?.({ fraction: 1 });

  if (printed && runs < paper.runs)
    notes.push(
      `The paper's figures come from ${paper.runs} runs, and these from ${runs}. Leave \`runs\` out to compare like with like.`,
    );
  const actual = setups.map((setup) => [setup.protocol, Array.from(setup.actual)]);
  return {
    ...(series.input && { input: series.input }),
    study: name,
    sample,
    ...{ title, target, proposed, metric, runs },
    ...(printed && { paperSeries: printed.series }),
    results,
    ...(claims.length > 0 && { claims }),
    ...(tables.length > 0 && { tables }),
    figures,
    ...(details && { details }),
    notes: [...new Set([...notes, ...setups.flatMap((setup) => setup.notes ?? [])])],
    ...(forecasts && { actual: Object.fromEntries(actual) }),
  };
}
