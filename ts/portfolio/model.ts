/** A fitted model of a panel, as users hold and store it, and checking one that may have come from storage. */
import * as v from 'valibot';
import { messageOf, VolcastError } from '../base/errors.js';
import type { Json } from '../base/json.js';
import { counter, finite, flag, oneOf, positive, text } from '../base/options.js';
import type { Warning } from '../base/warnings.js';
import { checkForm, damaged, warningsSchema } from '../models/api/open.js';
import type { FitSummary } from '../models/forecaster.js';
import { calendarSchema } from '../series/calendar/calendar.js';
import { memorySchema } from '../series/screen/memory.js';
import { instant } from '../series/time.js';
import { REPEATS } from './data/doubts.js';
import { type Chosen, chooseEstimator } from './registry.js';

/** Raise it, and migrate in `openPortfolio`, whenever a stored field changes its meaning. */
export const FORMAT_VERSION = 1;

const sampleSchema = v.object({
  /** Rows seen so far, updates included. */
  rows: counter,
  intraday: flag,
  calendar: v.optional(calendarSchema),
  lastTime: v.optional(instant),
  /** For each asset: its screen, the times of its last row and of the one before, and that row's price and return. */
  ends: v.array(
    v.object({
      memory: memorySchema,
      time: v.optional(instant),
      since: v.optional(instant),
      price: v.optional(positive),
      change: v.optional(finite),
    }),
  ),
  /** The last rows of returns, for historical simulation. Their numbers are checked where they are used. */
  history: v.custom<number[][]>((rows) => Array.isArray(rows) && rows.every(Array.isArray)),
  /** Why each asset that is not in the model was left out. */
  leftOut: v.record(text, text),
  /** Warnings that last until the next fit. */
  doubts: warningsSchema,
});
export type PanelSample = v.InferOutput<typeof sampleSchema>;

/** Plain data: it survives `JSON.stringify` and `structuredClone`. */
export interface PortfolioModel extends FitSummary {
  formatVersion: number;
  target: 'covariance';
  model: string;
  options: Record<string, Json>;
  /** In the order of every matrix. */
  assets: string[];
  /** `rv` for a panel of realized covariances alone, which leave out the night. */
  basis: 'returns' | 'rv';
  units: 'decimal' | 'percent';
  periodsPerYear: number;
  /** Rows that it was estimated on. */
  observations: number;
  notes: string[];
  warnings: Warning[];
  sample: PanelSample;
  state: unknown;
}

const envelope = v.object({
  model: text,
  options: v.record(text, v.unknown()),
  status: oneOf(['converged', 'boundary', 'failed']),
  parameters: v.record(text, finite),
  assets: v.pipe(v.array(text), v.minLength(1)),
  basis: oneOf(['returns', 'rv']),
  units: oneOf(['decimal', 'percent']),
  periodsPerYear: positive,
  observations: counter,
  notes: v.array(text),
  warnings: warningsSchema,
  sample: sampleSchema,
});

/** Checks a fitted model, and finds the estimator that runs it. Throws for one whose fit failed. */
export function openPortfolio(model: PortfolioModel): Chosen {
  if (model?.target !== 'covariance')
    throw new VolcastError(
      'INVALID_MODEL',
      'This is not a model of a portfolio. Give one as it was fitted or saved.',
    );
  if (model.formatVersion > FORMAT_VERSION) {
    const cause = `The model has format version ${model.formatVersion}, and this release reads up to ${FORMAT_VERSION}.`;
    throw new VolcastError('INVALID_MODEL', `${cause} Upgrade volcast.`);
  }
  if (model.formatVersion !== FORMAT_VERSION)
    throw damaged(`there is no format version ${model.formatVersion}.`);
  checkForm(envelope, model, '');
  const { length } = model.assets;
  if (model.sample.ends.length !== length || model.sample.history.some((row) => row.length !== length))
    throw damaged('its sample is not that of its assets.');
  let chosen: Chosen;
  try {
    chosen = chooseEstimator({ ...model.options, model: model.model });
  } catch (error) {
    throw damaged(messageOf(error));
  }
  checkForm(chosen.estimator.state(length), model.state, 'state.');
  if (model.status !== 'failed') return chosen;
  const causes = model.warnings.flatMap(({ code, message }) =>
    code === 'ASSETS' && message.includes(REPEATS) ? message : [],
  );
  throw new VolcastError(
    'FIT_FAILED',
    [
      `The ${model.model} fit failed.`,
      ...(causes.length > 0 ? causes : [...model.notes, 'Try a simpler model.']),
    ].join(' '),
  );
}
