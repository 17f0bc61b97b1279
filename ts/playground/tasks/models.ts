/** Choosing one model, with its options. */
import { type ModelGroup, modelGroups, models, VolcastError } from '../../index.js';
import { type Content, markup } from '../../report/html/markup.js';
import { find } from '../dom.js';
import { fieldHtml, type Values } from '../fields.js';

/** The groups whose models forecast one of `targets`. */
export function groupsFor(targets: string[]): ModelGroup[] {
  const wanted = models().flatMap(({ name, target }) => (targets.includes(target) ? name : []));
  return modelGroups().filter((group) => wanted.includes(group.models[0]));
}

export function modelFields(targets: string[], empty: string): Content {
  const groups = groupsFor(targets).map(
    ({ title, models: names }) =>
      markup`<optgroup label="${title}">${names.map((name) => markup`<option>${name}</option>`)}</optgroup>`,
  );
  return [
    markup`<label class="field"><span>Model</span>
      <select name="model" data-type="text" aria-label="Model"><option value="">${empty}</option>${groups}</select>
    </label>`,
    fieldHtml({ name: 'settings', label: 'Model options', empty: 'key=value,key=value', wide: true }),
  ];
}

/** What the chosen model is, and the options that it takes. */
export function modelHint(form: HTMLFormElement): string {
  const { value } = find<HTMLSelectElement>('[name=model]', form);
  const model = models().find(({ name }) => name === value);
  if (!model) return '';
  const options = model.options.map(({ name, default: fallback }) =>
    fallback === undefined || typeof fallback === 'object' ? name : `${name}=${fallback}`,
  );
  const advice = modelGroups().find((group) => group.models.includes(value))?.advice;
  return `${model.summary}. ${advice} Needs ${model.needs}.${options.length > 0 ? ` Options: ${options.join(', ')}.` : ''}`;
}

/** Joins the two fields into one specification, as the command takes it. */
export function withModel({ settings, ...values }: Values): Values {
  if (settings === undefined) return values;
  if (values['model']) return { ...values, model: `${values['model']}:${settings}` };
  throw new VolcastError('INVALID_OPTION', 'Model options need a model. Choose one, or clear them.');
}
