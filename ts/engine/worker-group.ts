/** A set of workers around one memory: rayon's threads, or a single worker on an unthreaded build. */
import { host } from '#host';
import type { Message, Order, Report, Unthreaded } from './bindings.js';
import type { WorkerHandle } from './hosts/host.js';
import { loadLocalCore } from './local.js';
import { NoRoom, sharedMemory } from './memory.js';
import { moduleOf } from './modules.js';

/** A thread's stack takes 2 MB of the shared memory, and the stacks may take a quarter of it. */
const MEMORY_PER_THREAD = 2 ** 23;

/** A number of threads on the threaded build, or the build that a single worker runs. */
export type Workers = number | Unthreaded;

interface Jobs {
  submit(job: number, ...message: Message): void;
  abort(job: number): void;
}

export class WorkerGroup {
  private readonly workers: WorkerHandle[] = [];
  private readonly ready: Promise<Jobs>;
  private held = true;
  private stopped = false;

  /** `onFailure` is called at most once; the group has then stopped. */
  constructor(
    workers: Workers,
    private readonly onReport: (report: Report) => void,
    private readonly onFailure: (cause: unknown) => void,
  ) {
    this.ready = typeof workers === 'number' ? this.startThreads(workers) : this.startSolo(workers);
  }

  submit(job: number, message: Message): void {
    this.whenReady((jobs) => jobs.submit(job, ...message));
  }

  /** For threads only. The job still replies, once it has stopped. */
  abort(job: number, onSent: () => void): void {
    this.whenReady((jobs) => {
      jobs.abort(job);
      onSent();
    });
  }

  hold(held: boolean): void {
    this.held = held;
    for (const worker of this.workers) worker.hold(held);
  }

  stop(): void {
    this.stopped = true;
    for (const worker of this.workers.splice(0)) worker.stop();
  }

  private whenReady(use: (jobs: Jobs) => void): void {
    this.ready.then((jobs) => this.stopped || use(jobs)).catch((cause) => this.fail(cause));
  }

  private fail(cause: unknown): void {
    if (this.stopped) return;
    this.stop();
    this.onFailure(cause);
  }

  private async startSolo(build: Unthreaded): Promise<Jobs> {
    return this.startDelegate({ kind: 'solo', module: await moduleOf(build) });
  }

  private async startThreads(wanted: number): Promise<Jobs> {
    // Short calls cannot do without their instance, so it has the first claim on a limited address space.
    if (host.addressSpace?.()) await loadLocalCore('single');
    const [module, { default: bind }] = await Promise.all([moduleOf('threads'), import('./core/threads.js')]);
    const core = bind();
    const memory = await sharedMemory(core, module);
    const length = Math.min(wanted, Math.ceil(memory.buffer.byteLength / MEMORY_PER_THREAD));
    const started = await Promise.all(
      Array.from({ length }, () => this.startWorker({ kind: 'thread', module, memory })),
    );
    const threads = started.filter(Boolean).length;
    if (threads === 0) throw new NoRoom();
    if (!host.mayWait) return this.startDelegate({ kind: 'coordinator', module, memory, threads });
    // These wait for the other threads, which would be for ever if they are gone.
    if (this.stopped) return core;
    core.connect({
      reply: (job, response) => this.onReport({ kind: 'reply', job, response }),
      progress: () => undefined,
    });
    core.startPool(threads);
    return core;
  }

  /** Starts the one worker that all jobs are posted to. */
  private async startDelegate(role: Order): Promise<Jobs> {
    const worker = await this.startWorker(role);
    if (!worker) throw new NoRoom();
    return {
      submit: (job, ...message) => worker.post({ kind: 'job', job, message }),
      abort: (job) => worker.post({ kind: 'abort', job }),
    };
  }

  /** Starts a worker in a role, and resolves once it has reported in; to nothing if there is no room for it. */
  private startWorker(role: Order): Promise<WorkerHandle | undefined> {
    return new Promise((resolve, reject) => {
      let worker: WorkerHandle | undefined;
      const onReport = (report: Report): void => {
        if (report.kind === 'ready') resolve(worker);
        else if (!this.stopped) this.onReport(report);
      };
      const begin = (started: WorkerHandle | undefined): void => {
        worker = started;
        if (!worker) return resolve(undefined);
        if (this.stopped) return worker.stop();
        this.workers.push(worker);
        worker.hold(this.held);
        worker.post(role);
      };
      host
        .spawn?.(onReport, (cause) => this.fail(cause))
        .then(begin)
        .catch(reject);
    });
  }
}
