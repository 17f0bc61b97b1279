/** Which workers an abort ends, and when. The workers and the clock are stand-ins. */
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import type { Message, Report } from '../../ts/engine/bindings.js';
import { SerialScheduler } from '../../ts/engine/schedulers/serial.js';
import { ThreadedScheduler } from '../../ts/engine/schedulers/threaded.js';

const { groups, FakeGroup } = vi.hoisted(() => {
  const groups: FakeGroup[] = [];
  class FakeGroup {
    jobs: number[] = [];
    stopped = false;
    constructor(
      _: unknown,
      readonly onReport: (report: Report) => void,
      readonly fail: (cause: unknown) => void,
    ) {
      groups.push(this);
    }
    submit = (job: number) => this.jobs.push(job);
    abort = (_: number, onSent: () => void) => onSent();
    stop = () => (this.stopped = true);
    reply = (job: number) => this.onReport({ kind: 'reply', job, response: new Uint8Array() });
  }
  return { groups, FakeGroup };
});
vi.mock('../../ts/engine/worker-group.js', () => ({ WorkerGroup: FakeGroup }));

const MESSAGE: Message = [new Uint8Array(), new Uint8Array()];
const listener = { onReport: vi.fn(), onFailure: vi.fn() };
/** The jobs that each group still at work was given. */
const running = () => groups.filter(({ stopped }) => !stopped).map(({ jobs }) => jobs);

beforeEach(() => {
  vi.useFakeTimers();
  vi.clearAllMocks();
  groups.length = 0;
});
afterEach(() => void vi.useRealTimers());

test('one worker is ended for an aborted job only when its turn has come, and never gets a later one', async () => {
  const scheduler = new SerialScheduler('single', listener);
  for (const job of [1, 2, 3, 4]) scheduler.submit(job, MESSAGE);
  for (const job of [2, 3]) scheduler.abort(job);
  await vi.runAllTimersAsync();
  expect(running()).toEqual([[1, 2]]);
  groups[0].reply(1);
  expect(running()).toEqual([[4]]);
  scheduler.abort(4);
  await vi.runAllTimersAsync();
  expect(running()).toEqual([]);
});

test('threads are kept when an aborted job stops by itself', () => {
  const scheduler = new ThreadedScheduler(2, listener);
  scheduler.submit(1, MESSAGE);
  scheduler.abort(1);
  groups[0].reply(1);
  vi.runAllTimers();
  scheduler.submit(2, MESSAGE);
  expect(running()).toEqual([[1, 2]]);
});

test('threads on which it does not stop finish their other jobs, take no new ones, and are ended', () => {
  const scheduler = new ThreadedScheduler(2, listener);
  for (const job of [1, 2]) scheduler.submit(job, MESSAGE);
  scheduler.abort(1);
  vi.runAllTimers();
  scheduler.submit(3, MESSAGE);
  expect(running()).toEqual([[1, 2], [3]]);
  groups[0].reply(2);
  expect(running()).toEqual([[3]]);
  scheduler.abort(3);
  vi.runAllTimers();
  expect(running()).toEqual([]);
});

test('such aborts never leave more than two sets of threads, and a trap in one spares the other', () => {
  const scheduler = new ThreadedScheduler(2, listener);
  for (const job of [1, 3, 5]) {
    scheduler.submit(job, MESSAGE);
    scheduler.submit(job + 1, MESSAGE);
    scheduler.abort(job);
    vi.runAllTimers();
  }
  expect(running()).toEqual([
    [1, 2],
    [3, 4, 5, 6],
  ]);
  groups[0].fail('trap');
  expect(listener.onFailure.mock.calls).toEqual([[[2], 'trap']]);
  scheduler.submit(7, MESSAGE);
  expect(running()).toEqual([[3, 4, 5, 6], [7]]);
});
