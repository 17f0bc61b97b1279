/** Turns the built core and the worker into modules of text, which no bundler can lose. */
import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { CORE_FOLDER } from './core-hash.js';

function writeModule(name: string, text: string): void {
  writeFileSync(`ts/engine/embedded/${name}.js`, `export default ${JSON.stringify(text)};\n`);
}

export function embed(): void {
  for (const build of ['lean', 'single', 'threads', 'workbook']) {
    writeModule(
      build,
      gzipSync(readFileSync(`${CORE_FOLDER}/${build}.wasm`), { level: 9 }).toString('base64'),
    );
  }
  const { outputFiles } = buildSync({
    entryPoints: ['ts/engine/worker.ts'],
    bundle: true,
    minify: true,
    write: false,
    format: 'iife',
    globalName: 'volcastWorker',
  });
  writeModule('worker', outputFiles.map((file) => file.text).join(''));
}
