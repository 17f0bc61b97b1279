/** A set of workers around one memory: rayon's threads, or a single worker on the unthreaded build. */
import { host } from '#host';
import type { Message, Order, Report } from './bindings.js';
import type { WorkerHandle } from './hosts/host.js';
import { instantiate, moduleOf } from './modules.js';

type Submit = (job: number, ...message: Message) => void;

export class Crew {
  private readonly workers: WorkerHandle[] = [];
  private readonly ready: Promise<Submit>;
  private stopped = false;

  /** `onFailure` is called at most once; the crew has then stopped. */
  constructor(
    threads: number,
    private readonly onReport: (report: Report) => void,
    private readonly onFailure: (cause: unknown) => void,
  ) {
    this.ready = threads > 1 ? this.startThreads(threads) : this.startSolo();
  }

  submit(job: number, message: Message): void {
    this.ready.then((submit) => this.stopped || submit(job, ...message)).catch((cause) => this.fail(cause));
  }

  hold(held: boolean): void {
    for (const worker of this.workers) worker.hold(held);
  }

  stop(): void {
    this.stopped = true;
    for (const worker of this.workers.splice(0)) worker.stop();
  }

  private fail(cause: unknown): void {
    if (this.stopped) return;
    this.stop();
    this.onFailure(cause);
  }

  private async startSolo(): Promise<Submit> {
    return this.hire({ kind: 'solo', module: await moduleOf('single') });
  }

  private async startThreads(threads: number): Promise<Submit> {
    const [module, { default: bind }] = await Promise.all([moduleOf('threads'), import('./core/threads.js')]);
    const core = await instantiate(bind(), module);
    const memory = core.sharedMemory();
    await Promise.all(Array.from({ length: threads }, () => this.hire({ kind: 'thread', module, memory })));
    if (!host.mayWait) return this.hire({ kind: 'coordinator', module, memory, threads });
    // Starting the pool waits for its threads, which would be for ever if they are gone.
    if (!this.stopped) core.startPool(threads);
    return core.submit;
  }

  /** Starts a worker in a role, and resolves once it has reported in. */
  private hire(role: Order): Promise<Submit> {
    return new Promise((resolve, reject) => {
      let worker: WorkerHandle;
      const onReport = (report: Report): void => {
        if (report.kind === 'ready') resolve((job, ...message) => worker.post({ kind: 'job', job, message }));
        else if (!this.stopped) this.onReport(report);
      };
      const begin = (started: WorkerHandle): void => {
        worker = started;
        if (this.stopped) return worker.stop();
        this.workers.push(worker);
        worker.post(role);
      };
      host
        .spawn?.(onReport, (cause) => this.fail(cause))
        .then(begin)
        .catch(reject);
    });
  }
}
