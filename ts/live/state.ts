/** All that a run needs to go on after a restart, as plain data. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { counter, finite, numbers, positive, text } from '../base/options.js';
import { TICK_OPTIONS } from '../input/ticks/options.js';
import { DEFAULT_MODEL } from '../models/registry.js';
import { resolveSpec } from '../models/spec.js';
import { settingsOf } from '../realized/options.js';
import type { Closed, SavedFeed } from './feed.js';
import type { SavedForecasts } from './forecasts.js';
import type { Options } from './options.js';

/** Raise it, and migrate in `checkState`, whenever a stored field changes its meaning. */
export const FORMAT_VERSION = 1;

export interface SavedRun {
  formatVersion: number;
  /** The options that decide the rows and the models. */
  options: Record<string, unknown>;
  feed: SavedFeed;
  forecasts: [symbol: string, SavedForecasts][];
  /** Periods that have closed, and were not given yet. */
  queue: Closed[];
  /** Periods that were given because the input ended. They are given again only if more ticks change them. */
  given: string[];
  /** That of a feed of text, which may go on without it. */
  header?: string[];
}

const DECISIVE = [
  ...Object.keys(TICK_OPTIONS),
  'periodsPerYear',
  'refit',
  'refitDelay',
  'window',
  'closeAfter',
  'clock',
] as (keyof Options)[];

export function decisiveOptions(options: Options): SavedRun['options'] {
  const { forecaster, options: own } = resolveSpec(options.model ?? DEFAULT_MODEL);
  const all = {
    ...settingsOf(options),
    ...Object.fromEntries(DECISIVE.map((name) => [name, options[name]])),
    model: { ...own, model: forecaster.name },
  };
  return JSON.parse(JSON.stringify(all)) as SavedRun['options'];
}

const tick = v.tuple([finite, positive]);
const sides = v.array(v.union([v.number(), v.null(), v.nan()]));
const period = v.looseObject({ time: text, close: positive, rv: finite, coverage: finite });
const schema = v.object({
  options: v.record(text, v.unknown()),
  feed: v.object({
    ...v.entriesFromList(['time', 'sweepAfter', 'soFarAfter', 'bad'], finite),
    symbols: v.array(
      v.object({
        name: v.string(),
        ...v.entriesFromList(['lag', 'pace', 'previous', 'ownAfter', 'feedAfter'], finite),
        held: sides,
        gate: v.object({
          seen: sides,
          sent: counter,
          latest: finite,
          sealed: finite,
          skipped: v.record(text, counter),
        }),
        periods: v.object({
          carry: v.optional(v.object({ recent: numbers, judged: counter })),
          before: v.optional(tick),
          open: v.array(
            v.object({
              start: finite,
              ticks: counter,
              high: positive,
              low: positive,
              first: tick,
              last: tick,
              points: numbers,
            }),
          ),
        }),
      }),
    ),
  }),
  forecasts: v.array(
    v.tuple([
      v.string(),
      v.object({ rows: v.record(text, sides), scale: positive, untilRefit: finite, recent: v.array(period) }),
    ]),
  ),
  queue: v.array(v.object({ symbol: v.string(), period })),
  given: v.array(text),
  header: v.optional(v.array(v.string())),
});

/** Refuses a state that is damaged, from a newer release, or made with other options than `now`. */
export function checkState(state: SavedRun, now: SavedRun['options']): void {
  if (state.formatVersion > FORMAT_VERSION)
    throw new VolcastError(
      'INVALID_MODEL',
      `The state has format version ${state.formatVersion}, and this release reads up to ${FORMAT_VERSION}. Upgrade volcast.`,
    );
  const [issue] = v.safeParse(schema, state, { abortEarly: true }).issues ?? [];
  if (issue || state.formatVersion !== FORMAT_VERSION)
    throw new VolcastError(
      'INVALID_MODEL',
      `The state is damaged, or none of a live run: see its ${issue ? v.getDotPath(issue) : 'formatVersion'}. Start without it.`,
    );
  const [was, is] = [state.options, now].map(
    (all) =>
      (name: string): string =>
        JSON.stringify(all[name]) ?? 'unset',
  );
  const other = Object.keys({ ...state.options, ...now }).find((name) => was(name) !== is(name));
  if (other)
    throw new VolcastError(
      'INVALID_OPTION',
      `The state was made with other options: \`${other}\` was ${was(other)}, and is ${is(other)}. Give the same, or start without the state.`,
    );
}
