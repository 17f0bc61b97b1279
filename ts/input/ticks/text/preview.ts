/** The start of a file of delimited text: its encoding, its separator and its header. */
import { best, commonest } from '../../../base/lists.js';
import { quote } from '../../../base/text.js';
import { parseStamp } from '../../cells/dates.js';
import { decimalEvidence } from '../../cells/numbers.js';
import { meaningOf } from '../../cells/roles.js';
import { type Bytes, partOf, peek, type Seekable } from '../../formats/bytes.js';
import { splitLine } from '../../formats/delimited.js';
import { codePageOf, decodeAs, encodingNamed, markedEncoding, strictUtf8 } from '../../formats/encoding.js';
import { checkReadable, jsonStart } from '../../formats/signature.js';
import { refusal } from '../../log.js';
import type { Layout } from '../core.js';
import { faultAt, LONGEST_LINE } from '../faults.js';
import { withKnownNames } from '../layout/events.js';
import { findOtherTime, noTime } from '../layout/other-times.js';
import type { Preview } from '../layout/preview.js';
import type { Table } from '../layout/table.js';
import { findTime, hasTime, type TimeColumns } from '../layout/times.js';
import type { Options } from '../options.js';
import { textCuts } from './cuts.js';
import { footerLength } from './footer.js';
import { LEXICON } from './lexicon.js';
import {
  BYTE_COST,
  isReadInRanges,
  LINE_END,
  lineJobs,
  reversedJobs,
  type Text,
  transcoded,
} from './lines.js';
import { withoutQuotedBreaks } from './quotes.js';
import type { Records } from './records.js';

/** Commas and spaces come last, because numbers and stamps may hold them. */
const SEPARATORS = ['\t', ';', '|', ',', ' '];
const SAMPLED_LINES = 120;
/** How far a stream is read ahead, and so held in memory, for a second date. */
const FURTHEST_IN_STREAM = 1 << 26;
/** How much larger than its archive a file of ticks is, roughly. */
const PACKING = 6;

interface Start {
  table: Table;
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

function startWith(name: string, lines: string[], separator: string): Start | undefined {
  const all = lines.map((line) => cellsIn(line.replace(/^\ufeff|^#/, ''), separator));
  const width = commonest(all.filter(hasFigure).map((cells) => cells.length)) ?? 0;
  const skipped = all.findIndex(
    (cells, at) => cells.length >= Math.min(width, 3) && isRecord(lines[at]) && hasFigure(cells),
  );
  if (width < 2 || skipped < 0) return undefined;
  const above = all.slice(0, skipped).filter((cells) => cells.length > 1);
  // Of lines as wide as the ticks, the last; unless one above it has more known names, as over a row of units.
  const known = (cells: string[]): number =>
    cells.filter((cell) => meaningOf(cell).role !== 'unknown').length;
  const header = best(above.filter((cells) => cells.length === width).reverse(), known) ?? above.at(-1);
  const rows = all.filter((cells, at) => at >= skipped && isRecord(lines[at]) && hasFigure(cells));
  const names = header && Array.from({ length: width }, (_, at) => header[at] ?? '');
  return { table: withKnownNames({ name, header: names, rows, width, separator }), separator, skipped };
}

/** The first way to split the lines that gives them a time. Whole stamps are tried before the rarer forms. */
function timedStart(starts: Start[], options: Options): Start & { time: TimeColumns } {
  for (const find of [findTime, findOtherTime]) {
    // Split at spaces, any stamp leaves a time of day alone.
    for (const start of find === findTime ? starts : starts.slice(0, 1)) {
      const time = find(start.table, options);
      const rows = time && start.table.rows.filter((row) => hasTime(row, time));
      if (time && rows?.length) return { ...start, table: { ...start.table, rows }, time };
    }
  }
  throw noTime(starts[0].table);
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
  if (binary >= 0) throw faultAt(origin, 'binary', binary);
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

/** Looks at the start of UTF-8 text with a line for each record. There is no preview if it has no records at all. */
async function linesPreview(
  { bytes: source, place, chosen, serialShift }: Records,
  options: Options,
): Promise<Preview | undefined> {
  const { name, size } = source;
  const mended = withoutQuotedBreaks(source);
  const head = await peek(mended, LONGEST_LINE + 1);
  const lines = await linesOf(name, head);
  const filled = lines.filter((line) => /[^\s\ufeff]/.test(line));
  if (filled.length === 0 || (filled.length === 1 && /^\D*[,;\t|]\D*$/.test(filled[0]))) return undefined;

  const separators = options.separator ? [options.separator.replace('tab', '\t')] : SEPARATORS;
  const present = separators.filter(
    (mark) => 2 * filled.filter((line) => line.includes(mark)).length > filled.length,
  );
  const starts = present.flatMap((separator) => startWith(name, lines, separator) ?? []);
  if (starts.length === 0) {
    const [cause, remedy] =
      present.length > 0
        ? ['has no line with a number in it', 'Give a file of ticks or intraday bars.']
        : [
            'has only one column',
            'Ticks need a time and a price. If it has both, name the mark between them with `separator`.',
          ];
    throw refusal(
      'MISSING_COLUMN',
      { name },
      `line 1: it ${cause}, and starts with ${quote(filled[0])}. ${remedy}`,
    );
  }
  for (const { table } of starts) table.serialShift = serialShift;
  const { table, time, separator, skipped } = timedStart(starts, options);
  const titles = lines.slice(0, skipped).filter(isRecord).length - (table.header ? 1 : 0);
  if (titles > 0) options.notes.add(`Lines of text before the ticks were passed over, as in ${name}.`);
  // A width is usual once it recurs: a lone short line is damage.
  const widths = table.rows.map((row) => row.length);
  const usual = [table.width, ...widths.filter((width, at) => widths.indexOf(width) < at - 4)];
  const footerOf: Text['footerOf'] = (tail) => {
    const length = footerLength(tail, (line) => cellsIn(line, separator), { time, example: table.rows[0] });
    if (length > 0) options.notes.add(`Lines of text after the ticks were passed over, as in ${name}.`);
    return length;
  };
  const offset = offsetOf(head, skipped);
  const isPlain = isReadInRanges(source) && !options.searchesQuotes;
  const unchanged = isPlain && offsetOf(await peek(source, offset), skipped) === offset;
  const isTick = (line: string): boolean => {
    const cells = cellsIn(line, separator);
    return usual.includes(cells.length) && hasTime(cells, time);
  };
  let placeOf = (record: number): string => place(skipped + record);
  return {
    ...{ table, time, size, chosen },
    cost: (size ?? 0) * BYTE_COST * (source.slice ? 1 : PACKING),
    place: (record) => placeOf(record),
    furtherRows: () => furtherRows(source, separator),
    cuts: source.slice && ((parts) => textCuts(source as Seekable, offset, parts, isTick)),
    jobs({ columns, newestFirst }, pace, range) {
      const fields: Layout['fields'] = [Math.min(...usual), Math.max(...usual)];
      const marks = { separator: separator.charCodeAt(0), decimal: columns.decimal.charCodeAt(0) };
      const layout = { ...columns, ...marks, fields, lexicon: LEXICON };
      const own = range ? partOf(source as Seekable, ...range) : source;
      const bytes = unchanged && !newestFirst && isReadInRanges(own) ? own : withoutQuotedBreaks(own);
      const [start, end] = range ?? [0, size];
      if (start > 0) placeOf = (record) => `${place(record)} after byte ${start}`;
      const text = {
        bytes,
        layout,
        offset: start > 0 ? 0 : offset,
        footerOf: end === size ? footerOf : () => 0,
      };
      const onCount = (lines: number): unknown => (placeOf = (record) => place(skipped + lines - 1 - record));
      return newestFirst ? reversedJobs(text, pace, onCount) : lineJobs(text, pace);
    },
  };
}

/** A workbook, or JSON that starts with `head`. */
export async function recordsPreview(
  bytes: Bytes,
  head: string | undefined,
  options: Options,
): Promise<Preview | undefined> {
  const { lineRecords, wholeRecords } = await import('./records.js');
  const records = (head !== undefined && lineRecords(bytes, head)) || (await wholeRecords(bytes, options));
  return linesPreview(records, { ...options, separator: 'tab' });
}

/** The code page of a text that is not UTF-8 below its first line. A header alone is decoded apart, which is faster. */
async function inferEncoding(start: Uint8Array, { notes }: Options): Promise<string> {
  const lines = start.subarray(offsetOf(start, 1), start.lastIndexOf(LINE_END, LONGEST_LINE) + 1);
  if (lines.includes(0) || strictUtf8(lines.slice()) !== undefined) return 'utf-8';
  const page = await codePageOf(start.slice(0, LONGEST_LINE));
  notes.add(`The text is not UTF-8, and was read as ${page}. Set \`encoding\` if names look wrong.`);
  return page;
}

export async function textPreview(
  raw: Bytes,
  start: Uint8Array,
  options: Options,
): Promise<Preview | undefined> {
  checkReadable(start, raw);
  const stated = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  const encoding = markedEncoding(start) ?? stated ?? (await inferEncoding(start, options));
  const oldMac = !start.includes(LINE_END) && start.includes(13);
  const bytes = encoding === 'utf-8' && !oldMac ? raw : transcoded(raw, encoding, oldMac);
  const head = bytes === raw ? start : await peek(bytes, LONGEST_LINE + 1);
  const text = new TextDecoder().decode(head.slice(0, LONGEST_LINE));
  if (jsonStart(text, raw) !== undefined)
    return recordsPreview(bytes, text, { ...options, encoding: undefined });
  return linesPreview({ bytes, place: (line) => `${raw.name} line ${line + 1}` }, options);
}
