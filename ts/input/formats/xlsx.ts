/** The cell values of an xlsx workbook (ECMA-376). Rows are parsed on demand, from parts unpacked under the limit. */
import { yieldToEventLoop } from '../../engine/local.js';
import { DAY } from '../../series/time.js';
import { fromSerial } from '../cells/dates.js';
import type { Cell, Grid } from '../grid.js';
import { checkSize, type Log, refusal } from '../log.js';

export interface Sheet {
  name: string;
  open(): Promise<Grid>;
}

interface Book {
  strings: string[];
  /** For each cell style, whether it shows a date or a time. */
  dated: boolean[];
  /** Days to add to a serial date: workbooks from early Macs count from 1904. */
  shift: number;
}

interface Element {
  tag: string;
  body: string;
}

const DAYS_TO_1904 = 1462;
const LAST_SERIAL = 2_958_465;
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const patterns = new Map<string, RegExp>();

function pattern(source: string, flags = ''): RegExp {
  const found = patterns.get(source) ?? new RegExp(source, flags);
  patterns.set(source, found);
  return found;
}

/** Each element of a name that does not nest, with or without a namespace prefix. */
function* elements(xml: string, name: string): Generator<Element> {
  const opening = pattern(`<((?:\\w{1,20}:)?${name})(?=[\\s/>])[^<>]*>`, 'g');
  for (let at = 0; ;) {
    opening.lastIndex = at;
    const found = opening.exec(xml);
    if (!found) return;
    const [tag, start] = [found[0], opening.lastIndex];
    at = tag.endsWith('/>') ? start : xml.indexOf(`</${found[1]}>`, start);
    if (at < 0) return;
    yield { tag, body: xml.slice(start, at) };
  }
}

function first(xml: string, name: string): Element {
  for (const element of elements(xml, name)) return element;
  return { tag: '', body: '' };
}

function unescape(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,5}|x[\da-fA-F]{1,4}));/g,
    (_, name?: string, code?: string) => (name ? ENTITIES[name] : String.fromCodePoint(Number(`0${code}`))),
  );
}

function attribute(tag: string, name: string): string {
  const found = pattern(`[\\s:]${name}=(?:"([^"]*)"|'([^']*)')`).exec(tag);
  return found?.[1] ?? found?.[2] ?? '';
}

/** The runs of a string, without the phonetic guide that may follow them. */
function textOf(xml: string): string {
  const runs = Array.from(elements(xml.split(/<(?:\w{1,20}:)?rPh\b/, 1)[0], 't'), ({ body }) => body);
  return unescape(runs.join('')).trim();
}

function datedStyles(styles: string): boolean[] {
  const codes = new Map<string, string>();
  for (const { tag } of elements(first(styles, 'numFmts').body, 'numFmt'))
    codes.set(attribute(tag, 'numFmtId'), unescape(attribute(tag, 'formatCode')).slice(0, 255));
  return Array.from(elements(first(styles, 'cellXfs').body, 'xf'), ({ tag }) => {
    const id = attribute(tag, 'numFmtId');
    const code = codes.get(id)?.replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|general/gi, '');
    // The standard's built-in date and time formats, East Asian ones included.
    return code === undefined ? /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/.test(id) : /[dmyh]/i.test(code);
  });
}

function cellOf({ tag, body }: Element, book: Book): Cell {
  const type = attribute(tag, 't');
  if (type === 'inlineStr') return textOf(body);
  const written = first(body, 'v').body;
  if (written === '') return '';
  if (type === 's') return book.strings[Number(written)] ?? '';
  if (type === 'b') return written === '1' ? 'TRUE' : 'FALSE';
  const value = type === '' || type === 'n' ? Number(written) : NaN;
  if (!Number.isFinite(value)) return unescape(written).trim();
  if (!book.dated[Number(attribute(tag, 's'))] || value < 0 || value > LAST_SERIAL) return value;
  const iso = new Date(fromSerial(value) + book.shift * DAY).toISOString();
  return iso.slice(value < 1 ? 11 : 0, value >= 1 && value % 1 === 0 ? 10 : 19);
}

async function sheetGrid(xml: string, book: Book, log: Log): Promise<Grid> {
  const rows: Element[] = [];
  for (const row of elements(xml, 'row')) {
    if (!/<(?:\w{1,20}:)?(?:v|is)[\s>]/.test(row.body) || rows.push(row) % 4096 > 0) continue;
    checkSize(log, rows.length, 0);
    await yieldToEventLoop();
  }
  return {
    length: rows.length,
    place: (index) => `row ${Number(attribute(rows[index].tag, 'r')) || index + 1}`,
    row(index) {
      const cells: Cell[] = [];
      for (const element of elements(rows[index].body, 'c')) {
        const letters = /^[A-Z]{0,3}/.exec(attribute(element.tag, 'r'))?.[0] ?? '';
        const column = [...letters].reduce((total, letter) => 26 * total + letter.charCodeAt(0) - 64, 0);
        while (cells.length < column - 1) cells.push('');
        cells.push(cellOf(element, book));
      }
      return cells;
    },
  };
}

/** The visible sheets of a workbook, in the order of their tabs. `part` gives the text of a member, or ''. */
export async function listSheets(part: (path: string) => Promise<string>, log: Log): Promise<Sheet[]> {
  const workbook = await part('xl/workbook.xml');
  const targets = new Map<string, string>();
  for (const { tag } of elements(await part('xl/_rels/workbook.xml.rels'), 'Relationship'))
    targets.set(attribute(tag, 'Id'), attribute(tag, 'Target').replace(/^(?:\/?xl\/|\/)?/, 'xl/'));
  const book: Book = {
    strings: Array.from(elements(await part('xl/sharedStrings.xml'), 'si'), ({ body }) => textOf(body)),
    dated: datedStyles(await part('xl/styles.xml')),
    shift: /^(?:1|true)$/.test(attribute(first(workbook, 'workbookPr').tag, 'date1904')) ? DAYS_TO_1904 : 0,
  };
  const sheets = [...elements(workbook, 'sheet')].filter(
    ({ tag }) => !/hidden/i.test(attribute(tag, 'state')),
  );
  if (sheets.length === 0)
    throw refusal('UNREADABLE_FILE', log, 'has no sheet. Save it again as xlsx or CSV.');
  return sheets.map(({ tag }) => ({
    name: unescape(attribute(tag, 'name')),
    open: async () => sheetGrid(await part(targets.get(attribute(tag, 'id')) ?? ''), book, log),
  }));
}
