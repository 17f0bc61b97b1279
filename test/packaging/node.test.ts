/** The built package in a Node process of its own, where memory and permissions can be watched and set. */
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';

const PRELUDE = `
import { fit, forecast, risk, simulate } from './dist/node/index.js';
const { returns } = await simulate({ model: 'garch', rows: 500, seed: 3 });
const refusal = (call) => call.then(() => 'resolved', ({ code, message }) => ({ code, message }));
const print = (value) => console.log(JSON.stringify(value));`;

function inNode(script: string, flags: string[] = []) {
  const args = [...flags, '--no-warnings', '--input-type=module', '--eval', PRELUDE + script];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 280_000 }));
}

test('10,000 fits take no more memory than 2,000, and leave the first result intact', () => {
  const { growth, before, after, again } = inNode(
    `const first = await fit('garch', { returns });
    const before = JSON.stringify(first);
    // \`external\` counts the core's memory.
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().external);
    let settled;
    for (let i = 1; i <= 10_000; i++) {
      await fit('garch', { returns: returns.slice(i % 200) });
      if (i === 2000) settled = used();
    }
    const growth = used() - settled;
    print({ growth, before, after: JSON.stringify(first), again: JSON.stringify(await fit('garch', { returns })) });`,
    ['--expose-gc'],
  );
  // A leak of 128 bytes a fit would exceed this.
  expect(growth).toBeLessThan(8000 * 128);
  expect(after).toBe(before);
  expect(again).toBe(before);
});

test('1e10 paths, or as many steps, are refused before any work, and the next fit is right', () => {
  const { refusals, progress, model, next } = inNode(
    `const model = await fit('egarch', { returns });
    const progress = [];
    const onProgress = (report) => progress.push(report);
    const refusals = [
      await refusal(risk(model, { horizons: [10], paths: 1e10, onProgress })),
      await refusal(forecast(model, { horizon: 10, paths: 1e10, onProgress })),
      await refusal(risk(model, { horizons: [1000], paths: 1e7, onProgress })),
    ];
    print({ refusals, progress, model, next: await fit('egarch', { returns }) });`,
  );
  const naming = (code: string) => ({ code, message: expect.stringContaining('paths') });
  expect(refusals).toEqual([naming('INVALID_OPTION'), naming('INVALID_OPTION'), naming('LIMIT_EXCEEDED')]);
  expect(progress).toEqual([]);
  expect(next).toEqual(model);
});

test('where Node may not start workers, a long call rejects and a short one still works', () => {
  const permission = process.allowedNodeEnvironmentFlags.has('--permission')
    ? '--permission'
    : '--experimental-permission';
  const { refusals, status } = inNode(
    `const model = await fit('garch', { returns });
    const refusals = [];
    for (const threads of [1, 2, 2]) refusals.push(await refusal(risk(model, { horizons: [10], paths: 1e6, threads })));
    print({ refusals, status: (await fit('garch', { returns })).status });`,
    [permission, '--allow-fs-read=*'],
  );
  expect(refusals).toEqual(
    Array(3).fill({ code: 'ENGINE_FAILED', message: expect.stringContaining('--allow-worker') }),
  );
  expect(status).toBe('converged');
});
