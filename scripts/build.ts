/** Builds dist/ from the TypeScript and the committed core. It needs no Rust. `--quick` skips the types. */
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build, type Options } from 'tsup';
import { buildCommand } from './lib/build-command.js';
import { NOTICES_FILE } from './lib/core-hash.js';
import { embed } from './lib/embed.js';
import { buildPlayground, embedReportAssets } from './lib/site.js';

const ENTRIES = {
  index: 'ts/index.ts',
  learn: 'ts/learn.ts',
  portfolio: 'ts/portfolio.ts',
  stats: 'ts/stats.ts',
};

const BUNDLED = [
  'chardet',
  'commander',
  'fzstd',
  'hyparquet',
  'hyparquet-compressors',
  'hysnappy',
  'uplot',
  'valibot',
];

const common: Options = { config: false, silent: true, splitting: true, target: 'es2022', entry: ENTRIES };

/** A build with its dependencies inside, so that it can be loaded with no bundler. */
function selfContained(host: 'browser' | 'workerd', alias: Record<string, string> = {}): Options {
  return {
    ...common,
    outDir: `dist/${host}`,
    format: 'esm',
    platform: 'browser',
    noExternal: [/./],
    minify: true,
    loader: { '.wasm': 'copy' },
    esbuildOptions: (options) => {
      options.alias = { '#host': `./ts/engine/hosts/${host}.ts`, ...alias };
    },
  };
}

/** CommonJS needs the same declarations under another extension, and compiling them twice is slow. */
async function buildTypes(): Promise<void> {
  await build({ ...common, outDir: 'dist/types', format: 'esm', dts: { only: true } });
  for (const file of readdirSync('dist/types').map((name) => `dist/types/${name}`)) {
    const text = readFileSync(file, 'utf8').replace(/('\.\/[^']+)\.js'/g, "$1.cjs'");
    writeFileSync(file.replace(/ts$/, 'cts'), text);
  }
}

/** Their licences ask for a notice in every copy, and some builds hold these libraries. */
function writeNotices(): void {
  const notices = BUNDLED.map((name) => {
    const file = readdirSync(`node_modules/${name}`).find((file) => /^licen[cs]e/i.test(file));
    return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8').trim()}\n`;
  });
  writeFileSync('dist/NOTICES.txt', [...notices, readFileSync(NOTICES_FILE, 'utf8')].join('\n\n'));
}

embed();
embedReportAssets();
rmSync('dist', { recursive: true, force: true });
await Promise.all([
  build({ ...common, outDir: 'dist/node', format: 'esm' }),
  buildCommand(),
  // The Parquet reader is published only as ES modules, which Node before 20.19 cannot require.
  build({ ...common, outDir: 'dist/node', format: 'cjs', noExternal: [/^hyparquet/] }),
  build(selfContained('browser')),
  build(selfContained('workerd', { hysnappy: './ts/input/formats/parquet/plain-snappy.ts' })),
  buildPlayground(),
  process.argv.includes('--quick') || buildTypes(),
]);
writeNotices();
