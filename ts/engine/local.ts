/** The instance of the core that runs short calls on the caller's own thread. */
import { host } from '#host';
import type { Bindings, Message } from './bindings.js';
import bind from './core/single.js';
import { instantiate, moduleOf } from './modules.js';

/** The longest run of work, in milliseconds, before the event loop gets a turn. */
const TIME_SLICE = 20;

const ignore = (): void => undefined;

let core: Bindings | undefined;
let pause: Promise<void> | undefined;
let sliceStart = 0;

function pauseFor(work: () => Promise<void>): Promise<void> {
  pause ??= work().finally(() => {
    pause = undefined;
    sliceStart = performance.now();
  });
  return pause;
}

/**
 * Whether the event loop is owed a turn. Tasks that wake together all pass one `await yieldToEventLoop()` before any of them
 * works, so each should wait with `while (mustYield()) await yieldToEventLoop()` instead.
 */
export const mustYield = (): boolean => performance.now() - sliceStart > TIME_SLICE;

/** Lets the event loop turn if it has waited too long. Call it inside any long loop in TypeScript. */
export async function yieldToEventLoop(): Promise<void> {
  while (mustYield()) await pauseFor(host.nextTask);
}

async function load(): Promise<void> {
  const instance = await instantiate(bind(), await moduleOf('single'));
  // Where workers find no room, their reading of files falls to this instance.
  if (host.files) instance.connect({ reply: ignore, progress: ignore, ...host.files });
  core = instance;
}

export async function loadLocalCore(): Promise<void> {
  while (!core) await pauseFor(load);
}

/** Answers the request that `encode` makes; it is called only once the core is ready. */
export async function callLocally(encode: () => Message): Promise<Uint8Array> {
  while (!core || mustYield()) await pauseFor(core ? host.nextTask : load);
  const message = encode();
  try {
    return core.call(0, ...message);
  } catch (trap) {
    // A trap leaves the instance's memory in an unknown state.
    core = undefined;
    throw trap;
  }
}
