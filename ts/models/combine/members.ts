/** Registered models as parts of another. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import type { Json } from '../../base/json.js';
import { type Context, inParallel, quiet } from '../../engine/context.js';
import type { Rows } from '../../series/series.js';
import {
  type FitContext,
  type FitSummary,
  type Forecaster,
  type ForecastRequest,
  ofVariance,
  type VariancePath,
} from '../forecaster.js';
import { migrated, resolveAmong, type Resolved, stateVersion, stateVersionOf } from '../resolve.js';

/** A model's text or object. It cannot be a `ModelSpec`, since that type is made from the registry. */
export type MemberSpec = string | { model: string; [option: string]: Json | undefined };

export const memberSpec = v.custom<MemberSpec>(
  (value) => typeof value === 'string' || typeof Object(value).model === 'string',
  'a model, such as gjr(dist=t)',
);

const savedSchema = v.object({
  spec: memberSpec,
  state: v.unknown(),
  stateVersion: v.optional(stateVersion),
});
export type Member = v.InferOutput<typeof savedSchema>;

const MOST_REMEMBERED = 100;

/** Runs members that are chosen among `known`. That is a function, since the list can hold the model that they make up. */
export class Members {
  /** A backtest opens the same few at every step. */
  private readonly resolved = new Map<string, Resolved>();

  constructor(private readonly known: () => readonly Forecaster[]) {}

  readonly schema = v.pipe(
    savedSchema,
    v.check((member) => {
      try {
        const { forecaster, state } = this.open(member);
        return v.is(forecaster.state, state);
      } catch {
        return false;
      }
    }),
  );

  resolve(spec: MemberSpec): Resolved {
    const resolved =
      (typeof spec === 'string' && this.resolved.get(spec)) || resolveAmong(this.known(), spec);
    if (typeof spec === 'string' && this.resolved.size < MOST_REMEMBERED) this.resolved.set(spec, resolved);
    if (resolved.forecaster.target === 'variance') return resolved;
    const cause = `${resolved.label} forecasts the rate, and only forecasts of variance can be combined.`;
    throw new VolcastError('INVALID_OPTION', `${cause} Leave it out.`);
  }

  open({ spec, state, stateVersion }: Member): Resolved & { state: unknown } {
    const resolved = this.resolve(spec);
    return { ...resolved, state: migrated(resolved.forecaster, state, stateVersion) };
  }

  fit(
    specs: readonly MemberSpec[],
    rows: Rows,
    context: FitContext<readonly Member[]>,
  ): Promise<(FitSummary & { member: Member })[]> {
    return inParallel(specs, context, async (spec, own, i) => {
      const { forecaster, options } = this.resolve(spec);
      const earlier = context.previous?.[i];
      const previous = JSON.stringify(earlier?.spec) === JSON.stringify(spec) ? earlier?.state : undefined;
      const fitContext = { ...own, previous, horizons: context.horizons };
      const { state, ...summary } = await forecaster.fit(rows, options, fitContext);
      return { ...summary, member: { spec, state, stateVersion: stateVersionOf(forecaster) } };
    });
  }

  update(members: readonly Member[], rows: Rows, context: Context): Promise<Member[]> {
    return Promise.all(
      members.map(async (member) => {
        const { forecaster, options, state } = this.open(member);
        const moved = await forecaster.update(state, rows, options, quiet(context));
        return { spec: member.spec, state: moved, stateVersion: stateVersionOf(forecaster) };
      }),
    );
  }

  forecast(members: readonly Member[], request: ForecastRequest): Promise<VariancePath[]> {
    return Promise.all(
      members.map(async (member) => {
        const { forecaster, options, state } = this.open(member);
        return ofVariance(await forecaster.forecast(state, { ...request, onProgress: undefined }, options));
      }),
    );
  }
}

/** The members' weights as a fit's `parameters`. */
export function namedWeights(weights: readonly number[]): Record<string, number> {
  return Object.fromEntries(weights.map((weight, i) => [`weight${i + 1}`, weight]));
}

/** The weighted sum of lists that end together, over the length that they share. */
export function blend(lists: readonly number[][], weights: readonly number[]): number[] {
  const length = Math.min(...lists.map((list) => list.length));
  const total = new Array<number>(length).fill(0);
  lists.forEach((list, member) => {
    for (let i = 0; i < length; i++) total[i] += weights[member] * list[list.length - length + i];
  });
  return total;
}

/** The weighted mean of the members' variances, expected returns and band edges. */
export function blendPaths(paths: readonly VariancePath[], weights: readonly number[]): VariancePath {
  const field = (pick: (path: VariancePath) => number[]): number[] => blend(paths.map(pick), weights);
  return {
    target: 'variance',
    variance: field((path) => path.variance),
    ...(paths.some((path) => path.lower) && {
      lower: field((path) => path.lower ?? path.variance),
      upper: field((path) => path.upper ?? path.variance),
    }),
    ...(paths.some((path) => path.mean) && {
      mean: field((path) => path.mean ?? path.variance.map(() => 0)),
    }),
  };
}
