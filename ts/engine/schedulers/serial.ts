/**
 * One worker with no shared memory, which hears nothing while it works. An aborted job is ended with the worker,
 * but only once its turn has come: the jobs behind it have not begun, and lose nothing.
 */
import type { Message, Report, Unthreaded } from '../bindings.js';
import { WorkerGroup } from '../worker-group.js';
import type { Listener, Scheduler } from './scheduler.js';

/** The job at work and the next, so that the worker does not wait. The rest stay here, where they can be dropped. */
const IN_FLIGHT = 2;

export class SerialScheduler implements Scheduler {
  private group: WorkerGroup | undefined;
  /** The jobs that are still wanted, oldest first. */
  private readonly wanted = new Map<number, Message>();
  /** The jobs that the worker has. It is at work on the first. */
  private sent: number[] = [];

  constructor(
    private readonly build: Unthreaded,
    private readonly listener: Listener,
  ) {}

  submit(job: number, message: Message): void {
    this.wanted.set(job, message);
    this.advance();
  }

  abort(job: number): void {
    this.wanted.delete(job);
    // One signal may abort many jobs, and no worker should start for the next of them.
    queueMicrotask(() => this.advance());
  }

  hold(held: boolean): void {
    this.group?.hold(held);
  }

  stop(): void {
    this.group?.stop();
    [this.group, this.sent] = [undefined, []];
  }

  private advance(): void {
    if (this.sent.length > 0 && !this.wanted.has(this.sent[0])) this.stop();
    for (const [job, message] of this.wanted) {
      if (this.sent.length === IN_FLIGHT) break;
      if (this.sent.includes(job)) continue;
      this.group ??= new WorkerGroup(
        this.build,
        (report) => this.receive(report),
        (cause) => this.fail(cause),
      );
      this.sent.push(job);
      this.group.submit(job, message);
    }
  }

  private receive(report: Report): void {
    if (report.kind === 'reply') {
      this.wanted.delete(report.job);
      this.sent.shift();
      this.advance();
    }
    this.listener.onReport(report);
  }

  private fail(cause: unknown): void {
    const lost = [...this.wanted.keys()];
    this.wanted.clear();
    this.stop();
    this.listener.onFailure(lost, cause);
  }
}
