/** Aborts on real workers. test/engine/schedulers.test.ts has what depends on the order of events. */
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';
import type { Message } from '../../ts/engine/bindings.js';
import { WorkerGroup } from '../../ts/engine/worker-group.js';
import { Pool } from '../../ts/engine/pool.js';
import { decode } from '../../ts/engine/wire.js';
import * as volcast from '../../ts/index.js';
import { type LearnerSpec, train } from '../../ts/learn.js';
import { bds, modelConfidenceSet } from '../../ts/stats.js';
import { friedman } from '../support/friedman.js';

const browser = await launchBrowser();
afterAll(() => browser.close());

const model = await volcast.fit('gjr:dist=t', await volcast.simulate({ rows: 1000 }));
const LONG = { horizons: 20, paths: 500_000 };
/** Minutes of work, were it not stopped. */
const ENDLESS = { horizons: 1000, paths: 2_000_000 };
const expected = await volcast.risk(model, LONG);

/**
 * Runs in both hosts from the same text. One call is aborted at work with a long one behind it, and another at each
 * of the long one's reports. A report that comes twice shows that it began again.
 */
const STEADY_ABORTS = `async ({ risk }, [model, long, endless], threads) => {
  const [outcomes, fractions] = [[], []];
  const doomed = (waitsForWork) => {
    const controller = new AbortController();
    const abort = () => controller.abort();
    const call = risk(model, { ...endless, threads, signal: controller.signal, onProgress: abort });
    if (!waitsForWork) setTimeout(abort);
    outcomes.push(call.catch(({ code }) => code));
  };
  let repeats = 0;
  const onProgress = ({ fraction }) => {
    repeats += Number(fraction < 1 && fractions.includes(fraction));
    fractions.push(fraction);
    if (repeats === 0) doomed(false);
  };
  doomed(true);
  const figures = await risk(model, { ...long, threads, onProgress });
  const codes = [...new Set(await Promise.all(outcomes))];
  return { figures, repeats, codes, steady: outcomes.length > 10 };
}`;
const SPARED = { figures: expected, repeats: 0, codes: ['ABORTED'], steady: true };

test.for([1, 2])('a call keeps its progress under steady aborts, on %d threads', async (threads) => {
  const run = new Function(`return ${STEADY_ABORTS}`)();
  expect(await run(volcast, [model, LONG, ENDLESS], threads)).toEqual(SPARED);
});

test.for([true, false])('it does so in Chromium, isolated: %s', async (isolated) => {
  const script = `(${STEADY_ABORTS})(window.volcast, ${JSON.stringify([model, LONG, ENDLESS])}, 2)`;
  expect(await withPage(browser, isolated, (page) => page.evaluate(script))).toEqual(SPARED);
});

/** The first request for an operation that `work` sends to workers. It is not run. */
function requestOf(operation: string, work: () => Promise<unknown>): Promise<Message> {
  return new Promise((resolve, reject) => {
    const { run } = Pool.prototype;
    const spy = vi.spyOn(Pool.prototype, 'run').mockImplementation(function (this: Pool, message, options) {
      if (!Buffer.from(message[0]).includes(operation)) return run.call(this, message, options);
      resolve(message);
      return new Promise(() => undefined);
    });
    onTestFinished(() => spy.mockRestore());
    work().then(() => reject(new Error(`${operation} did not go to workers`)), reject);
  });
}

const { X, y } = friedman(100_000, 1);
const training = (spec: LearnerSpec, rows: number) => () => train(spec, X.slice(0, rows), y.slice(0, rows));

test.for([
  ['garch.risk', () => volcast.risk(model, ENDLESS)],
  ['network.train', training({ model: 'pso-qrnn', iterations: 100_000, population: 200 }, 500)],
  ['network.grnnWidth', training('grnn', 100_000)],
  ['rbf.train', training({ model: 'rbf', epochs: 50_000 }, 2000)],
  ['learn.trainSvr', training({ model: 'svr', C: 1e6, gamma: 3, maxIterations: 2e9 }, 2000)],
  ['learn.trainForest', training({ model: 'forest', trees: 5000 }, 5000)],
  ['learn.trainDenfis', training({ model: 'denfis', threshold: 0.15, minRows: 100_000 }, 100_000)],
  [
    'learn.searchFuzzy',
    training({ model: 'fuzzy-svr', generations: 10_000, population: 10, searchRows: 200 }, 500),
  ],
  ['diagnose.closePairs', () => bds(y)],
  [
    'bootstrap.',
    () =>
      modelConfidenceSet([y.slice(0, 20_000), y.slice(-20_000)], { replications: 100_000, blockLength: 2 }),
  ],
] as const)('%s stops by itself when aborted, and leaves its threads running', async ([operation, work]) => {
  const message = await requestOf(operation, work);
  let furthest = 0;
  const response = await new Promise<Uint8Array>((resolve, reject) => {
    const group: WorkerGroup = new WorkerGroup(
      2,
      (report) => {
        if (report.kind === 'reply') resolve(report.response);
        if (report.kind !== 'progress') return;
        furthest = Math.max(furthest, report.fraction);
        group.abort(1, () => undefined);
      },
      reject,
    );
    onTestFinished(() => group.stop());
    group.submit(1, message);
  });
  expect(decode(response)).toEqual(['ABORTED', 'The call was aborted.']);
  expect(furthest).toBeLessThan(0.95);
});

test('a job that has not begun is withdrawn while the threads are busy', async () => {
  const message = await requestOf('garch.risk', () => volcast.risk(model, ENDLESS));
  const first = await new Promise((resolve, reject) => {
    const group: WorkerGroup = new WorkerGroup(
      1,
      (report) => report.kind === 'reply' && resolve(report),
      reject,
    );
    onTestFinished(() => group.stop());
    for (const job of [1, 2]) group.submit(job, message);
    group.abort(2, () => undefined);
  });
  expect(first).toEqual({ kind: 'reply', job: 2, response: new Uint8Array() });
});
