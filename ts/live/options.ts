import * as v from 'valibot';
import { LIMITS } from '../base/limits.js';
import { without } from '../base/objects.js';
import { type Checked, flag, type Input, integer, positive } from '../base/options.js';
import { duration } from '../input/ticks/options.js';
import type { FittedModel } from '../models/api/fitted.js';
import { FORECAST_OPTIONS } from '../models/api/forecast.js';
import { RISK_OPTIONS } from '../models/api/risk.js';
import { modelSpec } from '../models/spec.js';
import { OPTIONS as REALIZED_OPTIONS } from '../realized/options.js';
import type { Series } from '../series/series.js';
import type { LiveState } from './rows.js';

const isObject = (value: unknown): boolean => typeof value === 'object' && value !== null;
const callback = <Call>(): v.OptionalSchema<v.GenericSchema<Call>, undefined> =>
  v.optional(v.custom<Call>((value) => typeof value === 'function', 'a function'));

export const OPTIONS = {
  ...without(REALIZED_OPTIONS, 'partial', 'merge', 'signature', 'covariance', 'onProgress'),
  model: v.optional(modelSpec),
  /** Earlier periods to fit on; with `symbol: 'all'`, by symbol. */
  history: v.optional(v.custom<Series | Record<string, Series>>(isObject, 'a series')),
  /** A fitted model to go on from; with `symbol: 'all'`, by symbol. */
  load: v.optional(v.custom<FittedModel | Record<string, FittedModel>>(isObject, 'a fitted model')),
  periodsPerYear: v.optional(positive),
  /** Periods between fits; 0 for none. By default a quarter of the rows of the last fit, and at most 250. */
  refit: v.optional(integer(0, LIMITS.rows)),
  /** A refit takes effect this many periods after it began. */
  refitDelay: v.optional(integer(1, 10_000), 2),
  /** The most rows that a refit takes, and so that are kept. */
  window: v.optional(integer(20, LIMITS.rows), 2500),
  horizon: FORECAST_OPTIONS.horizon,
  levels: RISK_OPTIONS.levels,
  riskHorizons: RISK_OPTIONS.horizons,
  side: RISK_OPTIONS.side,
  value: RISK_OPTIONS.value,
  /** How long a period may wait, after its end, for the ticks that make its measures sure. */
  closeAfter: v.optional(duration('0s', '3650d', '10s')),
  /** While the feed is silent, let its time run on with the clock. */
  clock: v.optional(flag, false),
  /** Also give the open period, this often by the feed's time. */
  soFar: v.optional(duration('10ms', '1d', '5m')),
  /** What `onState` last gave, to go on from. */
  state: v.optional(v.custom<LiveState>(isObject, 'a saved state')),
  /** Gets plain data to store after each row has been taken, and every few seconds. It is awaited. */
  onState: callback<(state: LiveState) => unknown>(),
  /** Gets what was assumed of the feed, and what is being left out. */
  onNote: callback<(note: string) => unknown>(),
};

/** The options of `live`: the flags of `volcast live`, in camel case. */
export type LiveOptions = Input<typeof OPTIONS>;
export type Options = Checked<typeof OPTIONS>;
