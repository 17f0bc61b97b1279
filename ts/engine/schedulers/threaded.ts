/**
 * Threads that share a memory. An aborted job sees a flag there and returns, and the threads go on. One that does
 * not look in time is ended with its workers, as soon as they have finished the other jobs that they hold.
 */
import type { Message, Report } from '../bindings.js';
import { WorkerGroup } from '../worker-group.js';
import type { Listener, Scheduler } from './scheduler.js';

/** How long an aborted job has to stop by itself, in milliseconds. */
const GRACE_PERIOD = 500;

/** A group, and the jobs that it has yet to answer. */
interface Generation {
  group: WorkerGroup;
  wanted: Set<number>;
  aborted: Set<number>;
  /** Those of the aborted that have outlived the grace period. */
  mustYield: Set<number>;
}

export class ThreadedScheduler implements Scheduler {
  private current: Generation | undefined;
  /** It takes no new jobs. There is at most one, so aborts cannot pile up workers. */
  private draining: Generation | undefined;

  constructor(
    private readonly threads: number,
    private readonly listener: Listener,
  ) {}

  submit(job: number, message: Message): void {
    this.current ??= this.start();
    this.current.wanted.add(job);
    this.current.group.submit(job, message);
  }

  abort(job: number): void {
    const generation = this.generations().find(({ wanted }) => wanted.has(job));
    if (!generation) return;
    generation.wanted.delete(job);
    generation.aborted.add(job);
    const expire = (): void => {
      if (generation.aborted.has(job)) generation.mustYield.add(job);
      this.review();
    };
    generation.group.abort(job, () => setTimeout(expire, GRACE_PERIOD).unref?.());
    this.review();
  }

  hold(held: boolean): void {
    for (const { group } of this.generations()) group.hold(held);
  }

  stop(): void {
    for (const generation of this.generations()) this.end(generation);
  }

  private generations(): Generation[] {
    return [this.current, this.draining].filter((generation) => generation !== undefined);
  }

  private start(): Generation {
    const receive = (report: Report): void => {
      if (report.kind === 'reply') {
        for (const jobs of [generation.wanted, generation.aborted, generation.mustYield])
          jobs.delete(report.job);
        this.review();
      }
      this.listener.onReport(report);
    };
    const fail = (cause: unknown): void => {
      this.end(generation);
      this.review();
      this.listener.onFailure([...generation.wanted], cause);
    };
    const group = new WorkerGroup(this.threads, receive, fail);
    const generation: Generation = { group, wanted: new Set(), aborted: new Set(), mustYield: new Set() };
    return generation;
  }

  private review(): void {
    if (this.draining?.wanted.size === 0) this.end(this.draining);
    if (!this.current?.mustYield.size) return;
    if (this.current.wanted.size === 0) this.end(this.current);
    else if (!this.draining) [this.draining, this.current] = [this.current, undefined];
  }

  private end(generation: Generation): void {
    generation.group.stop();
    if (generation === this.current) this.current = undefined;
    if (generation === this.draining) this.draining = undefined;
  }
}
