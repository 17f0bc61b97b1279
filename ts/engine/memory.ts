/** The memory that a pool's threads share. */
import { host } from '#host';
import type { Bindings } from './bindings.js';
import { instantiate } from './modules.js';

const PAGE = 2 ** 16;
/** Enough for the core's static data and its first stack. */
const INITIAL_PAGES = 32;
/** The most that the threaded build accepts. A page takes up real memory only once it is used. */
const LARGEST_MEMORY = 2 ** 31;
const SMALLEST_MEMORY = 2 ** 26;

/** A limit on address space leaves no room for workers. */
export class NoRoom extends Error {}

/**
 * Starts `core` on a new memory, and grows that to its full size while no other thread has it: `reserve_heap` in
 * crates/wasm/src/pool.rs says why. Under a limit on address space, half is left for the workers.
 */
export async function sharedMemory(core: Bindings, module: WebAssembly.Module): Promise<WebAssembly.Memory> {
  const space = host.addressSpace?.();
  const size = Math.min(LARGEST_MEMORY, (space?.free() ?? Infinity) / 2);
  if (size < SMALLEST_MEMORY) throw new NoRoom();
  const maximum = Math.floor(size / PAGE);
  let memory: WebAssembly.Memory;
  try {
    memory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared: true });
  } catch (refusal) {
    throw space ? new NoRoom() : refusal;
  }
  await instantiate(core, module, memory);
  // The allocator needs a page for its own records.
  core.reserveHeap((maximum - 1) * PAGE - memory.buffer.byteLength);
  return memory;
}
