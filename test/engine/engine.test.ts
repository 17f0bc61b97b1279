import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { call } from '../../ts/engine/call.js';
import { fit, risk } from '../../ts/index.js';
import { sp500 } from '../support/data.js';
import { expectRefusal } from '../support/expect.js';

const model = await fit('gjr:dist=t', await sp500());
const LONG = { horizons: 10, paths: 300_000 };
/** Minutes of work, were it not stopped. */
const ENDLESS = { horizons: 1000, paths: 2_000_000 };

test.for([1, 2])(
  'a long job reports progress and leaves the event loop free, on %d threads',
  async (threads) => {
    const fractions: number[] = [];
    const figures = await risk(model, {
      ...LONG,
      threads,
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    // Reports arrive as messages, so they could not have come before the end had the loop been blocked.
    expect(fractions.filter((fraction) => fraction > 0 && fraction < 1).length).toBeGreaterThan(10);
    expect(figures).toEqual(await risk(model, { ...LONG, threads: 3 - threads }));
  },
);

test.for([1, 2])('abort stops one job and spares the others, on %d threads', async (threads) => {
  const controller = new AbortController();
  const doomed = risk(model, {
    ...ENDLESS,
    threads,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  const spared = risk(model, { ...LONG, threads });
  await expectRefusal(doomed, 'ABORTED', /aborted/);
  expect(await spared).toEqual(await risk(model, LONG));
  await expectRefusal(fit('garch', await sp500(), { signal: controller.signal }), 'ABORTED', /aborted/);
});

test.for([
  ['in place', 0, 1],
  ['on one worker', 100, 1],
  ['on the pool', 100, 2],
] as const)('after a trap %s the call rejects and the next one works', async ([, cost, threads]) => {
  // No step of variance at all: the core indexes past the end, which no public call can make it do.
  const trap = [
    [],
    [],
    null,
    null,
    { levels: [0.01], horizons: [1], shocks: [1], paths: 1, seed: 1, short: false },
  ];
  await expectRefusal(call('risk.along', trap, { threads }, cost), 'ENGINE_FAILED', /risk.along/);
  expect(await call('stats.upperTail', ['normal', 0], { threads }, cost)).toBe(0.5);
});

test('idle workers do not keep Node alive', () => {
  const script = `
    const { fit, risk, simulate } = require('./dist/node/index.cjs');
    simulate().then((series) => fit('garch', series)).then((model) => risk(model, { horizons: 20 })).then(() => {
      setImmediate(() => console.log(process.getActiveResourcesInfo().filter((kind) => /Timeout|MessagePort/.test(kind))));
    });`;
  expect(spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: '[]\n',
  });
});
