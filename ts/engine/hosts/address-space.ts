/** Linux's limit on the address space of a process, which `ulimit -v` sets. */
import type { AddressSpace, ReadSystemFile } from './host.js';

const FLAG = '--disable-wasm-trap-handler';
/** Left free for the JavaScript heap, compiled code and malloc's arenas. */
const SPARE = 384 * 2 ** 20;

/** Undefined where there is no limit. `flags` gives those that Node was started with, which Deno would not tell unasked. */
export function addressSpace(read: ReadSystemFile, flags: () => string): AddressSpace | undefined {
  const limit = Number(/^Max address space +(\d+)/m.exec(read('/proc/self/limits'))?.[1]);
  if (Number.isNaN(limit)) return undefined;
  const cause = `Address space is limited to ${(limit / 2 ** 30).toFixed(1)} GB (ulimit -v)`;
  return {
    advice: flags().includes(FLAG)
      ? `${cause}. Raise the limit.`
      : `${cause}, and Node reserves 10 GB of it for each WebAssembly memory. Set NODE_OPTIONS=${FLAG} (Node 20.15 or later), or raise the limit.`,
    free: () => limit - SPARE - 1024 * Number(/^VmSize:\s*(\d+)/m.exec(read('/proc/self/status'))?.[1] ?? 0),
  };
}
