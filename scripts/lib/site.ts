/** Builds what a browser shows: the script and style inside every report, and the playground. */
import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { build, type BuildOptions, buildSync } from 'esbuild';

/** uPlot's licence asks for this notice in every copy, and minifying would drop its own. */
const NOTICE = '/*! Includes uPlot, Copyright (c) Leon Sorokin, MIT License. */';
const COMMON: BuildOptions = { bundle: true, minify: true, target: 'es2022', logLevel: 'error' };

export function embedReportAssets(): void {
  const assets = { script: 'standalone.ts', style: 'report.css' };
  const lines = Object.entries(assets).map(([name, file]) => {
    const { outputFiles } = buildSync({
      ...COMMON,
      entryPoints: [`ts/report/html/${file}`],
      banner: { js: NOTICE },
      write: false,
    });
    const [{ text }] = outputFiles;
    const hash = createHash('sha256').update(text).digest('base64');
    return `export const ${name} = ${JSON.stringify(text)};\nexport const ${name}Hash = '${hash}';\n`;
  });
  writeFileSync('ts/report/embedded/assets.js', lines.join(''));
}

/** One flat folder with relative links, which any static host can serve from any path. */
export async function buildPlayground(): Promise<void> {
  await build({
    ...COMMON,
    entryPoints: ['main.ts', 'style.css', 'index.html', 'icon.svg'].map((file) => `ts/playground/${file}`),
    outdir: 'dist/playground',
    format: 'esm',
    splitting: true,
    loader: { '.html': 'copy', '.svg': 'copy' },
    alias: { '#host': './ts/engine/hosts/browser.ts' },
    banner: { css: NOTICE },
  });
}
