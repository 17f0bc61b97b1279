/** Long jobs: their results, their progress and their signals. */
import type { Message, Report } from './bindings.js';
import { abortError, type RunOptions } from './context.js';
import { NoRoom } from './memory.js';
import type { Listener, Scheduler } from './schedulers/scheduler.js';
import { SerialScheduler } from './schedulers/serial.js';
import { ThreadedScheduler } from './schedulers/threaded.js';
import type { Workers } from './worker-group.js';

/** Idle workers, and the memory that their jobs used, are let go after this many milliseconds. */
const IDLE_TIME = 15_000;

interface Job {
  options: RunOptions;
  resolve(response: Uint8Array): void;
  reject(cause: unknown): void;
}

export class Pool {
  private scheduler: Scheduler | undefined;
  private readonly jobs = new Map<number, Job>();
  private readonly watched = new WeakSet<AbortSignal>();
  private nextId = 1;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;
  /** Finding that there is no room for workers costs garbage collections, so it is not tried at every call. */
  private nextAttempt = 0;

  constructor(private readonly workers: Workers) {}

  get started(): boolean {
    return this.scheduler !== undefined;
  }

  run(message: Message, options: RunOptions): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      const { signal } = options;
      if (signal?.aborted) return reject(abortError(signal));
      if (performance.now() < this.nextAttempt) return reject(new NoRoom());
      if (signal && !this.watched.has(signal)) {
        this.watched.add(signal);
        signal.addEventListener('abort', () => this.abort(signal), { once: true });
      }
      const id = this.nextId++;
      this.jobs.set(id, { options, resolve, reject });
      clearTimeout(this.idleTimer);
      this.scheduler ??= this.start();
      this.scheduler.submit(id, message);
      if (this.jobs.size === 1) this.scheduler.hold(true);
    });
  }

  private start(): Scheduler {
    const listener: Listener = {
      onReport: (report) => this.receive(report),
      onFailure: (ids, cause) => {
        if (cause instanceof NoRoom) this.nextAttempt = performance.now() + IDLE_TIME;
        for (const id of ids) this.take(id)?.reject(cause);
      },
    };
    const { workers } = this;
    return typeof workers === 'number'
      ? new ThreadedScheduler(workers, listener)
      : new SerialScheduler(workers, listener);
  }

  private receive(report: Report): void {
    if (report.kind === 'reply') this.take(report.job)?.resolve(report.response);
    if (report.kind !== 'progress') return;
    try {
      this.jobs.get(report.job)?.options.onProgress?.({ fraction: report.fraction });
    } catch (cause) {
      // A listener that throws ends its own job, not the process.
      this.cancel(report.job, cause);
    }
  }

  private abort(signal: AbortSignal): void {
    const error = abortError(signal);
    for (const [id, job] of this.jobs) if (job.options.signal === signal) this.cancel(id, error);
  }

  private cancel(id: number, cause: unknown): void {
    this.scheduler?.abort(id);
    this.take(id)?.reject(cause);
  }

  /** Takes a job off the list, to settle it. */
  private take(id: number): Job | undefined {
    const job = this.jobs.get(id);
    if (this.jobs.delete(id) && this.jobs.size === 0) {
      this.scheduler?.hold(false);
      this.idleTimer = setTimeout(() => this.dismiss(), IDLE_TIME);
      this.idleTimer.unref?.();
    }
    return job;
  }

  private dismiss(): void {
    this.scheduler?.stop();
    this.scheduler = undefined;
  }
}
