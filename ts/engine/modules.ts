import { host } from '#host';
import type { Build } from './bindings.js';

const compiled = new Map<Build, Promise<WebAssembly.Module>>();

/** Compiles a build once. A failure, such as a chunk that did not download, is not remembered. */
export function moduleOf(build: Build): Promise<WebAssembly.Module> {
  const module = compiled.get(build) ?? host.compile(build);
  compiled.set(build, module);
  module.catch(() => compiled.delete(build));
  return module;
}
