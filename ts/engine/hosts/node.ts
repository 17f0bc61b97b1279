/** Node, and the runtimes that offer its modules. */
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { coreBytes } from '#core-bytes';
import { VolcastError } from '../../base/errors.js';
import { filePort } from '../file-port.js';
import { addressSpace } from './address-space.js';
import { cpuQuota } from './cgroup.js';
import type { AddressSpace, Host } from './host.js';

const START = `
const { parentPort } = require('node:worker_threads');
const post = (report, transfer) => parentPort.postMessage(report, transfer);
parentPort.on('message', volcastWorker.start(post, require('node:fs')));`;

/** A worker's space for compiled JavaScript, of which it has little. By default V8 reserves up to 512 MB. */
const CODE_RANGE_MB = 16;
/** The address space that such a worker takes, with its heap, its stack and its arena in malloc. */
const WORKER_SPACE = 160 * 2 ** 20;

function readSystemFile(path: string): string {
  // Deno would stop to ask for a permission, and its count of cores allows for a quota already.
  if (process.platform !== 'linux' || process.versions['deno']) return '';
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

let limit: { space: AddressSpace | undefined } | undefined;
/** Workers that have yet to take their share of address space. */
const starting = new Set<object>();

function limitedSpace(): AddressSpace | undefined {
  limit ??= {
    space: addressSpace(readSystemFile, () => `${process.execArgv} ${process.env['NODE_OPTIONS']}`),
  };
  return limit.space;
}

export const host: Host = {
  cores: availableParallelism,
  quota: () => cpuQuota(readSystemFile),
  addressSpace: limitedSpace,
  warn: (message) => process.emitWarning(message),
  mayWait: true,
  compile: async (build) => new WebAssembly.Module(await coreBytes(build)),
  nextTask: () => new Promise((resolve) => setImmediate(resolve)),
  disk: async () => (await import('./disk/node.js')).disk,
  files: filePort({ openSync, readSync, closeSync }),
  async spawn(onReport, onFailure) {
    if (process.permission?.has('worker') === false) {
      throw new VolcastError('ENGINE_FAILED', 'This call needs a worker. Start Node with --allow-worker.');
    }
    const [{ Worker }, source] = await Promise.all([
      import('node:worker_threads'),
      import('../embedded/worker.js'),
    ]);
    const space = limitedSpace();
    // V8 ends the whole process when a worker finds no room, so that must be known beforehand.
    if (space && space.free() < (starting.size + 1) * WORKER_SPACE) return undefined;
    const resourceLimits = space && { codeRangeSizeMb: CODE_RANGE_MB };
    // The parent's flags, such as --input-type or a loader, would change how the script is read.
    const worker = new Worker(source.default + START, { eval: true, execArgv: [], resourceLimits });
    starting.add(worker);
    for (const event of ['message', 'exit']) worker.once(event, () => starting.delete(worker));
    worker.on('message', onReport).on('error', onFailure);
    worker.on('exit', (status) => onFailure(`it exited with status ${status}`));
    return {
      post: (order) => worker.postMessage(order),
      hold: (held) => (held ? worker.ref() : worker.unref()),
      stop: () => void worker.terminate(),
    };
  },
};
