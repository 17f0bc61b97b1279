/** What runs inside a worker. The build inlines it as text, and each host adds a line that starts it. */
import type { Bindings, Message, Order, Port, Report } from './bindings.js';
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
  let run: (job: number, ...message: Message) => void;

  return (order) => {
    if (order.kind === 'job') return run(order.job, ...order.message);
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
}
