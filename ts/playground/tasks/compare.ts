import { compare, type CompareOptions, forecastsCsv, models, type ModelSpec } from '../../index.js';
import { markup } from '../../report/html/markup.js';
import { codeOf, literal } from '../code.js';
import { find } from '../dom.js';
import { fieldHtml, moreFields, SCREEN_FIELD, SEED_FIELD, SIDE_FIELD } from '../fields.js';
import type { Prices, Task } from '../task.js';

/** Quick to run, and unlike each other. */
const TICKED = ['ewma', 'garch', 'gjr', 'log-har', 'random-walk', 'arma-garch'];

const boxes = models().map(
  ({ name, target, summary }) => markup`<label class="chip" data-target="${target}" title="${summary}">
    <input type="checkbox" name="models" value="${name}"${TICKED.includes(name) && ' checked'}>${name}
  </label>`,
);

export const compareTask: Task<Prices> = {
  id: 'compare',
  label: 'Compare',
  action: 'Compare',
  about: 'Walk models forward over the last rows, and test which of them forecast best.',
  fields: [
    markup`<fieldset class="chips"><legend>Models</legend>${boxes}</fieldset>`,
    fieldHtml({ name: 'target', label: 'Target', choices: ['variance', 'rate'] }),
    fieldHtml({ name: 'horizons', label: 'Horizons', type: 'numbers', empty: '1, 5, 22' }),
    fieldHtml({ name: 'test', label: 'Test rows', type: 'number', empty: 'up to 1000' }),
    fieldHtml({ name: 'refit', label: 'Refit every', type: 'number', empty: '20' }),
    moreFields([
      { name: 'others', label: 'Further models', empty: 'gjr:dist=t garch:p=2', wide: true },
      { name: 'against', label: 'Benchmark', empty: 'the first' },
      { name: 'window', label: 'Rolling window', type: 'number', empty: 'all rows' },
      { name: 'loss', label: 'Loss', empty: 'default', choices: ['qlike', 'mse'] },
      { name: 'riskHorizons', label: 'Risk horizons', type: 'numbers', empty: '1' },
      SIDE_FIELD,
      SCREEN_FIELD,
      SEED_FIELD,
    ]),
  ],
  adjust(form) {
    const { value } = find<HTMLSelectElement>('[name=target]', form);
    for (const chip of form.querySelectorAll<HTMLElement>('.chip'))
      chip.hidden = find<HTMLInputElement>('input', chip).disabled = chip.dataset['target'] !== value;
  },
  async run(prices, { others = '', ...options }, run, form) {
    const ticked = new FormData(form).getAll('models') as string[];
    const chosen = [...ticked, ...String(others).split(/\s+/).filter(Boolean)];
    const result = await compare(chosen as ModelSpec[], prices.series, {
      ...(options as CompareOptions),
      ...run,
    });
    const call = `compare(${literal(chosen)}, series, ${literal(options)})`;
    return {
      result,
      code: codeOf(prices, call, ['compare'], { models: chosen, ...options }),
      files: { CSV: { name: 'forecasts.csv', content: () => forecastsCsv(result) } },
    };
  },
};
