/** What `nne2c` and `arnn` ask of each of their two forms. */
import type { Json } from '../../base/json.js';
import type { Context } from '../../engine/context.js';
import type { Rows } from '../../series/series.js';
import type { Dynamics } from '../shared/dynamics.js';
import type { ArnnOptions } from './network.js';
import type { Proxy } from './proxy.js';

/** Variances are in units of the proxy's training mean. */
export interface Form<State extends Proxy> {
  /** The smoothing of the trend where none is given. */
  usualLambda(rows: Rows): number;
  /** The state that `start` can be called on. A `lambda` of zero leaves the trend out. */
  fit(
    rows: Rows,
    proxy: Proxy & { lambda: number },
    options: ArnnOptions & { horizons: number[] },
    context: Context,
  ): Promise<{ state: State; alpha: number; details: Record<string, Json>; notes?: string[] }>;
  /** The state as it stands before any row. */
  start(state: State): State;
  /** Takes in rows. Also gives the forecast of the next row that is made at each. */
  advance(
    state: State,
    rows: Rows,
    options: ArnnOptions,
    context: Context,
  ): Promise<[moved: State, forecasts: Float64Array]>;
  /** Each step's variance and its long component, and the first step (from 1) at which a limit acts, or 0. */
  path(
    state: State & { dynamics: Dynamics },
    horizon: number,
    options: ArnnOptions,
    context: Context,
  ): Promise<{ total: ArrayLike<number>; long: ArrayLike<number>; bounded: number }>;
}
