/** The instance of the core that runs short calls on the caller's own thread. */
import { host } from '#host';
import type { Bindings, Loaded, Unthreaded } from './bindings.js';
import bind from './core/single.js';
import { instantiate, moduleOf } from './modules.js';

/** The longest run of work, in milliseconds, before the event loop gets a turn. */
const TIME_SLICE = 20;

const ignore = (): void => undefined;

const cores: Partial<Record<Unthreaded, Bindings>> = {};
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

/** Loads the instance of a build, unless it is there. Calls into a loaded build go on while another downloads. */
export async function loadLocalCore(build: Unthreaded): Promise<void> {
  const module = await moduleOf(build);
  const load = async (): Promise<void> => {
    const core = await instantiate(bind(), module);
    // Where workers find no room, their reading of files falls to this instance.
    if (host.files) core.connect({ reply: ignore, progress: ignore, ...host.files });
    cores[build] = core;
  };
  while (!cores[build]) await pauseFor(load);
}

/** Answers the request that `encode` makes; it is called only once the core is ready. */
export async function callLocally(build: Unthreaded, encode: () => Loaded): Promise<Uint8Array> {
  while (!cores[build] || mustYield()) await (cores[build] ? pauseFor(host.nextTask) : loadLocalCore(build));
  const message = encode();
  try {
    return cores[build].call(0, ...message);
  } catch (trap) {
    // A trap leaves the instance's memory in an unknown state.
    cores[build] = undefined;
    throw trap;
  }
}
