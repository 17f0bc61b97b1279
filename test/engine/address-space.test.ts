/** The built command and library under `ulimit -v`, on what they take for a machine of 64 cores. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, scratchFolder, volcast } from '../support/cli.js';
import { SP500_FILE } from '../support/data.js';

const REMEDY = '--disable-wasm-trap-handler';
const ADVICE = new RegExp(`limited to \\d+\\.0 GB \\(ulimit -v\\).*NODE_OPTIONS=${REMEDY}`);
const FORECAST = ['forecast', SP500_FILE, '--model', 'gjr', '--method', 'simulation', '--paths', '200000'];
const LIBRARY = `
  const { fit, risk, simulate } = require('./dist/node/index.cjs');
  simulate().then((series) => fit('garch', series)).then((model) => risk(model, { horizons: 20 }))
    .then((figures) => console.log(JSON.stringify(figures)), (error) => console.log(error.code, error.message));`;
const IN_WORKER = `new (require('node:worker_threads').Worker)(${JSON.stringify(LIBRARY)}, { eval: true });`;

function limited(gigabytes: number | undefined, args: string[], NODE_OPTIONS = '') {
  const stub = join(scratchFolder(), 'cores.cjs');
  writeFileSync(stub, "require('node:os').availableParallelism = () => 64;");
  const script = `${gigabytes ? `ulimit -v ${gigabytes * 2 ** 20} && ` : ''}exec "$@"`;
  return spawnSync('sh', ['-c', script, 'sh', process.execPath, '--require', stub, ...args], {
    encoding: 'utf8',
    env: { ...process.env, NODE_OPTIONS },
  });
}

describe.runIf(process.platform === 'linux' && process.allowedNodeEnvironmentFlags.has(REMEDY))(
  'ulimit -v',
  () => {
    test('the command names the limit and a remedy, and the remedy works', () => {
      expect(limited(4, [CLI, ...FORECAST])).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(ADVICE),
      });
      expect(limited(4, [CLI, ...FORECAST], REMEDY)).toMatchObject({
        status: 0,
        stdout: volcast(FORECAST).stdout,
      });
    });

    test.for([
      ['the main thread', LIBRARY],
      ['a worker', IN_WORKER],
    ])('so does the library, in %s', ([, script]) => {
      const { stdout } = limited(4, ['-e', script]);
      expect(stdout).toMatch(/^ENGINE_FAILED /);
      expect(stdout).toMatch(ADVICE);
      expect(limited(4, ['-e', script], REMEDY).stdout).toBe(limited(undefined, ['-e', script]).stdout);
    });

    test.for([[[]], [['--threads', '1']]])(
      'with room for a few workers, it goes on with those: %j',
      ([flags]) => {
        const { stdout, stderr } = volcast(FORECAST);
        expect(limited(24, [CLI, ...FORECAST, ...flags])).toMatchObject({ status: 0, stdout, stderr });
      },
    );

    test('with room for none it warns, and runs in place even what workers would read from a file', () => {
      const file = join(scratchFolder(), 'ticks.csv');
      const lines = Array.from(
        { length: 600_000 },
        (_, i) => `${1.6e12 + 1000 * i},${100 + ((i * i) % 97) / 100}\n`,
      );
      writeFileSync(file, `time,price\n${lines.join('')}`);
      for (const args of [FORECAST, ['realized', file]]) {
        const warned = { status: 0, stdout: volcast(args).stdout, stderr: expect.stringMatching(ADVICE) };
        expect(limited(16, [CLI, ...args])).toMatchObject(warned);
      }
    });
  },
);
