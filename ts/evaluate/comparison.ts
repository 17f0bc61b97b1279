/** What `compare` returns. */
import type { Warning } from '../base/warnings.js';
import type { Target } from '../models/forecaster.js';
import type { InputSummary, Units } from '../series/series.js';
import type { AccuracyTest, MincerZarnowitz } from './stats/accuracy-tests.js';
import type { OriginStatus } from './backtest.js';
import type { Membership, Superiority } from './stats/bootstrap-tests.js';
import type { RiskBacktest } from './risk-record.js';
import type { ProxyName } from './proxy.js';

/** A figure that does not exist, such as the correlation of a constant forecast, is left out. */
export type Losses = Record<'mse' | 'rmse' | 'mae', number> &
  Partial<
    Record<'qlike' | 'mape' | 'theilU1' | 'theilU2' | 'dstat' | 'directionAccuracy' | 'pearson', number>
  >;

/** One model at one horizon. Tests are left out where there are too few origins for them. */
export interface ComparisonResult {
  model: string;
  horizon: number;
  /** The forecasts that were scored. */
  origins: number;
  /** The windows that failed. */
  failed: number;
  /** The time of the model's whole backtest, which serves every horizon. */
  seconds: number;
  /** By the comparison's `loss`; 1 is the best. */
  rank: number;
  /** False if a forecast of the model was implausible, or its losses blew up. It is then never recommended. */
  sound: boolean;
  losses: Losses;
  mincerZarnowitz?: MincerZarnowitz;
  /** Diebold–Mariano. Negative when this model has the lower loss. The benchmark has none. */
  dm?: AccuracyTest & { against: string };
  /** Clark–West against the random walk, for rates. Positive when this model is the better. */
  cw?: AccuracyTest & { against: string };
  /** The model confidence set. */
  mcs?: Membership;
  /** On each model's first result: for each risk horizon, and each level in it. */
  risk?: RiskBacktest[];
}

/** One forecast beside its outcome. */
export interface ComparisonForecast {
  model: string;
  /** The time of the last row that the forecast saw; for undated rows its number, counted from 1. */
  origin: string | number;
  horizon: number;
  forecast: number;
  actual: number;
  /** The comparison's `loss` for this forecast. */
  loss: number;
  status: OriginStatus;
  /** At horizon 1: the realized return, and the value at risk at each of the comparison's `levels`. */
  return?: number;
  valueAtRisk?: number[];
}

/** What `compare` returns: its settings, the league table in `results`, and every forecast that was scored. */
export interface Comparison {
  /** What was read, for a series from `readSeries`. */
  input?: InputSummary;
  target: Target;
  proxy: ProxyName;
  /** Of returns, and so of every forecast of variance. */
  units: Units;
  periodsPerYear: number;
  /** The loss that ranks the models and that the tests use. */
  loss: 'qlike' | 'mse';
  against: string;
  test: number;
  refit: number;
  window?: number;
  /** The fits of each model. */
  windows: number;
  horizons: number[];
  levels: number[];
  /** Only where the risk of a short position was tested. */
  side?: 'short';
  /** Of the model confidence set. */
  confidence: number;
  /** Model by model in the order given, each with its horizons. */
  results: ComparisonResult[];
  /** For each horizon, Hansen's test that some model beats the benchmark. */
  spa: (Superiority & { horizon: number; against: string })[];
  /** Models that gave no forecast in any window, and so have no results. */
  errors: { model: string; message: string }[];
  notes: string[];
  /** What is wrong with the rows, and with the models that are not sound. */
  warnings: Warning[];
  /** The finding, in plain words. */
  verdict: string;
  forecasts: ComparisonForecast[];
}
