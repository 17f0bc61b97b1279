/** From what the models of a study produced to the rows of its report. */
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
export type Entry = Outcome & Pick<StudyScore, 'model' | 'seconds' | 'error'> & { name: string };

function finiteOnly(metrics: Metrics): Metrics {
  return Object.fromEntries(
    Object.entries(metrics).map(([name, value]) => [name, Number.isFinite(value) ? value : null]),
  );
}

/** The test of one model against another, where both have forecasts and their errors differ. */
export async function testAgainst(
  entry: Entry,
  rival: Entry | undefined,
  { actual }: Setup,
): Promise<StudyTest | undefined> {
  if (!actual || !entry.forecast || !rival?.forecast || rival === entry) return undefined;
  const [ours, theirs] = [squaredErrors(actual, entry.forecast), squaredErrors(actual, rival.forecast)];
  const found = await dieboldMariano(ours, theirs);
  return Number.isFinite(found.statistic) ? { against: rival.model, ...found } : undefined;
}

/** The report's rows for one protocol, each tested against the proposed model and against no change. */
export function scoresOf(
  entries: Entry[],
  setup: Setup,
  { protocol, proposed, forecasts }: { protocol: Protocol; proposed: string; forecasts?: boolean },
): Promise<StudyScore[]> {
  const find = (name: string): Entry | undefined =>
    entries.find((entry) => entry.name === name && !entry.variant);
  return Promise.all(
    entries.map(async (entry) => {
      const { model, metrics, training, seconds, error, details, notes, forecast } = entry;
      const paper = entry.variant ? undefined : setup.paper?.metrics[entry.name];
      const [dm, dmNoChange] = await Promise.all(
        [proposed, NO_CHANGE].map((name) => testAgainst(entry, find(name), setup)),
      );
      return {
        model,
        protocol,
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
