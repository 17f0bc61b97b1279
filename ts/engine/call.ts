/** The one way into the core. It decides whether a call runs in place or on workers. */
import { host } from '#host';
import { type ErrorCode, messageOf, VolcastError } from '../base/errors.js';
import type { Attachment, Unthreaded } from './bindings.js';
import { BlobReader } from './blob.js';
import { BUNDLE_COST, runBundled } from './bundle.js';
import { type RunOptions, throwIfAborted } from './context.js';
import { callLocally } from './local.js';
import { NoRoom } from './memory.js';
import { buildFor } from './modules.js';
import type { InputOf, Operation, OutputOf } from './operations.js';
import { Pool } from './pool.js';
import { decode, encodeRequest } from './wire.js';
import type { Workers } from './worker-group.js';

// Costs are rough milliseconds on one core.
/** A call this cheap costs less than the message that would carry it to a worker. */
const TRIVIAL = 0.15;
/** Work that repays starting workers, and that would be felt if it blocked the event loop. */
export const WORTH_STARTING = 40;
/** Work that repays using workers that are already there. */
const WORTH_SENDING = 4;
/** Short calls that could have run side by side start the workers once they add up to about what that costs. */
const PATIENCE = 250;

const NOTHING: Uint8Array = new Uint8Array();

/** The cost of such calls so far. */
let forgone = 0;
let cores: number | undefined;
let quota: number | undefined;
let warned = false;
const pools = new Map<Workers, Pool>();
/** The summed cost of the calls made since the microtask queue last turned. */
let burst: { cost: number } | undefined;

function mostThreads({ threads }: RunOptions): number {
  cores ??= host.cores();
  return Math.min(threads ?? cores, cores);
}

/** How many threads a call with these options may use here. A CPU quota sets only the default. */
export function threadCount({ threads }: RunOptions): number {
  return mostThreads({ threads: threads ?? (quota ??= host.quota?.()) });
}

function poolFor(threads: number, build: Unthreaded): Pool {
  // A lone worker makes its own memory, out of sight of the checks for room.
  const workers = threads > 1 || host.addressSpace?.() ? threads : build;
  const pool = pools.get(workers) ?? new Pool(workers);
  pools.set(workers, pool);
  return pool;
}

/** Calls made together, as under one `Promise.all`, are weighed together. */
async function burstCost(cost: number): Promise<number> {
  const current = (burst ??= { cost: 0 });
  current.cost += cost;
  await undefined;
  if (burst === current) burst = undefined;
  return current.cost;
}

/** `work` is the cost of this call and of those made with it. */
function repaysWorkers(cost: number, work: number, started: boolean): boolean {
  if (work < WORTH_SENDING) return false;
  if (work > cost) forgone += cost;
  if (!started && work < WORTH_STARTING && forgone < PATIENCE) return false;
  forgone = 0;
  return true;
}

/** The threads of the pool that a call should go to, or 0 if it should run in place. */
function chooseThreads(options: RunOptions, cost: number, work: number): number {
  // Finding the quota reads files, which a program of a few short calls is spared.
  const started = pools.size > 0 && threadCount(options) > 1 && pools.get(threadCount(options))?.started;
  if (!repaysWorkers(cost, work, started === true)) return 0;
  const threads = threadCount(options);
  return threads > 1 || cost >= WORTH_STARTING ? threads : 0;
}

async function respond(
  build: Unthreaded,
  encode: () => Uint8Array,
  attachment: Attachment,
  options: RunOptions,
  cost: number,
): Promise<Uint8Array> {
  const runInPlace = async (request: () => Uint8Array): Promise<Uint8Array> => {
    const bytes = ArrayBuffer.isView(attachment)
      ? attachment
      : await new BlobReader().read({ ...attachment, series: undefined });
    return callLocally(build, () => {
      throwIfAborted(options);
      return [request(), bytes];
    });
  };
  if (cost <= TRIVIAL || !host.spawn) return runInPlace(encode);
  const work = mostThreads(options) > 1 ? await burstCost(cost) : cost;
  throwIfAborted(options);
  const threads = chooseThreads(options, cost, work);
  if (threads === 0) return runInPlace(encode);
  const [pool, request] = [poolFor(threads, build), encode().slice()];
  const crowded = cost < BUNDLE_COST / 2 && work >= threads * BUNDLE_COST && attachment === NOTHING;
  try {
    return await (crowded
      ? runBundled(pool, request, cost, options)
      : pool.run([request, attachment], options));
  } catch (cause) {
    if (!(cause instanceof NoRoom)) throw cause;
    if (!warned)
      host.warn?.(
        `volcast has no room for workers, so long calls block the calling thread. ${host.addressSpace?.()?.advice}`,
      );
    warned = true;
    return runInPlace(() => request);
  }
}

/**
 * Runs an operation of crates/wasm/src/ops on plain data, and returns plain data.
 * `cost` is a guess at its milliseconds on one core. It chooses where the call runs, never its result.
 * `attachment` is for bulk: it goes straight into the core's memory, and must not change during the call.
 * Only a host that `readsBlobs` takes a Blob.
 */
export async function call<Name extends Operation>(
  operation: Name,
  input: InputOf<Name>,
  options: RunOptions = {},
  cost = 0,
  attachment: Attachment = NOTHING,
): Promise<OutputOf<Name>> {
  let response: Uint8Array;
  try {
    response = await respond(
      buildFor(operation),
      () => encodeRequest(operation, input),
      attachment,
      options,
      cost,
    );
  } catch (cause) {
    if (cause instanceof VolcastError) throw cause;
    const advice =
      host.addressSpace?.()?.advice ?? 'It may have run out of memory; the next call starts afresh.';
    const message = `The core stopped during ${operation} (${messageOf(cause)}). ${advice}`;
    throw new VolcastError('ENGINE_FAILED', message, { cause });
  }
  const [code, output] = decode(response) as [ErrorCode | null, unknown];
  if (code !== null) throw new VolcastError(code, output as string);
  return output as OutputOf<Name>;
}
