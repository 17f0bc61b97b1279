/** The contract between one paper's study and `study`, which runs it. */
import type * as v from 'valibot';
import type { Json } from '../base/json.js';
import type { Checked } from '../base/options.js';
import type { Context } from '../engine/context.js';
import type { Rows } from '../series/series.js';

export const PROTOCOLS = ['published', 'causal'] as const;
/** `published` follows the paper, and `causal` removes its look-ahead. */
export type Protocol = (typeof PROTOCOLS)[number];

export const NO_CHANGE = 'no-change';

/** By lower-case name. A figure that does not exist is null, or NaN while still in an `Outcome`. */
export type Metrics = Record<string, number | null>;

export interface Settings {
  protocol: Protocol;
  /** How often a random search is repeated. */
  runs: number;
  /** The first test date, in epoch milliseconds, if one was given. */
  split?: number;
  /** The name of the column that was read, if the series came from a file. */
  column?: string;
}

/** Figures of a paper that are not scores of models, such as its summary statistics. */
export interface StudyTable {
  title: string;
  /** Absent where the table holds for both. */
  protocol?: Protocol;
  header: string[];
  rows: (string | number | null)[][];
}

export interface Axis {
  label: string;
  /** Dates and times are in epoch milliseconds. A `count` has whole numbers only. */
  kind: 'date' | 'time' | 'count' | 'number';
  values: ArrayLike<number>;
}

export interface Line {
  /** That of the model, if absent. */
  label?: string;
  /** One for each place on the x axis. NaN is a gap. */
  values: ArrayLike<number>;
  /** `data` marks what happened, and `rival` a model that is there for comparison. */
  role?: 'data' | 'rival';
}

/** A model's part of a figure. The parts that have one title are drawn together. */
export interface Plot {
  title: string;
  caption: string;
  x: Axis;
  y: { label: string; log?: boolean };
  lines: Line[];
}

/** A series prepared for one protocol. Each paper extends it with whatever its models need. */
export interface Setup extends Settings {
  /** Counts of rows. The report shows those of the first protocol, as it does `paper`, `tables` and `details`. */
  sample: { train: number; validation?: number; test: number; firstTest?: string };
  /** The test targets, and where each lies. */
  actual: ArrayLike<number>;
  testAxis: Axis;
  /** The steps that each of an outcome's `losses` spans. */
  lossHorizon?: number;
  /** What the paper prints for this series, by model or variant, where the series is one of the paper's. */
  paper?: { series: string; metrics: Record<string, Metrics> };
  tables?: StudyTable[];
  details?: Record<string, Json>;
  notes?: string[];
}

export interface Outcome {
  /** On the test rows. */
  metrics: Metrics;
  /** On the training rows, where the paper gives them. */
  training?: Metrics;
  /** One for each of the setup's `actual`, made one row before. */
  forecast?: ArrayLike<number>;
  /** By number of steps: what was forecast for that far ahead, at the same origins. */
  ahead?: Record<number, number[]>;
  /** What the Diebold–Mariano tests compare, where that is not the squared errors of `forecast`. */
  losses?: number[];
  plots?: Plot[];
  /** The model's rows of tables that it may share with others. */
  tables?: StudyTable[];
  /** The options that set a variant apart from the paper's chosen model. They join its name. */
  variant?: Record<string, unknown>;
  details?: Record<string, Json>;
  notes?: string[];
}

/** One of the models that a paper compares, or a baseline that it lacks. */
export interface StudyModel<Data extends Setup = Setup, Entries extends v.ObjectEntries = v.ObjectEntries> {
  name: string;
  /** What `--model NAME:key=value` may set. */
  options?: Entries;
  /** A baseline runs whichever models are chosen. */
  baseline?: boolean;
  /** Where it returns a list, the first is the paper's chosen model and the rest are its variants. */
  run(data: Data, context: Context, options: Checked<Entries>): Promise<Outcome | Outcome[]>;
}

/** A gain that a paper reports, of one model over another, each by its name and variant. */
export interface Claim {
  model: string;
  over: string;
  /** Its size in the paper, in a few words. */
  paper: string;
}

export interface Paper<Data extends Setup = Setup> {
  /** Authors, year and subject, in one line. */
  title: string;
  /** What is forecast, in a few words. */
  target: string;
  /** How it is drawn. */
  targetAxis: Plot['y'];
  /** The paper's number of runs. */
  runs: number;
  /** The model that the paper proposes. */
  proposed: string;
  /** The metric that the verdict and the claims use. Lower is better. */
  metric: string;
  claims?: Claim[];
  /** Throws for a series that the study cannot use. It is called once for each protocol, before any model runs. */
  prepare(rows: Rows, settings: Settings): Promise<Data>;
  /** In the order of the report. One of them must be the baseline `NO_CHANGE`. */
  models: StudyModel<Data>[];
}

/** Infers the options of a model's `run` from its `options`. */
export function defineModel<Data extends Setup, Entries extends v.ObjectEntries>(
  model: StudyModel<Data, Entries>,
): StudyModel<Data> {
  return model as StudyModel<Data>;
}
