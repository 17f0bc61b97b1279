/** Records the requests that a call of the built package sends to the core. */
import { Worker } from 'node:worker_threads';
import type { Loaded, Order } from '../ts/engine/bindings.js';

type RawCall = (job: number, ...spans: number[]) => unknown;

let recorded: Loaded[] | undefined;

// Long calls go to a worker.
const { postMessage } = Worker.prototype;
Worker.prototype.postMessage = function (order: Order, ...rest) {
  if (order.kind === 'job')
    recorded?.push([order.message[0].slice(), (order.message[1] as Uint8Array).slice()]);
  postMessage.call(this, order, ...rest);
};

// Short ones go to an instance, as the addresses and lengths of the message's two parts.
function intercepted({ exports }: WebAssembly.Instance): WebAssembly.Instance {
  const copy = (start: number, length: number): Uint8Array =>
    new Uint8Array((exports['memory'] as WebAssembly.Memory).buffer, start, length).slice();
  const call: RawCall = (job, ...spans) => {
    recorded?.push([copy(spans[0], spans[1]), copy(spans[2], spans[3])]);
    return (exports['call'] as RawCall)(job, ...spans);
  };
  return { exports: { ...exports, call } };
}
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct: (target, given) => intercepted(Reflect.construct(target, given) as WebAssembly.Instance),
});

/** The messages that `work` sends, on one thread. This module must load before the core does. */
export async function record(work: () => Promise<unknown>): Promise<Loaded[]> {
  const messages: Loaded[] = (recorded = []);
  await work();
  recorded = undefined;
  return messages;
}
