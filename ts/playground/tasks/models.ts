/** Choosing one model, with its options. */
import { models, VolcastError } from '../../index.js';
import { type Content, markup } from '../../report/html/markup.js';
import { find } from '../dom.js';
import { fieldHtml, type Values } from '../fields.js';

const GROUPS = { variance: 'Volatility', rate: 'The rate itself' };

export function modelFields(targets: (keyof typeof GROUPS)[], empty: string): Content {
  const groups = targets.map((target) => {
    const options = models()
      .filter((model) => model.target === target)
      .map(({ name }) => markup`<option>${name}</option>`);
    return markup`<optgroup label="${GROUPS[target]}">${options}</optgroup>`;
  });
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
  return `${model.summary}. Needs ${model.needs}.${options.length > 0 ? ` Options: ${options.join(', ')}.` : ''}`;
}

/** Joins the two fields into one specification, as the command takes it. */
export function withModel({ settings, ...values }: Values): Values {
  if (settings === undefined) return values;
  if (values['model']) return { ...values, model: `${values['model']}:${settings}` };
  throw new VolcastError('INVALID_OPTION', 'Model options need a model. Choose one, or clear them.');
}
