/** The options that every long call takes, and how they are passed down. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { integer } from '../base/options.js';

/** What `onProgress` is told. */
export interface Progress {
  /** The share of the work that is done, from 0 to 1. */
  fraction: number;
  /** What is being done, where a job has parts. */
  stage?: string;
}

/** The options that every long call takes. */
export interface RunOptions {
  /** Seeds every random draw. The default is fixed, so a rerun gives the same answer. */
  seed?: number;
  /** The most threads to use; by default all cores, or a container's CPU quota. Results do not depend on it. */
  threads?: number;
  /** Stops the call, which then rejects with the code `ABORTED`. */
  signal?: AbortSignal;
  /** Called as the work goes on. */
  onProgress?: (progress: Progress) => void;
}

/** Run options after checking. */
export type Context = RunOptions & { seed: number };

export const DEFAULT_SEED = 1;

/** Spread these into the option entries of a public function. */
export const RUN_OPTIONS = {
  seed: v.optional(integer(0, Number.MAX_SAFE_INTEGER), DEFAULT_SEED),
  threads: v.optional(integer(1, LIMITS.threads)),
  signal: v.optional(
    v.custom<AbortSignal>((value) => typeof Object(value).aborted === 'boolean', 'an AbortSignal'),
  ),
  /** Called as the work goes on. */
  onProgress: v.optional(
    v.custom<(progress: Progress) => void>((value) => typeof value === 'function', 'a function'),
  ),
};

/** The run options alone, with no listener: for the inner calls of a job that reports its own progress. */
export function quiet({ seed, threads, signal }: Context): Context {
  return { seed, threads, signal };
}

export function abortError(signal: AbortSignal): VolcastError {
  return new VolcastError('ABORTED', 'The call was aborted.', { cause: signal.reason });
}

export function throwIfAborted({ signal }: RunOptions): void {
  if (signal?.aborted) throw abortError(signal);
}

/**
 * Runs `work` on every item at once, so that the engine can spread the calls over its threads, and
 * reports their joint progress. Results keep the order of the items. To bound memory, `most` limits how many run at once.
 */
export function inParallel<Item, Result>(
  items: readonly Item[],
  context: Context,
  work: (item: Item, context: Context, index: number) => Promise<Result>,
  most = Infinity,
): Promise<Result[]> {
  const listener = context.onProgress;
  let total = 0;
  const run = async (item: Item, index: number): Promise<Result> => {
    let done = 0;
    const onProgress = ({ fraction, stage }: Progress): void => {
      if (fraction <= done) return;
      total += fraction - done;
      done = fraction;
      listener?.({ fraction: Math.min(1, total / items.length), stage });
    };
    const result = await work(item, { ...quiet(context), onProgress: listener && onProgress }, index);
    onProgress({ fraction: 1 });
    return result;
  };
  if (items.length <= most) return Promise.all(items.map(run));
  // The lanes share one iterator, so each takes the next item when it is free.
  const [results, left] = [new Array<Result>(items.length), items.entries()];
  const lane = async (): Promise<void> => {
    for (const [index, item] of left) results[index] = await run(item, index);
  };
  return Promise.all(Array.from({ length: most }, lane)).then(() => results);
}
