import {
  live,
  type LiveOptions,
  type LiveRow,
  realized,
  type RealizedOptions,
  type VarianceStep,
} from '../../index.js';
import { type Content, markup } from '../../report/html/markup.js';
import { ABSENT, percent } from '../../report/text/format.js';
import { commandOf, literal, pathsOf } from '../code.js';
import { fill, find } from '../dom.js';
import { fieldHtml, TICK_FIELDS } from '../fields.js';
import type { Task } from '../task.js';

const [SHOWN_ROWS, ROWS_PER_SECOND] = [12, 10];
const COLUMNS: [string, (row: LiveRow) => string | number][] = [
  ['Period', ({ time, symbol = '' }) => `${time} ${symbol}`],
  ['Close', ({ close }) => Number(close.toPrecision(7))],
  ['Ticks', ({ ticks }) => ticks],
  ['Realized volatility', ({ rv }) => percent(Math.sqrt(rv), 'decimal')],
  [
    'Forecast of the next',
    ({ forecast: [next] }) => (next ? percent((next as VarianceStep).volatility, 'decimal') : 'warming up'),
  ],
  ['1% value at risk', ({ risk: [loss] }) => (loss ? percent(loss.valueAtRisk, 'decimal') : ABSENT)],
  ['Warnings', ({ warnings }) => warnings.map(({ code }) => code).join(' ')],
];

function latestHtml(rows: LiveRow[]): Content {
  const lines = rows
    .slice(-SHOWN_ROWS)
    .map((row) => markup`<tr>${COLUMNS.map(([, cell]) => markup`<td>${String(cell(row))}</td>`)}</tr>`);
  return markup`<table><thead><tr>${COLUMNS.map(([name]) => markup`<th scope="col">${name}</th>`)}</tr></thead><tbody>${lines.reverse()}</tbody></table>`;
}

export const liveTask: Task<File[]> = {
  id: 'live',
  label: 'Live',
  action: 'Replay',
  about: 'Replay ticks as a live feed, and watch the forecast move as each period closes.',
  fields: [
    TICK_FIELDS.map(fieldHtml),
    fieldHtml({ name: 'model', label: 'Model', empty: 'auto', choices: ['ewma', 'log-har', 'garch'] }),
    fieldHtml({ name: 'pace', label: 'Periods a second', type: 'number', empty: String(ROWS_PER_SECOND) }),
    markup`<div class="feed"></div>`,
  ],
  async run(files, { pace, ...options }, run, form) {
    const rows: LiveRow[] = [];
    for await (const row of live(files, { ...(options as LiveOptions), signal: run.signal })) {
      rows.push(row);
      fill(find('.feed', form), latestHtml(rows));
      await new Promise((resolve) => setTimeout(resolve, 1000 / (Number(pace) || ROWS_PER_SECOND)));
    }
    const measuring = { ...options, model: undefined } as RealizedOptions;
    const loop = `for await (const row of live(${literal(pathsOf(files))}, ${literal(options)})) console.log(row);`;
    return {
      result: await realized(files, { ...measuring, ...run, partial: false }),
      code: {
        program: `import { live } from 'volcast';\n\n${loop}`,
        command: commandOf(['live'], files, options),
      },
      files: {
        Rows: { name: 'live.jsonl', content: () => rows.map((row) => `${JSON.stringify(row)}\n`).join('') },
      },
    };
  },
};
