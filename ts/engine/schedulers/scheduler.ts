/** A scheduler gets jobs onto workers, and an aborted job off them at no cost to the others. */
import type { Message, Report } from '../bindings.js';

export interface Scheduler {
  /** Each job's number must be above the last. */
  submit(job: number, message: Message): void;
  abort(job: number): void;
  /** Whether the workers keep the process alive. */
  hold(held: boolean): void;
  stop(): void;
}

/** It may also hear of jobs that were aborted. */
export interface Listener {
  onReport(report: Report): void;
  /** These jobs were lost with their workers. */
  onFailure(jobs: number[], cause: unknown): void;
}
