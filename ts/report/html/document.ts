/** A view as a self-contained HTML document. */
import * as v from 'valibot';
import { version } from '../../../package.json';
import { checkOptions, text } from '../../base/options.js';
import { RUN_OPTIONS } from '../../engine/context.js';
import type { Series } from '../../series/series.js';
import { script, scriptHash, style, styleHash } from '../embedded/assets.js';
import type { Reportable, ReportOptions } from '../reportable.js';
import { viewOf } from '../views/index.js';
import { Markup, markup } from './markup.js';

const OPTIONS = {
  ...RUN_OPTIONS,
  series: v.optional(
    v.custom<Series | Series[]>((value) => typeof value === 'object' && value !== null, 'a series'),
  ),
  title: v.optional(text),
  source: v.optional(text),
};

/** The browser runs this one script and this one style sheet, and makes no request. */
const POLICY = `default-src 'none'; img-src data:; script-src 'sha256-${scriptHash}'; style-src 'sha256-${styleHash}'`;

export async function documentOf(result: Reportable, options?: ReportOptions): Promise<string> {
  const { series = [], title, source, ...context } = checkOptions('renderReport', OPTIONS, options);
  const view = await viewOf(result, [series].flat(), context);
  const heading = title ?? view.title;
  return markup`<!doctype html>
    <html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${POLICY}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>${heading}${source && `: ${source}`}</title>
      <link rel="icon" href="data:,">
      <style>${new Markup(style)}</style>
    </head>
    <body class="report">
      <header><h1>${heading}</h1><p>${[source, view.subtitle].filter(Boolean).join(' · ')}</p></header>
      <noscript><p>The charts need JavaScript. The tables do not.</p></noscript>
      <main class="view">${view.body}</main>
      <footer>Made with volcast ${version}. Drag across a chart to zoom, and double-click to go back.</footer>
      <script>${new Markup(script)}</script>
    </body>
    </html>
  `.text;
}
