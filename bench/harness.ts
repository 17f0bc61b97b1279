/** What every workload shares: timing, scratch files and the Python peers. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { peakMegabytes, REPORT_PEAK } from '../scripts/lib/peak-memory.js';
import { python } from '../scripts/lib/python.js';
import { stop } from '../scripts/lib/shell.js';
import { quantile } from '../ts/base/math.js';

/** One line of the table: the same work, timed for volcast and for a peer in one run. */
export interface Measurement {
  workload: string;
  ours: number;
  /** Milliseconds, unless given. */
  unit?: string;
  /** The most that `ours` may be, for a target that needs no peer. */
  limit?: number;
  peer?: { name: string; time: number };
  /** The least ratio of the peer's time to ours that is wanted. */
  target?: number;
  /** Or the most that our time may be, as a multiple of the peer's. */
  slowdown?: number;
  note?: string;
}

/** What the default export of a file in bench/workloads gives. */
export type Measurements = AsyncGenerator<Measurement>;

let scratch: string | undefined;

/** A path in a folder that goes when the process ends. */
export function scratchPath(name: string): string {
  if (!scratch) {
    const folder = (scratch = mkdtempSync(join(tmpdir(), 'volcast-')));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  }
  return join(scratch, name);
}

/** The shortest of `runs` timings, in milliseconds: the one that other processes disturbed least. */
export async function fastest(runs: number, work: () => unknown): Promise<number> {
  let best = Infinity;
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    await work();
    best = Math.min(best, performance.now() - start);
  }
  return best;
}

/** Milliseconds that each timer of `interleave` is given, unless the least rounds take longer. */
const TIME_EACH = 1500;

/** Each timer's times. They take turns, so that a drift in the machine's speed meets all alike. */
export async function interleave(timers: (() => Promise<number>)[], leastRounds = 7): Promise<number[][]> {
  const [times, end] = [timers.map((): number[] => []), performance.now() + TIME_EACH * timers.length];
  for (let round = 0; round < leastRounds || performance.now() < end; round++) {
    for (const [i, timer] of timers.entries()) times[i].push(await timer());
  }
  return times;
}

export const least = (times: number[]): number => Math.min(...times);

/**
 * For programs on different numbers of threads. Where cores slow down one at a time, the shortest run would favour
 * the one that needs only one to be fast.
 */
export const median = (times: number[]): number => quantile(times, 0.5);

/**
 * The environment without two settings that would distort a timing: overrides that slow NumPy down, and
 * a list of certificates that Node parses before it runs any program.
 */
export function plainEnvironment(threads = 1): NodeJS.ProcessEnv {
  return {
    ...process.env,
    OPENBLAS_CORETYPE: undefined,
    OPENBLAS_L2_SIZE: undefined,
    NODE_EXTRA_CA_CERTS: undefined,
    OMP_NUM_THREADS: String(threads),
  };
}

export type NodeRun = { time: number; megabytes: number; stdout: string; stderr: string };

/** Runs Node as a process of its own, for its time and peak memory. It must end with `status`. */
export function runNode(args: string[], { status = 0, env = process.env } = {}): NodeRun {
  const start = performance.now();
  const ended = spawnSync(process.execPath, [...REPORT_PEAK, ...args], {
    env,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const time = performance.now() - start;
  const { stdout, stderr } = ended;
  if (ended.status !== status) stop(`${args.join(' ')} ended with status ${ended.status}: ${stderr}`);
  return { time, megabytes: peakMegabytes(stderr), stdout, stderr };
}

/**
 * A page's timer that keeps the longest wait between two of its firings in `longestWait`. That counts a queue
 * of short tasks as well as one long task, so it is never less than the browser's own long-task figure.
 */
export const WATCH_MAIN_THREAD = `{
  let last = performance.now();
  window.longestWait = 0;
  setInterval(() => {
    const now = performance.now();
    longestWait = Math.max(longestWait, now - last);
    last = now;
  }, 4);
}`;

export const verdict = (met: boolean): string => (met ? 'met' : 'MISSED');

/** Runs bench/peers/NAME.py with JSON on its standard input, and parses the JSON that it prints. */
export function peer<Output>(name: string, input: unknown, threads = 1): Output {
  const env = plainEnvironment(threads);
  const options = { input: JSON.stringify(input), env, encoding: 'utf8', maxBuffer: Infinity } as const;
  return JSON.parse(execFileSync(python(), [`bench/peers/${name}.py`], options)) as Output;
}

/** Fails the run unless the two agree to a relative `tolerance`. */
export function agree(what: string, ours: number, theirs: number, tolerance: number): void {
  if (Math.abs(ours - theirs) <= tolerance * Math.abs(theirs)) return;
  console.error(`${what} differs: ${ours} here, ${theirs} from the peer.`);
  process.exitCode = 1;
}

/** Likewise, for results that must be identical. */
export function same(what: string, first: unknown, second: unknown): void {
  if (JSON.stringify(first) === JSON.stringify(second)) return;
  console.error(`The results differ: ${what}.`);
  process.exitCode = 1;
}
