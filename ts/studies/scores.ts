/** Turns the outcomes of a study's models into the rows of its report. */
import type { Json } from '../base/json.js';
import { type AccuracyTest, dieboldMariano } from '../evaluate/stats/accuracy-tests.js';
import { squaredErrors } from '../evaluate/stats/losses.js';
import { type Metrics, NO_CHANGE, type Outcome, type Protocol, type Setup } from './paper.js';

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
  { actual }: Setup,
): Promise<StudyTest | undefined> {
  if (!actual || !outcome.forecast || !rival?.forecast || rival === outcome) return undefined;
  const [ours, theirs] = [squaredErrors(actual, outcome.forecast), squaredErrors(actual, rival.forecast)];
  const found = await dieboldMariano(ours, theirs);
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
      const { model, metrics, training, seconds, error, details, notes, forecast } = outcome;
      const paper = outcome.variant ? undefined : setup.paper?.metrics[outcome.name];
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
      };
    }),
  );
}
