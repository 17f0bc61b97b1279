/** Long jobs: their queue, their progress, and stopping them. */
import type { Message, Report } from './bindings.js';
import { abortError, type RunOptions } from './context.js';
import { Crew } from './crew.js';

/** Idle workers, and the memory that their jobs grew, are let go after this many milliseconds. */
const IDLE_TIME = 15_000;

interface Job {
  message: Message;
  options: RunOptions;
  resolve(response: Uint8Array): void;
  reject(cause: unknown): void;
}

export class Pool {
  private crew: Crew | undefined;
  private readonly jobs = new Map<number, Job>();
  private readonly watched = new WeakSet<AbortSignal>();
  private nextId = 1;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly threads: number) {}

  get started(): boolean {
    return this.crew !== undefined;
  }

  run(message: Message, options: RunOptions): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      const { signal } = options;
      if (signal?.aborted) return reject(abortError(signal));
      if (signal && !this.watched.has(signal)) {
        this.watched.add(signal);
        signal.addEventListener('abort', () => this.abort(signal), { once: true });
      }
      const id = this.nextId++;
      this.jobs.set(id, { message, options, resolve, reject });
      this.submit(id, message);
    });
  }

  private submit(id: number, message: Message): void {
    clearTimeout(this.idleTimer);
    this.crew ??= new Crew(
      this.threads,
      (report) => this.receive(report),
      (cause) => this.cancel(() => true, cause),
    );
    this.crew.hold(true);
    this.crew.submit(id, message);
  }

  private receive(report: Report): void {
    const job = report.kind === 'ready' ? undefined : this.jobs.get(report.job);
    if (report.kind === 'progress') return job && this.tell(job, report.fraction);
    if (report.kind !== 'reply' || !job) return;
    this.jobs.delete(report.job);
    job.resolve(report.response);
    if (this.jobs.size > 0) return;
    this.crew?.hold(false);
    this.idleTimer = setTimeout(() => this.dismiss(), IDLE_TIME);
    this.idleTimer.unref?.();
  }

  /** A listener that throws ends its own job, not the process. */
  private tell(job: Job, fraction: number): void {
    try {
      job.options.onProgress?.({ fraction });
    } catch (cause) {
      this.cancel((other) => other === job, cause);
    }
  }

  private abort(signal: AbortSignal): void {
    this.cancel((job) => job.options.signal === signal, abortError(signal));
  }

  /** Running WebAssembly can be stopped only with its worker, so the jobs that remain start afresh. */
  private cancel(doomed: (job: Job) => boolean, cause: unknown): void {
    const cancelled = [...this.jobs].filter(([, job]) => doomed(job));
    if (cancelled.length === 0 && this.jobs.size > 0) return;
    this.dismiss();
    for (const [id, job] of cancelled) {
      this.jobs.delete(id);
      job.reject(cause);
    }
    for (const [id, job] of this.jobs) this.submit(id, job.message);
  }

  private dismiss(): void {
    this.crew?.stop();
    this.crew = undefined;
  }
}
