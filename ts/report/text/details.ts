/** The `details` of a fit as text. Each model has its own, of any shape. */
import type { Json } from '../../base/json.js';
import { ABSENT, capitalised, figure, type Table, tableText } from './format.js';

/** Longer tables of details are cut; the JSON has them whole. */
const MOST_DETAIL_ROWS = 20;

const isRecord = (value: unknown): value is Record<string, Json> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isSentences = (value: Json): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string' && item.includes(' '));

function inline(value: Json | undefined): string {
  if (typeof value === 'number' && !Number.isInteger(value))
    return Math.abs(value) >= 100 ? value.toFixed(2) : figure(value);
  if (Array.isArray(value)) return value.map(inline).join(', ');
  if (isRecord(value)) return inline(Object.entries(value).map(([key, item]) => `${key} ${inline(item)}`));
  return String(value ?? ABSENT);
}

function driverLine(driver: Json): string {
  const { cause, factor } = driver as { cause: string; factor: number };
  const change = Math.round(100 * (factor - 1));
  return `${cause}: ${change < 0 ? '−' : '+'}${Math.abs(change)}%`;
}

/** A list of records is a table, a list of sentences has a line each, and anything else is one line. */
export function detailOf([key, value]: [string, Json]): { title: string; lines?: string[]; cells?: Table } {
  if (key === 'inputs' && isSentences(value)) return { title: 'What it used:', lines: value };
  if (key === 'drivers' && Array.isArray(value))
    return {
      title: "What moves the next step's volatility from the long run:",
      lines: value.map(driverLine),
    };
  const title = `${capitalised(key).replace(/(?!^)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)}:`;
  if (!Array.isArray(value) || value.length === 0) return { title: `${title} ${inline(value)}` };
  if (isSentences(value)) return { title, lines: value };
  if (!value.every(isRecord)) return { title: `${title} ${inline(value)}` };
  const header = Object.keys(value[0]);
  const left = header.flatMap((name, j) => (typeof value[0][name] === 'number' ? [] : [j]));
  const rows = value.map((row) => header.map((name) => inline(row[name])));
  return { title, cells: { header, rows, left } };
}

export function detailText(entry: [string, Json]): string {
  const { title, lines = [], cells } = detailOf(entry);
  if (!cells) return [`  ${title}`, ...lines].join('\n    ');
  const rows = cells.rows.slice(0, MOST_DETAIL_ROWS);
  const more =
    cells.rows.length > rows.length ? `\n  and ${cells.rows.length - rows.length} more; see --json` : '';
  return `  ${title}\n${(tableText({ ...cells, rows }) + more).replace(/^/gm, '  ')}`;
}
