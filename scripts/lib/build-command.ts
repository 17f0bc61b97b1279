/**
 * Builds the command for a quick start. It is CommonJS, which spares Node its loader of ES modules, it holds its
 * libraries, and it reads the core from plain files.
 */
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build, transformSync } from 'esbuild';
import { CLI } from './command.js';
import { CORE_FOLDER } from './core-hash.js';

const FOLDER = dirname(CLI);

export async function buildCommand(): Promise<void> {
  // esbuild splits code only into ES modules, so each piece is converted afterwards.
  const { outputFiles } = await build({
    entryPoints: { volcast: 'ts/cli/main.ts' },
    outdir: FOLDER,
    outExtension: { '.js': '.cjs' },
    alias: { '#core-bytes': './ts/engine/hosts/beside/node.ts' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    write: false,
  });
  mkdirSync(FOLDER, { recursive: true });
  for (const { path, text } of outputFiles) {
    const { code } = transformSync(text, {
      format: 'cjs',
      minify: true,
      supported: { 'dynamic-import': false },
    });
    writeFileSync(path, code, { mode: path === CLI ? 0o755 : 0o644 });
  }
  for (const file of ['single.wasm', 'threads.wasm', 'workbook.wasm'])
    copyFileSync(`${CORE_FOLDER}/${file}`, `${FOLDER}/${file}`);
}
