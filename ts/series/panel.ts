/** Many assets, as callers hand them in. */
import type { Warning } from '../base/warnings.js';
import type { Series, Units } from './series.js';

/** What was read from the files of a panel. */
export interface PanelInput {
  assets: number;
  /** The first and last time of any asset, where they are dated. */
  first?: string;
  last?: string;
  notes: string[];
  warnings?: Warning[];
}

/** Realized covariances, as `realized` gives them. */
export interface Covariances {
  symbols: string[];
  /** A symbol with no tick in a period has nulls there. */
  periods: { time: string | number; matrix: (number | null)[][] }[];
}

/** Each asset is a series, with a `time` of its own or the panel's. NaN or null marks a row that it does not have. */
export interface Panel {
  assets?: Record<string, Series>;
  time?: Series['time'];
  /** For `har`. With no `assets`, they are the whole panel. */
  covariance?: Covariances;
  /** Of every asset that is given as returns, and does not state its own. */
  units?: Units;
  periodsPerYear?: number;
  /** Set by `readPanel`. */
  input?: PanelInput;
}

/** What is held of each asset: money, negative for short; or shares; or weights. */
export type Book = Partial<Record<'positions' | 'shares' | 'weights', Record<string, number>>>;

/** Weights whose sizes sum to more than this are no shares of a whole. */
export const MOST_LEVERAGE = 20;
