/** Turns the outcomes of a study's models into the rows of its report. */
import type { Json } from '../base/json.js';
import { type AccuracyTest, dieboldMariano } from '../evaluate/stats/accuracy-tests.js';
import { squaredErrors } from '../evaluate/stats/losses.js';
import { formatSpec } from '../models/spec-text.js';
import { type Metrics, NO_CHANGE, type Outcome, type Protocol, type Setup } from './paper.js';

/** Losses that overlap are tested only if the test rows hold this many that do not. */
const LEAST_SPANS = 5;

/** A Diebold–Mariano test on squared errors. The statistic is negative where the model beats `against`. */
export type StudyTest = AccuracyTest & { against: string };

/** How one model did under one protocol. */
export interface StudyScore {
  model: string;
  protocol: Protocol;
  /** On the test rows. Null marks a figure that does not exist. */
  metrics: Metrics;
  training?: Metrics;
  /** What the paper prints for this model and series. */
  paper?: Metrics;
  /** Against the model that the paper proposes. */
  dm?: StudyTest;
  dmNoChange?: StudyTest;
  /** Variants that were trained together share their time equally. */
  seconds: number;
  /** Why the model has no metrics. */
  error?: string;
  details?: Record<string, Json>;
  notes?: string[];
  /** With the option `forecasts`. */
  forecast?: number[];
  /** Likewise, in a study of many steps: by number of steps, what each origin forecast for that far ahead. */
  ahead?: Record<number, number[]>;
}

/** An outcome with its label. `name` is the label without options. */
export type LabelledOutcome = Outcome & Pick<StudyScore, 'model' | 'seconds' | 'error'> & { name: string };

function finiteOnly(metrics: Metrics): Metrics {
  return Object.fromEntries(
    Object.entries(metrics).map(([name, value]) => [name, Number.isFinite(value) ? value : null]),
  );
}

/** The test of one model against another, where both have forecasts and their errors differ. */
export async function testAgainst(
  outcome: LabelledOutcome,
  rival: LabelledOutcome | undefined,
  { actual, lossHorizon: horizon = 1 }: Setup,
): Promise<StudyTest | undefined> {
  if (!rival || rival === outcome) return undefined;
  const [ours, theirs] = [outcome, rival].map(
    ({ losses, forecast }) => losses ?? (forecast && squaredErrors(actual, forecast)),
  );
  if (!ours || !theirs || ours.length < LEAST_SPANS * horizon) return undefined;
  const found = await dieboldMariano(ours, theirs, { horizon });
  return Number.isFinite(found.statistic) ? { against: rival.model, ...found } : undefined;
}

/** The report's rows for one protocol, each tested against the proposed model and against no change. */
export function scoresOf(
  outcomes: LabelledOutcome[],
  setup: Setup,
  proposed: string,
  forecasts?: boolean,
): Promise<StudyScore[]> {
  const find = (name: string): LabelledOutcome | undefined =>
    outcomes.find((outcome) => outcome.name === name && !outcome.variant);
  return Promise.all(
    outcomes.map(async (outcome) => {
      const { model, metrics, training, seconds, error, details, notes, forecast, ahead } = outcome;
      const printed = setup.paper?.metrics ?? {};
      const variant = outcome.variant && formatSpec({ model: outcome.name, ...outcome.variant });
      const paper = variant ? printed[variant] : (printed[model] ?? printed[outcome.name]);
      const [dm, dmNoChange] = await Promise.all(
        [proposed, NO_CHANGE].map((name) => testAgainst(outcome, find(name), setup)),
      );
      return {
        model,
        protocol: setup.protocol,
        metrics: finiteOnly(metrics),
        ...(training && { training: finiteOnly(training) }),
        ...(paper && { paper }),
        ...(dm && { dm }),
        ...(dmNoChange && { dmNoChange }),
        seconds,
        ...(error && { error }),
        ...(details && { details }),
        ...(notes?.length && { notes }),
        ...(forecasts && forecast && { forecast: Array.from(forecast) }),
        ...(forecasts && ahead && { ahead }),
      };
    }),
  );
}
