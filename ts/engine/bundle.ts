/** Sends small jobs to the pool several at a time: waking a thread and hearing back costs as much as a short fit. */
import type { RunOptions } from './context.js';
import type { Pool } from './pool.js';
import { decode, encodeRequest } from './wire.js';

/** The cost at which a bundle is full, in rough milliseconds. */
export const BUNDLE_COST = 8;

interface Bundle {
  pool: Pool;
  signal: AbortSignal | undefined;
  requests: Uint8Array[];
  cost: number;
  responses: Promise<Uint8Array[]>;
}

let open: Bundle | undefined;

/** It leaves when the calls of this turn have been made. */
function openBundle(pool: Pool, signal: AbortSignal | undefined): Bundle {
  const requests: Uint8Array[] = [];
  const send = async (): Promise<Uint8Array[]> => {
    await undefined;
    if (open?.requests === requests) open = undefined;
    const response = await pool.run([encodeRequest('bundle', requests).slice(), new Uint8Array()], {
      signal,
    });
    return (decode(response) as [null, Uint8Array[]])[1];
  };
  return { pool, signal, requests, cost: 0, responses: send() };
}

export async function runBundled(
  pool: Pool,
  request: Uint8Array,
  cost: number,
  { signal }: RunOptions,
): Promise<Uint8Array> {
  if (open?.pool !== pool || open.signal !== signal || open.cost >= BUNDLE_COST)
    open = openBundle(pool, signal);
  open.cost += cost;
  const index = open.requests.push(request) - 1;
  return (await open.responses)[index];
}
