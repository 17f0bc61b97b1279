/** Cloudflare's workerd. It has no workers and will not compile bytes, so the core comes as a real module. */
import single from '../core/single.wasm';
import workbook from '../core/workbook.wasm';
import type { Host } from './host.js';

export const host: Host = {
  cores: () => 1,
  mayWait: false,
  compile: (build) => Promise.resolve(build === 'workbook' ? workbook : single),
  // All requests share one pause. A timer dies with the request that set it, and would strand the others.
  nextTask: () => Promise.resolve(),
};
