import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { exp } from '../../base/math.js';
import { checkOptions, finite, type Input, integer, positive, text } from '../../base/options.js';
import { call } from '../../engine/call.js';
import { RUN_OPTIONS } from '../../engine/context.js';
import { inferCalendar, timesAfter } from '../../series/calendar/calendar.js';
import { DAY, formatTime, parseTime } from '../../series/time.js';
import { GARCH_FAMILY } from '../garch/family.js';
import { candidates, type GarchOptions } from '../garch/options.js';
import { modelSpec, resolveSpec } from '../spec.js';

/** Past this many weekdays, years would have five digits. Longer series are undated. */
const MOST_DATED_ROWS = 1_000_000;
/** Milliseconds for one row. */
const ROW_COST = 1e-4;

const OPTIONS = {
  ...RUN_OPTIONS,
  model: v.optional(modelSpec, 'gjr:dist=t'),
  /** By name. The rest take values typical of daily decimal returns. */
  parameters: v.optional(v.record(text, finite, 'numbers by name')),
  rows: v.optional(integer(1, LIMITS.rows), 2500),
  /** The price before the first row. */
  price: v.optional(positive, 100),
  start: v.optional(
    v.custom<string>(
      (value) => typeof value === 'string' && !Number.isNaN(parseTime(value)),
      'a date as YYYY-MM-DD',
    ),
    '2000-01-03',
  ),
};
/** The options of `simulate`. By default it draws 2,500 rows of `gjr:dist=t`. */
export type SimulateOptions = Input<typeof OPTIONS>;

/** A series, so it can go straight into `fit`. */
export interface Simulation {
  model: string;
  parameters: Record<string, number>;
  /** Weekdays. */
  time?: string[];
  /** Absent when the returns, read as decimal log returns, would take the price out of range. */
  prices?: number[];
  returns: number[];
  /** The true conditional variance of each return. */
  variance: number[];
  /** For `realized-garch`. */
  rv?: number[];
}

function weekdays(start: number, count: number): string[] {
  const monday = parseTime('2000-01-03');
  const fortnight = Float64Array.from([0, 1, 2, 3, 4, 7, 8, 9, 10, 11], (day) => monday + day * DAY);
  return timesAfter(start - DAY, inferCalendar(fortnight), count).map((time) => formatTime(time, false));
}

/**
 * Draws a seeded series from a model of the GARCH family. Throws for any other model, and for one with
 * regressors or a list of orders.
 *
 * @example
 * const series = await simulate({ model: 'garch', parameters: { alpha1: 0.1, beta1: 0.85 }, rows: 5000, seed: 7 });
 */
export async function simulate(options?: SimulateOptions): Promise<Simulation> {
  const { model, parameters, rows, price, start, ...context } = checkOptions('simulate', OPTIONS, options);
  const { forecaster, options: modelOptions, label } = resolveSpec(model);
  const garch = modelOptions as GarchOptions;
  const specs = GARCH_FAMILY.some(({ name }) => name === forecaster.name)
    ? candidates(forecaster.name, garch)
    : [];
  if (specs.length !== 1 || garch.regressors || garch.meanRegressors) {
    throw new VolcastError(
      'INVALID_OPTION',
      `${label} cannot be simulated. Name one model of the GARCH family, without lists or regressors.`,
    );
  }
  const given = Object.entries({ ...garch.fixed, ...parameters });
  const drawn = await call('garch.simulate', [specs[0], given, rows, context.seed], context, rows * ROW_COST);

  let total = 0;
  const prices = drawn.returns.map((value) => price * exp((total += value)));
  return {
    model: label,
    parameters: Object.fromEntries(drawn.names.map((name, i) => [name, drawn.parameters[i]])),
    ...(rows <= MOST_DATED_ROWS && { time: weekdays(parseTime(start), rows) }),
    ...(prices.every((value) => value > 1e-300 && value < 1e300) && { prices }),
    returns: drawn.returns,
    variance: drawn.variance,
    ...(drawn.measure.length > 0 && { rv: drawn.measure }),
  };
}
