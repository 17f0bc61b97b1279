import { host } from '#host';
import { messageOf, VolcastError } from '../base/errors.js';
import type { Build, Glue, Unthreaded } from './bindings.js';
import { LEAN } from './core/operations.js';
import type { Operation } from './operations.js';

const compiled = new Map<Build, Promise<WebAssembly.Module>>();

export function cannotLoad(cause: unknown): never {
  const remedy =
    Object(cause).code === 'ENOENT'
      ? 'Install the package again.'
      : (host.addressSpace?.()?.advice ??
        "It needs WebAssembly with SIMD, and a page's security policy must allow 'wasm-unsafe-eval'.");
  throw new VolcastError('ENGINE_FAILED', `The core could not be loaded (${messageOf(cause)}). ${remedy}`, {
    cause,
  });
}

/** The build that runs an operation outside the pool. Once the full one has been asked for, it runs them all. */
export function buildFor(operation: Operation): Unthreaded {
  return host.startsLean && !compiled.has('single') && LEAN.includes(operation) ? 'lean' : 'single';
}

/** Compiles a build once. A failure, such as a chunk that did not download, is not remembered. */
export function moduleOf(build: Build): Promise<WebAssembly.Module> {
  const module = compiled.get(build) ?? host.compile(build).catch(cannotLoad);
  compiled.set(build, module);
  module.catch(() => compiled.delete(build));
  return module;
}

/**
 * A page must not instantiate on its own thread. Node may, and should: the glue's other way in asks for
 * `Response`, which makes Node load its whole HTTP client.
 */
export async function instantiate<Exports extends Glue>(
  core: Exports,
  module: WebAssembly.Module,
  memory?: WebAssembly.Memory,
): Promise<Exports> {
  await (host.mayWait ? core.initSync({ module, memory }) : core({ module_or_path: module, memory }));
  return core;
}
