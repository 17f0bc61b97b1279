/** The start of a file of delimited text: its encoding, its separator and its header. */
import { commonest } from '../../base/lists.js';
import { parseStamp } from '../cells/dates.js';
import { splitLine } from '../formats/delimited.js';
import { codePageOf, decodeAs, encodingNamed, markedEncoding, strictUtf8 } from '../formats/encoding.js';
import { checkReadable } from '../formats/signature.js';
import { decimalEvidence } from '../cells/numbers.js';
import type { Layout } from './core.js';
import { faultAt, LONGEST_LINE } from './faults.js';
import type { Preview } from './layout/preview.js';
import { noColumn, type Table } from './layout/table.js';
import { findTime, hasTime, type TimeColumns } from './layout/times.js';
import type { Options } from './options.js';
import { type Bytes, peek } from '../formats/bytes.js';
import { LEXICON } from './lexicon.js';
import { BYTE_COST, LINE_END, lineJobs, transcoded } from './lines.js';

/** Commas and spaces come last, because numbers and stamps may hold them. */
const SEPARATORS = ['\t', ';', '|', ',', ' '];
const SAMPLED_LINES = 120;
/** How far a stream is read ahead, and so held in memory, for a second date. */
const FURTHEST_IN_STREAM = 1 << 26;
/** How much larger than its archive a file of ticks is, roughly. */
const PACKING = 6;

interface Start {
  table: Table;
  time: TimeColumns;
  separator: string;
  /** The lines before the first record. */
  skipped: number;
}

const isRecord = (line: string): boolean => /\S/.test(line) && !line.startsWith('#');
const hasFigure = (cells: string[]): boolean =>
  cells.some((cell) => decimalEvidence(cell) !== undefined) || (cells.includes('') && cells.some(parseStamp));

/** As the core splits a line: at each space, not at each run of them. */
function cellsIn(line: string, separator: string): string[] {
  return separator === ' ' ? line.split(' ').map((cell) => cell.trim()) : splitLine(line, separator);
}

function startWith(name: string, lines: string[], separator: string, options: Options): Start | undefined {
  const all = lines.map((line) => cellsIn(line.replace(/^\ufeff|^#/, ''), separator));
  const width = commonest(all.filter(hasFigure).map((cells) => cells.length)) ?? 0;
  const skipped = all.findIndex(
    (cells, at) => cells.length >= Math.min(width, 3) && isRecord(lines[at]) && hasFigure(cells),
  );
  if (width < 2 || skipped < 0) return undefined;
  const above = all.slice(0, skipped).filter((cells) => cells.length > 1);
  const header = above.findLast((cells) => cells.length === width) ?? above.at(-1);
  const rows = all.filter((cells, at) => at >= skipped && isRecord(lines[at]) && hasFigure(cells));
  const names = header && Array.from({ length: width }, (_, at) => header[at] ?? '');
  const table = { name, header: names, rows, width, separator };
  const time = findTime(table, options);
  const timed = time && rows.filter((row) => hasTime(row, time));
  return time && timed?.length ? { table: { ...table, rows: timed }, time, separator, skipped } : undefined;
}

/** Where a line starts, counting lines from 0; 0 if there are too few. */
function offsetOf(bytes: Uint8Array, line: number): number {
  let offset = 0;
  for (let at = 0; at < line && (at === 0 || offset > 0); at++) offset = bytes.indexOf(LINE_END, offset) + 1;
  return offset;
}

/** The whole lines of the head, or the reason why it is no text. */
async function linesOf(name: string, head: Uint8Array): Promise<string[]> {
  const origin = { place: (line: number) => `${name} line ${line + 1}` };
  const start = head.subarray(0, Math.min(LONGEST_LINE, offsetOf(head, SAMPLED_LINES) || Infinity) + 1);
  const lines = new TextDecoder('utf-8', { ignoreBOM: true }).decode(start).split('\n', SAMPLED_LINES + 1);
  // eslint-disable-next-line no-control-regex
  const binary = lines.findIndex((line) => /[\0-\x08\x0e-\x19]/.test(line));
  if (binary >= 0) {
    checkReadable(head, { name });
    throw faultAt(origin, 'binary', binary);
  }
  // A header in a code page is decoded alone, so that the ticks need not be.
  const header = start.subarray(0, offsetOf(start, 1));
  if (strictUtf8(header) === undefined) lines[0] = decodeAs(header, await codePageOf(header)).trimEnd();
  if (head.length <= LONGEST_LINE && lines.length <= SAMPLED_LINES) return lines;
  if (lines.length <= 2) throw faultAt(origin, 'longLine', lines.length - 1);
  return lines.slice(0, -1);
}

async function* furtherRows(bytes: Bytes, separator: string): AsyncGenerator<string[]> {
  let seen = 0;
  for await (const chunk of bytes.chunks()) {
    const lines = new TextDecoder().decode(chunk.subarray(-1024)).split('\n');
    if (lines.length > 2) yield cellsIn(lines[lines.length - 2], separator);
    if ((seen += chunk.length) > FURTHEST_IN_STREAM && bytes.size === undefined) return;
  }
}

/** Looks at the start of a text. There is no preview if it has no records at all. */
export async function textPreview(
  raw: Bytes,
  start: Uint8Array,
  options: Options,
): Promise<Preview | undefined> {
  const encoding = markedEncoding(start) ?? encodingNamed(options.encoding ?? 'utf-8');
  const oldMac = !start.includes(LINE_END) && start.includes(13);
  const bytes = encoding === 'utf-8' && !oldMac ? raw : transcoded(raw, encoding, oldMac);
  const head = bytes === raw ? start : await peek(bytes, LONGEST_LINE + 1);
  const { name, size } = bytes;
  const lines = await linesOf(name, head);
  const filled = lines.filter((line) => /[^\s\ufeff]/.test(line));
  if (filled.length === 0 || (filled.length === 1 && /^\D*[,;\t|]\D*$/.test(filled[0]))) return undefined;

  const separators = options.separator ? [options.separator.replace('tab', '\t')] : SEPARATORS;
  const present = separators.filter(
    (mark) => 2 * filled.filter((line) => line.includes(mark)).length > filled.length,
  );
  let found: Start | undefined;
  for (const separator of present) found ??= startWith(name, lines, separator, options);
  if (!found) {
    const table = { name, rows: [[filled[0]]], width: 1 };
    const remedy = 'a file of ticks or intraday bars, or set `timeColumn`, `epochUnit` or `separator`';
    throw noColumn(table, 'column with a date and a time of day', remedy);
  }

  const { table, time, separator, skipped } = found;
  const titles = lines.slice(0, skipped).filter(isRecord).length - (table.header ? 1 : 0);
  if (titles > 0) options.notes.add(`Lines of text before the ticks were passed over, as in ${name}.`);
  const offset = offsetOf(head, skipped);
  // A width is usual once it recurs: a lone short line is damage.
  const widths = table.rows.map((row) => row.length);
  const usual = [table.width, ...widths.filter((width, at) => widths.indexOf(width) < at - 4)];
  return {
    table,
    time,
    size,
    cost: (size ?? 0) * BYTE_COST * (bytes.slice ? 1 : PACKING),
    place: (record) => `${name} line ${skipped + record + 1}`,
    furtherRows: () => furtherRows(bytes, separator),
    jobs(columns, meter) {
      const fields: Layout['fields'] = [Math.min(...usual), Math.max(...usual)];
      const marks = { separator: separator.charCodeAt(0), decimal: columns.decimal.charCodeAt(0) };
      return lineJobs(bytes, offset, { ...columns, ...marks, fields, lexicon: LEXICON }, meter);
    },
  };
}
