import {
  compare,
  type CompareOptions,
  defaultSet,
  forecastsCsv,
  models,
  type ModelSpec,
} from '../../index.js';
import { type Content, markup } from '../../report/html/markup.js';
import { codeOf, literal } from '../code.js';
import { find } from '../dom.js';
import { fieldHtml, moreFields, SCREEN_FIELD, SEED_FIELD, SIDE_FIELD } from '../fields.js';
import type { Prices, Task } from '../task.js';
import { EVENTS_FIELD, EVENTS_SYMBOL_FIELD, withEvents } from './events.js';
import { groupsFor } from './models.js';

const chip = (value: string, label: string, title: string, isTicked = false): Content =>
  markup`<label class="chip" title="${title}">
    <input type="checkbox" name="models" value="${value}"${isTicked && ' checked'}>${label}
  </label>`;

/** The command's own default set, and then every model by its group. */
const choices = (['variance', 'rate'] as const).map((target) => {
  const groups = groupsFor([target]).map(({ title, advice, models: names }) => {
    const members = names.flatMap((wanted) => models().filter(({ name }) => name === wanted));
    return markup`<fieldset class="chips" title="${advice}">
      <legend>${title}</legend>${members.map(({ name, summary }) => chip(name, name, summary))}
    </fieldset>`;
  });
  const usual = `The default set: ${defaultSet(target).join(', ')}`;
  return markup`<fieldset class="chips" data-target="${target}">
    <legend>Models</legend>${chip('default', usual, 'Those of them that suit the series', true)}
    <details class="groups"><summary>Choose others<span></span></summary><div>${groups}</div></details>
  </fieldset>`;
});

export const compareTask: Task<Prices> = {
  id: 'compare',
  label: 'Compare',
  action: 'Compare',
  about: 'Walk models forward over the last rows, and test which of them forecast best.',
  fields: [
    choices,
    fieldHtml({ name: 'target', label: 'Target', choices: ['variance', 'rate'] }),
    fieldHtml({ name: 'horizons', label: 'Horizons', type: 'numbers', empty: '1, 5, 22' }),
    fieldHtml({ name: 'test', label: 'Test rows', type: 'number', empty: 'up to 1000' }),
    fieldHtml({ name: 'refit', label: 'Refit every', type: 'number', empty: '20' }),
    EVENTS_FIELD,
    moreFields([
      { name: 'others', label: 'Further models', empty: 'gjr:dist=t garch:p=2', wide: true },
      { name: 'against', label: 'Benchmark', empty: 'the first' },
      { name: 'window', label: 'Rolling window', type: 'number', empty: 'all rows' },
      { name: 'loss', label: 'Loss', empty: 'default', choices: ['qlike', 'mse'] },
      { name: 'riskHorizons', label: 'Risk horizons', type: 'numbers', empty: '1' },
      SIDE_FIELD,
      EVENTS_SYMBOL_FIELD,
      SCREEN_FIELD,
      SEED_FIELD,
    ]),
  ],
  adjust(form) {
    const { value } = find<HTMLSelectElement>('[name=target]', form);
    for (const set of form.querySelectorAll<HTMLFieldSetElement>('fieldset[data-target]')) {
      set.hidden = set.disabled = set.dataset['target'] !== value;
      // What is ticked still counts when the groups are folded away, so it stays in sight.
      const ticked = [...set.querySelectorAll<HTMLInputElement>('.groups :checked')].map((box) => box.value);
      find('summary span', set).textContent = ticked.length > 0 ? `: ${ticked.join(', ')}` : '';
    }
  },
  async run(prices, { others = '', eventsSymbol, ...options }, run, form) {
    const ticked = new FormData(form).getAll('models') as string[];
    const chosen = [...ticked, ...String(others).split(/\s+/).filter(Boolean)];
    const { series, notes, attachments } = await withEvents(prices, form, eventsSymbol);
    const result = await compare(chosen as ModelSpec[], series, {
      ...(options as CompareOptions),
      ...run,
    });
    // The command takes the default set when no model is named.
    const named = String(chosen) === 'default' ? undefined : chosen;
    const call = `compare(${literal(chosen)}, series, ${literal(options)})`;
    return {
      result,
      series,
      notes,
      code: codeOf(prices, call, ['compare'], { models: named, ...options }, attachments),
      files: { CSV: { name: 'forecasts.csv', content: () => forecastsCsv(result) } },
    };
  },
};
