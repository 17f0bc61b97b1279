/** Form fields that are named after the library's options, so that a form reads back as an options object. */
import { VolcastError } from '../index.js';
import { type Content, markup } from '../report/html/markup.js';
import { find } from './dom.js';

export type Value = string | number | boolean | (string | number)[];
export type Values = Record<string, Value | undefined>;

export interface Field {
  name: string;
  label: string;
  /** `text` by default. `numbers` are joined with commas. */
  type?: 'text' | 'number' | 'numbers' | 'flag';
  value?: string;
  /** What an empty field means. */
  empty?: string;
  /** Makes it a menu. */
  choices?: readonly string[];
  wide?: boolean;
}

export const SEED_FIELD: Field = { name: 'seed', label: 'Seed', type: 'number', empty: '1' };
export const SIDE_FIELD: Field = { name: 'side', label: 'Side', empty: 'long', choices: ['short'] };
export const SCREEN_FIELD: Field = { name: 'screen', label: 'Screen rows', type: 'flag', empty: 'default' };
/** What the reader may be unable to infer from a file of prices or ticks. */
export const DIALECT_FIELDS: Field[] = [
  { name: 'dateOrder', label: 'Date order', empty: 'detect', choices: ['dmy', 'mdy', 'ymd'] },
  { name: 'decimal', label: 'Decimal', empty: 'detect', choices: ['.', ','] },
];
/** How ticks are sampled and cut into periods, and whose they are. */
export const TICK_FIELDS: Field[] = [
  { name: 'sample', label: 'Sample', empty: '5m' },
  { name: 'period', label: 'Period', empty: '1d' },
  { name: 'tz', label: 'Time zone', empty: 'UTC', wide: true },
  { name: 'dayEnd', label: 'Day end', empty: '24:00' },
  { name: 'session', label: 'Session', empty: 'all day' },
  { name: 'symbol', label: 'Symbol' },
];

export function fieldHtml({ name, label, type = 'text', value = '', empty, choices, wide }: Field): Content {
  const option = (choice: string, text = choice): Content =>
    markup`<option value="${choice}"${choice === value && ' selected'}>${text}</option>`;
  const options =
    type === 'flag'
      ? [option('', empty), option('true', 'yes'), option('false', 'no')]
      : choices && [empty && option('', empty), choices.map((choice) => option(choice))];
  const control = options
    ? markup`<select name="${name}" data-type="${type}" aria-label="${label}">${options}</select>`
    : markup`<input name="${name}" data-type="${type}" aria-label="${label}" value="${value}" placeholder="${empty}"
        inputmode="${type === 'number' ? 'decimal' : 'text'}" autocomplete="off" autocapitalize="off" spellcheck="false">`;
  return markup`<label class="field${wide && ' wide'}"><span>${label}</span>${control}</label>`;
}

/** A further file, with a button that takes it away again. It is no part of `valuesOf`. */
export function fileField(name: string, label: string): Content {
  return markup`<div class="field wide file"><span>${label}</span>
    <input type="file" name="${name}" aria-label="${label}">
    <button type="button" data-clears="${name}" hidden aria-label="Remove the ${label.toLowerCase()}">✕</button>
  </div>`;
}

export function chosenFile(form: HTMLFormElement, name: string): File | undefined {
  return find<HTMLInputElement>(`[name=${name}]`, form).files?.[0];
}

/** Shows each file's button while it has a file, and makes it work. */
export function watchFiles(form: HTMLFormElement): void {
  for (const button of form.querySelectorAll<HTMLButtonElement>('[data-clears]')) {
    const name = button.dataset['clears'] ?? '';
    form.addEventListener('change', () => (button.hidden = !chosenFile(form, name)));
    button.addEventListener('click', () => {
      clearFile(form, name);
      find(`[name=${name}]`, form).focus();
    });
  }
}

export function clearFile(form: HTMLFormElement, name: string): void {
  find<HTMLInputElement>(`[name=${name}]`, form).value = '';
  form.dispatchEvent(new Event('change'));
}

/** Fields that most people leave alone. */
export function moreFields(fields: Field[], title = 'More options'): Content {
  return markup`<details class="more"><summary>${title}</summary><div class="fields">${fields.map(fieldHtml)}</div></details>`;
}

function valueOf({ value, dataset, ariaLabel, tagName }: HTMLInputElement | HTMLSelectElement): Value {
  const number = (text: string): number => {
    if (Number.isFinite(Number(text))) return Number(text);
    const problem = `${ariaLabel} has "${text}", which is not a number.`;
    throw new VolcastError('INVALID_OPTION', `${problem} Write one such as 10 or 0.9.`);
  };
  const { type } = dataset;
  if (type === 'number') return number(value);
  if (type === 'numbers') return (value.match(/[^\s,]+/g) ?? []).map(number);
  if (type === 'flag') return value === 'true';
  return tagName === 'SELECT' ? value : value.trim();
}

/** The fields that are in use and not empty. The library checks them. */
export function valuesOf(form: HTMLFormElement): Values {
  const controls = [...form.querySelectorAll<HTMLInputElement | HTMLSelectElement>('[data-type]:enabled')];
  return Object.fromEntries(
    controls.filter(({ value }) => value.trim() !== '').map((control) => [control.name, valueOf(control)]),
  );
}
