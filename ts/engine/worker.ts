/** What runs inside a worker. The build inlines it as text, and each host adds a line that starts it. */
import type { Order, Port, Report } from './bindings.js';
import bindSingle from './core/single.js';
import bindThreads from './core/threads.js';

/** Returns the handler of the engine's orders. An exception in it ends the worker, and the engine sees that. */
export function start(post: (report: Report, transfer?: ArrayBuffer[]) => void): (order: Order) => void {
  const port: Port = {
    reply: (job, response) => post({ kind: 'reply', job, response }, [response.buffer as ArrayBuffer]),
    progress: (job, fraction) => post({ kind: 'progress', job, fraction }),
  };
  let run: (job: number, request: Uint8Array) => void;

  return (order) => {
    if (order.kind === 'job') return run(order.job, order.request);
    const core = order.kind === 'solo' ? bindSingle() : bindThreads();
    core.initSync(order);
    core.connect(port);
    run = order.kind === 'solo' ? (job, request) => port.reply(job, core.call(job, request)) : core.submit;
    if (order.kind === 'coordinator') core.startPool(order.threads);
    post({ kind: 'ready' });
    if (order.kind === 'thread') core.serve();
  };
}
