/** Numbers, tables and paragraphs as plain text. */
import { count } from '../../base/text.js';
import type { Warning } from '../../base/warnings.js';
import { type InputSummary, toPercent, type Units } from '../../series/series.js';

/** Shown where a figure does not exist. */
export const ABSENT = '–';

/** `digits` significant digits, with an exponent only for very small or large numbers. */
export function figure(value: number | null | undefined, digits = 4): string {
  if (value === null || value === undefined || !Number.isFinite(value)) return ABSENT;
  const abs = Math.abs(value);
  if (abs === 0) return '0';
  if (abs < 1e-4 || abs >= 1e9) return value.toExponential(digits - 1);
  return abs >= 10 ** digits ? value.toFixed(0) : value.toPrecision(digits);
}

export function fixed(value: number | null | undefined, decimals: number): string {
  return value?.toFixed(decimals) ?? ABSENT;
}

/** A return or a volatility in percent, whatever its units. A change stays in its own. */
export function percent(value: number, units: Units = 'decimal'): string {
  if (units === 'changes') return figure(value, 3);
  const shown = toPercent(units) * value;
  return `${shown !== 0 && Math.abs(shown) < 0.1 ? shown.toPrecision(2) : shown.toFixed(2)}%`;
}

/** A sum of money, to the unit unless it is small. */
export function money(value: number): string {
  return Math.abs(value) < 100 ? value.toFixed(2) : count(Math.round(value));
}

/** A p-value below this is shown as a bound. */
export const LEAST_P = 0.001;

export function pValue(p: number | null | undefined): string {
  return p === null || p === undefined ? ABSENT : p < LEAST_P ? `<${LEAST_P}` : p.toFixed(3);
}

/** The cells of a table, before they are laid out as text or as HTML. */
export interface Table {
  title?: string;
  header: string[];
  rows: string[][];
  /** The columns that align left; by default the first. */
  left?: number[];
}

export type Column<Item> = [title: string, cell: (item: Item) => string];

/** A row for each item. */
export function tableOf<Item>(items: readonly Item[], columns: Column<Item>[]): Table {
  return {
    header: columns.map(([title]) => title),
    rows: items.map((item) => columns.map(([, cell]) => cell(item))),
  };
}

export type TitledTable = Table & { title: string };

/** The title, then aligned columns under a ruled header. */
export function tableText({ title, header, rows, left = [0] }: Table): string {
  const widths = header.map((name, j) =>
    rows.reduce((width, row) => Math.max(width, row[j].length), name.length),
  );
  const align = (cell: string, j: number): string =>
    left.includes(j) ? cell.padEnd(widths[j]) : cell.padStart(widths[j]);
  const lines = [header, widths.map((width) => '─'.repeat(width)), ...rows].map((cells) =>
    `  ${cells.map(align).join('  ')}`.trimEnd(),
  );
  return (title === undefined ? lines : [title, ...lines]).join('\n');
}

/** A level or a coverage, such as 0.025, as "2.5%". */
export function share(value: number): string {
  return `${Number((100 * value).toPrecision(6))}%`;
}

export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** The parts that are not empty, with an empty line between them. */
export function sections(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** Breaks a paragraph into lines that fit a terminal. */
export function wrap(paragraph: string): string {
  return paragraph.replace(/(.{1,100})(?: |$)/g, '$1\n').trimEnd();
}

/** A block to print beside the figures. Results that release 0.1 wrote have no warnings. */
export function warningsText(warnings: readonly Warning[] = []): string {
  return warnings
    .map(({ code, message }) => wrap(`Warning ${code}: ${message}`).replaceAll('\n', '\n  '))
    .join('\n');
}

export function spanText({ first, last }: InputSummary): string {
  return first.time ? `${first.time} to ${last.time}` : 'undated';
}

/** What was read, in two lines. */
export function inputText(input: InputSummary): string {
  const { column, observations, periodsPerYear, first, last } = input;
  const values = [first, last].map(({ value }) => Number(value.toPrecision(7)));
  return `Read ${count(observations)} rows of "${column}", ${spanText(input)}\n  first ${values[0]}, last ${values[1]}; ${count(periodsPerYear)} periods a year`;
}
