/**
 * Builds the command for a quick start. It is one file of CommonJS with its libraries inside, V8's bytecode of the usual
 * runs lies beside it, and it reads the core from plain files.
 */
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { PROGRAM } from '../../ts/cli/program.js';
import { CLI } from './command.js';
import { CORE_FOLDER } from './core-hash.js';

const FOLDER = dirname(CLI);
const RECORDER = join(FOLDER, 'record.cjs');

function bundle(entry: string, outfile: string): Promise<unknown> {
  return build({
    entryPoints: [entry],
    outfile,
    alias: { '#core-bytes': './ts/engine/hosts/beside/node.ts' },
    bundle: true,
    minify: true,
    format: 'cjs',
    platform: 'node',
    supported: { 'dynamic-import': false },
  });
}

function recordBytecode(): void {
  const prices = join(FOLDER, 'prices.csv');
  const record = (...args: string[]): unknown =>
    execFileSync(process.execPath, [RECORDER, ...args], { stdio: 'pipe' });
  record('simulate', '--rows', '600', '--out', prices);
  record('forecast', prices);
  record('forecast', prices, '--model', 'gjr:dist=t', '--column', 'all', '--json');
  record('compare', prices, '--test', '100', '--refit', '50');
  for (const file of [prices, RECORDER]) rmSync(file);
}

export async function buildCommand(): Promise<void> {
  await Promise.all([
    bundle('ts/cli/main.ts', join(FOLDER, PROGRAM)),
    bundle('ts/cli/start.ts', CLI),
    bundle('scripts/lib/record-bytecode.ts', RECORDER),
  ]);
  chmodSync(CLI, 0o755);
  for (const file of ['single.wasm', 'threads.wasm', 'workbook.wasm'])
    copyFileSync(`${CORE_FOLDER}/${file}`, `${FOLDER}/${file}`);
  recordBytecode();
}
