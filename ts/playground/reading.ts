/** The card that shows what was read from a price file, and lets a person correct it. */
import {
  type Choices,
  readChoices,
  type ReadOptions,
  readSeries,
  type ReadSeries,
  VolcastError,
} from '../index.js';
import { type Content, markup } from '../report/html/markup.js';
import { reword } from '../report/reword.js';
import { alertOf, asField, fill, find } from './dom.js';
import { DIALECT_FIELDS, type Field, fieldHtml, moreFields, type Values, valuesOf } from './fields.js';
import type { Prices } from './task.js';

const OPTIONS: Field[] = [
  { name: 'from', label: 'From', empty: 'YYYY-MM-DD' },
  { name: 'to', label: 'To', empty: 'YYYY-MM-DD' },
  { name: 'returns', label: 'Returns', type: 'flag', empty: 'detect' },
  { name: 'changes', label: 'Model changes', type: 'flag', empty: 'no' },
  { name: 'units', label: 'Units', empty: 'detect', choices: ['decimal', 'percent'] },
  ...DIALECT_FIELDS,
  { name: 'encoding', label: 'Encoding', empty: 'detect' },
  { name: 'periodsPerYear', label: 'Periods per year', type: 'number', empty: 'detect' },
];

const SPARKLINE_POINTS = 250;

const form = find<HTMLFormElement>('#read-options');
const summary = find('#reading');

/** The shape of what was read, in which a wrong column shows at a glance. */
function sparkline(values: ArrayLike<number>): Content {
  const step = Math.ceil(values.length / SPARKLINE_POINTS);
  const thinned = Array.from({ length: Math.ceil(values.length / step) }, (_, i) => values[i * step]);
  const kept = thinned.filter(Number.isFinite);
  const [least, most] = [Math.min(...kept), Math.max(...kept)];
  const points = kept.map((value, i) => `${i},${((most - value) / (most - least) || 0).toFixed(3)}`);
  return markup`<svg class="outline blue" viewBox="0 0 ${kept.length} 1" preserveAspectRatio="none" aria-hidden="true">
    <polyline points="${points.join(' ')}" vector-effect="non-scaling-stroke"/>
  </svg>`;
}

function factsOf({ input, prices, returns, high, rv }: ReadSeries): Content {
  const point = ({ time, value }: typeof input.first): string =>
    [time, Number(value.toPrecision(7))].filter((part) => part !== undefined).join(' · ');
  const facts = {
    Read: input.column,
    As: [prices && 'prices', returns && 'returns', high && 'ranges', rv && 'rv'].filter(Boolean).join(', '),
    Rows: `${input.observations.toLocaleString('en')} · ${input.periodsPerYear.toLocaleString('en')} a year`,
    First: point(input.first),
    Last: point(input.last),
  };
  return markup`${sparkline(prices ?? returns ?? rv ?? [])}<dl class="facts">${Object.entries(facts).map(([name, text]) => markup`<dt>${name}</dt><dd>${text}</dd>`)}</dl>
    ${input.notes.map((note) => markup`<p class="caption note">${reword(note, asField)}</p>`)}`;
}

function showChoices({ columns, symbols, tables = [], column }: Choices, read: Values): void {
  const menu = (name: string, label: string, choices: string[], empty: string): Content =>
    fieldHtml({ name, label, choices, empty, value: read[name] as string | undefined, wide: true });
  const focused = form.querySelector<HTMLSelectElement>('.choices :focus')?.name;
  fill(find('.choices', form), [
    tables.length > 0 && menu('table', 'Table', tables, 'The first'),
    symbols.length > 0 && menu('symbol', 'Symbol', symbols, 'Choose…'),
    columns.length > 1 &&
      menu('column', 'Column', columns, column === undefined ? 'Choose…' : `${column} (detected)`),
  ]);
  if (focused) form.querySelector<HTMLElement>(`[name=${focused}]`)?.focus();
}

/** Empties the card. `text` says what is going on. */
export function resetReading(text: string): void {
  fill(summary, markup`<p class="caption">${text}</p>`);
  fill(form, [markup`<div class="choices fields"></div>`, moreFields(OPTIONS, 'Reading options')]);
  form.hidden = true;
}

export function showError(error: unknown): void {
  fill(summary, alertOf(error));
}

export function onReadOptions(listener: () => void): void {
  form.addEventListener('submit', (event) => event.preventDefault());
  form.addEventListener('change', ({ target }) => {
    // Another symbol or table may have other columns.
    if (['symbol', 'table'].includes((target as HTMLSelectElement).name))
      form.querySelector('[name=column]')?.remove();
    listener();
  });
}

/**
 * Reads with the card's options and shows how that went, unless `signal` says that a newer reading has begun. A file of
 * `many` series also gives the options to read them all with.
 */
export async function readPrices(
  file: File,
  signal: AbortSignal,
): Promise<{ prices?: Prices; many?: Values }> {
  form.hidden = false;
  let many: Values | undefined;
  try {
    const read = valuesOf(form);
    const options = { ...(read as ReadOptions), name: file.name };
    const choices = await readChoices(file, options).catch(() => undefined);
    signal.throwIfAborted();
    if (choices) showChoices(choices, read);
    const isChosen = read['column'] ?? read['symbol'] ?? read['changes'];
    if (
      choices &&
      (choices.symbols.length > 1 || (choices.columns.length > 1 && choices.column === undefined))
    )
      many = { ...read, column: undefined, symbol: undefined };
    const series = await readSeries(file, options).catch((error: unknown) => {
      if (!many || isChosen) throw error;
    });
    if (!series) {
      signal.throwIfAborted();
      fill(
        summary,
        markup`<p class="caption">It holds several series, which open as a portfolio. Choose one to forecast it alone.</p>`,
      );
      return { many };
    }
    signal.throwIfAborted();
    fill(summary, factsOf(series));
    return { prices: { file, read, series }, many };
  } catch (error) {
    if (signal.aborted) return {};
    showError(error);
    const named = error instanceof VolcastError ? error.options.map(({ option }) => option) : [];
    if (OPTIONS.some(({ name }) => named.includes(name)))
      find<HTMLDetailsElement>('details', form).open = true;
    return {};
  }
}
