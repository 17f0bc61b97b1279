/** The committed core beside one that is built afresh from its sources. Their bytes differ with the compiler. */
import { readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { commandIn, printed } from '../../scripts/lib/command.js';
import { CORE_FOLDER } from '../../scripts/lib/core-hash.js';
import { CASES, savedFiles } from '../released/cases.js';
import { builtLibrary } from '../released/library.js';
import { SP500_FILE } from '../support/data.js';
import { freshCopy } from './fresh-copy.js';
import { output } from './processes.js';

/** Every model and learner, fitted and run from its saved files, and the commands with kernels of their own. */
async function resultsOf(root: string) {
  const library = await builtLibrary(root);
  const results: Record<string, unknown> = {};
  for (const each of CASES) {
    results[each.name] = await each.fit(library);
    for (const file of savedFiles(each)) results[file] = await each.figures(library, file);
  }
  const run = (line: string, input?: string) => printed(line.split(' '), input, commandIn(root));
  for (const threads of [1, 2]) {
    const ticks = run(`simulate --ticks 300000 --interval 5s`);
    results[`commands on ${threads}`] = [
      run(`realized - --threads ${threads}`, ticks),
      run(`diagnose ${SP500_FILE} --json --threads ${threads}`),
      run(
        `forecast ${SP500_FILE} --model gjr --method simulation --paths 200000 --json --threads ${threads}`,
      ),
    ];
  }
  return results;
}

test('a core that is rebuilt from source gives the same results, to the bit', { timeout: 0 }, async () => {
  const copy = await freshCopy();
  symlinkSync(resolve('node_modules'), join(copy, 'node_modules'), 'junction');
  const generated = (root: string) => readdirSync(join(root, CORE_FOLDER)).sort();
  for (const file of generated(copy).filter((name) => name.endsWith('.wasm')))
    rmSync(join(copy, CORE_FOLDER, file));
  await output(copy, ['npm', 'run', 'build:core']);
  await output(copy, ['npm', 'run', 'build', '--', '--quick']);
  expect(generated(copy)).toEqual(generated('.'));
  expect(await resultsOf(copy)).toEqual(await resultsOf('.'));
});
