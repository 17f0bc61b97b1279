/**
 * Delimited text. Lines are indexed first and split on demand, so that each row knows its line number,
 * line ends may be mixed, and a stray quote spoils one cell and not the rest of the file.
 */
import { LIMITS } from '../../base/limits.js';
import { commonest, sampleIndices, share } from '../../base/lists.js';
import { count } from '../../base/text.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { isFigure, kindOf } from '../cells/cells.js';
import type { Grid } from '../grid.js';
import { checkSize, type Log, refusal } from '../log.js';
import { decimalEvidence, type DecimalMark } from '../cells/numbers.js';
import { numberScanner } from './plain-numbers.js';

/** Stands for any run of blanks. */
export const SPACES = ' ';
/** Splits nothing, since no line holds it. */
const ONE_COLUMN = '\0';
/** A quoted cell that is open at the end of its line, and the rest of it on a few later lines. */
const OPENS = /(?:^|[,;\t|]) ?"(?:[^"]|"")*$/;
const CLOSES = /^(?:[^"]|"")*"(?=[,;\t|\r\n]|$)/;
const LONGEST_WRAPPED_CELL = 2000;
const MOST_WRAPPED_LINES = 200;
const SNIFFED_CHARACTERS = 4000;

/** The cells of a line, trimmed and without their quotes. It may stop after `wanted` of them. */
export function splitLine(line: string, separator: string, wanted = Infinity): string[] {
  if (separator === SPACES) {
    return (line.match(/"[^"]*"|[^ \t\r]+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/s, '$1').trim());
  }
  const cells: string[] = [];
  for (let at = 0; at <= line.length && cells.length < wanted;) {
    while (line[at] === ' ') at++;
    let close = line[at] === '"' ? line.indexOf('"', at + 1) : -1;
    while (close > 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
    let end = line.indexOf(separator, Math.max(at, close));
    if (end < 0) end = line.length;
    const cell = line.slice(at, end).trim();
    cells.push(close > 0 && cell.endsWith('"') ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell);
    at = end + 1;
  }
  return cells;
}

function hasOpenQuote(line: string): boolean {
  let open = false;
  for (let at = line.indexOf('"'); at >= 0; at = line.indexOf('"', at + 1)) open = !open;
  return open && OPENS.test(line.slice(-LONGEST_WRAPPED_CELL));
}

/** The start, end and line number of each record that is not blank, three numbers to a record. */
async function indexRecords(text: string, log: Log): Promise<Uint32Array> {
  let records = new Uint32Array(3 * 4096);
  let [used, line] = [0, 1];
  const quoted = text.includes('"');
  const lineEnd = (from: number): number => (text.indexOf('\n', from) + 1 || text.length + 1) - 1;
  for (let start = 0, seen = 1; start < text.length; seen++, line++) {
    let end = lineEnd(start);
    const first = line;
    const mayGoOn = (): boolean => line - first < MOST_WRAPPED_LINES && end - start <= LIMITS.lineLength;
    while (quoted && mayGoOn() && hasOpenQuote(text.slice(start, end))) {
      const rest = CLOSES.exec(text.slice(end, end + LONGEST_WRAPPED_CELL))?.[0];
      // Rows of figures are not the rest of a cell, whatever the quotes say.
      if (!rest || /\n[\d/.: -]+[,;\t|]\s?\d/.test(rest)) break;
      line += rest.split('\n').length - 1;
      end = lineEnd(end + rest.length);
    }
    if (end - start > LIMITS.lineLength) {
      const cause = `line ${first} is longer than the limit of ${count(LIMITS.lineLength)} characters.`;
      throw refusal('LIMIT_EXCEEDED', log, `${cause} Check that it is a table, with one row to a line.`);
    }
    if (text.charCodeAt(start) > 32 || text.slice(start, end).trim() !== '') {
      if (used === records.length) {
        const larger = new Uint32Array(2 * used);
        larger.set(records);
        records = larger;
      }
      records[used++] = start;
      records[used++] = end;
      records[used++] = first;
    }
    start = end + 1;
    if (seen % 16_384 > 0) continue;
    checkSize(log, Math.max(used / 3, seen / 2), 0);
    await yieldToEventLoop();
  }
  return records.subarray(0, used);
}

/** The share of figures among the cells, or 0 if `separator` does not cut most lines into several. */
function fitOf(lines: string[], separator: string): number {
  const rows = lines.map((line) => splitLine(line, separator).slice(0, 40));
  const cut = rows.filter((cells) => cells.length > 1 && cells.some((cell) => isFigure(kindOf(cell))));
  if (cut.length === 0 || cut.length < 0.3 * lines.length) return 0;
  return share(cut.flat(), (cell) => kindOf(cell) !== 'text');
}

/** Whether lines such as 1,105 are two columns and not one number: by a header with a comma, or by counting up. */
function hasTwoColumns(lines: string[]): boolean {
  const headed = lines.some(
    (line) => line.includes(',') && /\p{L}/u.test(line) && !decimalEvidence(line.trim()),
  );
  return headed || share(lines, (line, i) => parseInt(line) === parseInt(lines[i - 1]) + 1) > 0.4;
}

function inferSeparator(lines: string[], decimal: DecimalMark | undefined): string {
  const fit = (separator: string): number =>
    lines.some((line) => line.includes(separator)) ? fitOf(lines, separator) : 0;
  // Unlike commas and blanks, these never occur inside a number or a date.
  const [tab, semicolon, bar, comma] = ['\t', ';', '|', ','].map(fit);
  const sure = Math.max(tab, semicolon, bar);
  const padded = (mark: string): boolean => share(lines, (line) => line.includes(`${mark}\t`)) > 0.5;
  if (sure > 0 && !(comma > sure) && !(comma > 0 && padded(',')))
    return tab === sure && !padded(';') ? '\t' : semicolon > 0 ? ';' : '|';

  const lone = share(lines, (line) => decimalEvidence(line.trim()) !== undefined) > 0.6;
  if (lone && (comma === 0 || decimal === ',' || !hasTwoColumns(lines))) return ONE_COLUMN;
  if (fit(SPACES) > comma) return SPACES;
  return comma > 0 ? ',' : (commonest(lines.join('').match(/[,;\t]/g) ?? []) ?? ONE_COLUMN);
}

export async function delimitedGrid(raw: string, decimal: DecimalMark | undefined, log: Log): Promise<Grid> {
  const text = raw.includes('\r') && /\r(?!\n)/.test(raw) ? raw.replace(/\r\n?/g, '\n') : raw;
  const records = await indexRecords(text, log);
  const length = records.length / 3;
  const written = (index: number): string => text.slice(records[3 * index], records[3 * index + 1]);
  const sample = sampleIndices(0, length, 4, 24);

  // A spreadsheet that took a whole line for one cell saves it again inside quotes.
  const unwrap = (index: number): string => splitLine(written(index), ONE_COLUMN)[0];
  const isWrapped = (index: number): boolean =>
    /^"[^"]*[,;\t][^"]*(?:""[^"]*)*"\s*$/.test(written(index).slice(0, SNIFFED_CHARACTERS)) &&
    kindOf(unwrap(index)) === 'text';
  const line = share(sample, isWrapped) > 0.5 ? unwrap : written;

  const separator = inferSeparator(
    sample.map((index) => line(index).slice(0, SNIFFED_CHARACTERS)),
    decimal,
  );
  const scan = numberScanner(separator);
  const plainNumbers: Grid['plainNumbers'] = (index, into) => scan(written(index), into);
  return {
    length,
    separator,
    row: (index, wanted) => splitLine(line(index), separator, wanted),
    ...(line === written && separator !== SPACES && { plainNumbers }),
    place: (index) => `line ${records[3 * index + 2]}`,
  };
}
