/** Builds dist/ from the TypeScript and the committed core. It needs no Rust. `--quick` skips the types. */
import { rmSync } from 'node:fs';
import { build, type Options } from 'tsup';
import { embed } from './lib/embed.js';

const ENTRIES = {
  index: 'ts/index.ts',
  learn: 'ts/learn.ts',
  stats: 'ts/stats.ts',
};

const common: Options = { config: false, silent: true, splitting: true, target: 'es2022', entry: ENTRIES };

embed();
rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({ ...common, outDir: 'dist/node', format: 'esm', entry: { ...ENTRIES, cli: 'ts/cli/main.ts' } }),
  build({ ...common, outDir: 'dist/node', format: 'cjs' }),
  build({
    ...common,
    outDir: 'dist/browser',
    format: 'esm',
    platform: 'browser',
    // Self-contained, so that a page can import it with no bundler.
    noExternal: [/./],
    minify: true,
    esbuildOptions: (options) => {
      options.alias = { '#host': './ts/engine/hosts/browser.ts' };
    },
  }),
  process.argv.includes('--quick') ||
    build({ ...common, outDir: 'dist/types', format: ['esm', 'cjs'], dts: { only: true } }),
]);
