/** What runs inside a worker. The build inlines it as text, and each host adds a line that starts it. */
import { BlobReader } from './blob.js';
import type { Bindings, Order, Port, Report } from './bindings.js';
import bindSingle from './core/single.js';
import bindThreads from './core/threads.js';
import { filePort, type FileSystem } from './file-port.js';

/** Returns the handler of the engine's orders. An exception in it ends the worker, and the engine sees that. */
export function start(
  post: (report: Report, transfer?: ArrayBuffer[]) => void,
  files?: FileSystem,
): (order: Order) => void {
  const port: Port = {
    reply: (job, response) => post({ kind: 'reply', job, response }, [response.buffer as ArrayBuffer]),
    progress: (job, fraction) => post({ kind: 'progress', job, fraction }),
    ...(files && filePort(files)),
  };
  let core: Bindings;
  let run: Bindings['submit'];
  const blobs = new BlobReader();
  /** The orders that wait behind a Blob, which is the first of them. */
  const waiting: Order[] = [];

  const obey = (order: Order, content?: Uint8Array): void => {
    if (order.kind === 'job')
      return run(order.job, order.message[0], content ?? (order.message[1] as Uint8Array));
    if (order.kind === 'abort') return core.abort(order.job);
    core = order.kind === 'solo' ? bindSingle() : bindThreads();
    core.initSync(order);
    core.connect(port);
    run =
      order.kind === 'solo' ? (job, ...message) => port.reply(job, core.call(job, ...message)) : core.submit;
    if (order.kind === 'coordinator') core.startPool(order.threads);
    post({ kind: 'ready' });
    if (order.kind === 'thread') core.serve();
  };
  const advance = (content?: Uint8Array): void => {
    for (let order; (order = waiting[0]); waiting.shift(), content = undefined) {
      const attachment = order.kind === 'job' && !content && order.message[1];
      // Not from the promise itself, where an exception would go unseen.
      if (attachment && !ArrayBuffer.isView(attachment))
        return void blobs.read(attachment).then((bytes) => queueMicrotask(() => advance(bytes)));
      obey(order, content);
    }
  };
  return (order) => void (waiting.push(order) === 1 && advance());
}
