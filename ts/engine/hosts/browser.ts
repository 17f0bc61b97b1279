/** Pages and web workers. Threads need cross-origin isolation; without it one worker runs the long jobs. */
import { VolcastError } from '../../base/errors.js';
import type { Report } from '../bindings.js';
import type { Host } from './host.js';

/** Each build, gzipped and in base64, in a chunk that loads only when it is needed. */
const PACKED = {
  lean: () => import('../embedded/lean.js'),
  single: () => import('../embedded/single.js'),
  threads: () => import('../embedded/threads.js'),
  workbook: () => import('../embedded/workbook.js'),
};

const START = `
const handle = volcastWorker.start((report, transfer) => postMessage(report, transfer));
onmessage = (event) => handle(event.data);`;

const NOT_STARTED = "A worker could not start. The page's security policy must allow worker-src blob:";

let scriptUrl: string | undefined;

const spawn: Host['spawn'] = async (onReport, onFailure) => {
  const source = await import('../embedded/worker.js');
  scriptUrl ??= URL.createObjectURL(new Blob([source.default, START], { type: 'text/javascript' }));
  const worker = new Worker(scriptUrl);
  worker.onmessage = (event: MessageEvent<Report>) => onReport(event.data);
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message ?? new VolcastError('ENGINE_FAILED', NOT_STARTED));
  };
  return {
    post: (order) => worker.postMessage(order),
    hold: () => undefined,
    stop: () => worker.terminate(),
  };
};

export const host: Host = {
  cores: () => (globalThis.crossOriginIsolated ? navigator.hardwareConcurrency : 1),
  mayWait: false,
  startsLean: true,
  readsBlobs: true,
  async compile(build) {
    const text = atob((await PACKED[build]()).default);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'));
    return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
  },
  // A timer would be slowed to once a second in a background tab.
  nextTask: () =>
    new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(null);
    }),
  spawn: typeof Worker === 'undefined' ? undefined : spawn,
};
