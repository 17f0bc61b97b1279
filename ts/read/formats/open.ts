/** From a file's content to its grid, by what the bytes are and never by the file's name. */
import { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { plural } from '../../base/text.js';
import { fold } from '../calendar-words.js';
import { best, checkFileSize, type Grid, listNames, type Log, quote, refusal } from '../grid.js';
import type { DecimalMark } from '../numbers.js';
import type { Allowance, ZipEntry } from './archive.js';
import { delimitedGrid } from './delimited.js';
import { decode, encodingNamed } from './encoding.js';
import type { Sheet } from './xlsx.js';

/** The content of a file. */
export type Source = string | Uint8Array | ArrayBuffer | Blob;

export interface OpenOptions {
  encoding?: string;
  decimal?: DecimalMark;
  symbol?: string;
}

export interface Opened {
  /** Absent if the file has several members and none was chosen. */
  grid?: Grid;
  /** The sheets or members that `symbol` may name. */
  parts: string[];
  /** Whether `symbol` named one of them, and so is spent. */
  chosen?: boolean;
}

/** Archives within archives, as a gzipped file in a zip. */
const DEEPEST = 3;
/** A sheet with fewer rows is a cover or a key. */
const COVER_ROWS = 30;
/** What may stand before JSON: blanks, comment lines and a code fence. */
const JSON_START = /^(?:\s|(?:```|\/\/|#)[^\n]*\n)*(?=\{\s*["}]|\[\s*[[\]{"\d-])/;
const UNPACK = 'Unpack it first; gzip and zip are read directly.';
const UNREAD: [signature: RegExp, kind: string, remedy: string][] = [
  [/^\xd0\xcf.\xe0\xa1\xb1/, 'an old or password-protected Excel file', 'Save it as plain xlsx or CSV.'],
  [/^(?:BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd)/, 'a bzip2, xz, 7z, RAR or zstd archive', UNPACK],
  [/^.{257}ustar/s, 'a tar archive', UNPACK],
  [/^%PDF-/, 'a PDF document', 'Export the prices as CSV.'],
  [
    /^(?:ARROW1|SQLite format|\x89HDF)/,
    'an Arrow, SQLite or HDF5 file',
    'Export the prices as CSV or Parquet.',
  ],
];

async function contentOf(source: Source, log: Log): Promise<string | Uint8Array> {
  if (typeof source === 'string') return source;
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  if (Object.prototype.toString.call(source) === '[object ArrayBuffer]')
    return new Uint8Array(source as ArrayBuffer);
  const blob = source as Blob | undefined;
  if (typeof blob?.arrayBuffer !== 'function')
    throw new VolcastError('INVALID_OPTION', "Pass the file's content as a string, bytes or a Blob.");
  checkFileSize(log, blob.size);
  const unreadable = (): never => {
    throw refusal('UNREADABLE_FILE', log, 'could not be read. Choose the file again.');
  };
  return new Uint8Array(await blob.arrayBuffer().catch(unreadable));
}

async function openText(marked: string, { decimal }: OpenOptions, log: Log): Promise<Grid> {
  const text = marked.startsWith('\ufeff') ? marked.slice(1) : marked;
  const head = text.slice(0, 1000).trimStart();
  if (!/\S/.test(text))
    throw refusal('UNREADABLE_FILE', log, 'is empty. Export or download the prices again.');
  if (/^<(?:!doctype|html|head|body|table|meta|\?xml)/i.test(head))
    throw refusal(
      'UNREADABLE_FILE',
      log,
      'is a web page or XML, not a table. Download the prices as CSV or xlsx.',
    );
  const json = JSON_START.exec(text.slice(0, 1000));
  if (json) return (await import('./json.js')).jsonGrid(text.slice(json[0].length), log);
  if (/^[^\n,;]{1,250}\.(?:csv|tsv|txt|json|xlsx|parquet|gz|zip)$/i.test(head))
    throw refusal('UNREADABLE_FILE', log, `is only the name ${quote(head)}. Pass that file's content.`);
  return delimitedGrid(text, decimal, log);
}

/** The part whose name, with or without folders and extensions, is `symbol`. */
function partNamed<Part extends { name: string }>(parts: Part[], symbol = ''): Part | undefined {
  const wanted = fold(symbol);
  const named = (pattern: RegExp): Part | undefined =>
    parts.find(({ name }) => fold(name).replace(pattern, '') === wanted);
  return wanted ? (named(/^$/) ?? named(/^.*\//) ?? named(/^.*\/|(?:\.\w+)(?:\.gz)?$/g)) : undefined;
}

async function openWorkbook(sheets: Sheet[], { symbol }: OpenOptions, log: Log): Promise<Opened> {
  const parts = sheets.length > 1 ? sheets.map(({ name }) => name) : [];
  const named = partNamed(sheets, symbol);
  if (named) return { grid: await named.open(), parts, chosen: true };
  const opened: { name: string; grid: Grid }[] = [];
  for (const { name, open } of sheets) {
    opened.push({ name, grid: await open() });
    if (opened[opened.length - 1].grid.length >= COVER_ROWS) break;
  }
  const { name, grid } = best(opened, (sheet) => sheet.grid.length) ?? opened[0];
  if (parts.length > 0)
    log.notes.push(`Read the sheet ${quote(name)}. Choose another with --symbol: ${listNames(parts)}.`);
  return { grid, parts };
}

/** The members of a zip that could hold prices. A text file beside a CSV file is its description. */
function dataMembers(entries: ZipEntry[]): ZipEntry[] {
  const litter = /\/$|(?:^|\/)(?:__MACOSX\/|\.|readme|licen[cs]e)|\.(?:checksum|md|pdf|html?|xml|png)$/i;
  const files = entries.filter(({ name }) => !litter.test(name));
  const tables = files.filter(({ name }) => /\.(?:csv|tsv|xlsx|parquet)(?:\.gz)?$/i.test(name));
  return tables.length > 0 ? tables : files;
}

async function openBytes(
  bytes: Uint8Array,
  options: OpenOptions,
  allowance: Allowance,
  depth: number,
  log: Log,
): Promise<Opened> {
  const head = String.fromCharCode(...bytes.subarray(0, 262));
  const unread = UNREAD.find(([signature]) => signature.test(head));
  if (unread)
    throw refusal('UNREADABLE_FILE', log, `is ${unread[1]}, which volcast cannot read. ${unread[2]}`);
  if (head.startsWith('PAR1'))
    return { grid: await (await import('./parquet.js')).parquetGrid(bytes, log), parts: [] };
  const gzipped = head.startsWith('\x1f\x8b');
  if (!gzipped && !head.startsWith('PK\x03\x04'))
    return { grid: await openText(await decode(bytes, options.encoding, log), options, log), parts: [] };

  if (depth >= DEEPEST)
    throw refusal('LIMIT_EXCEEDED', log, `has more than ${DEEPEST} layers of archives. ${UNPACK}`);
  const { gunzip, listZip } = await import('./archive.js');
  if (gzipped) return openBytes(await gunzip(bytes, allowance, log), options, allowance, depth + 1, log);
  const entries = await listZip(bytes, allowance, log);
  if (entries.some(({ name }) => name === 'xl/workbook.xml'))
    return openWorkbook(await (await import('./xlsx.js')).listSheets(entries, log), options, log);
  if (entries.some(({ name }) => name === 'mimetype' || name === '[Content_Types].xml'))
    throw refusal('UNREADABLE_FILE', log, 'is an office document other than xlsx. Save it as xlsx or CSV.');

  const members = dataMembers(entries);
  if (members.length === 0) throw refusal('UNREADABLE_FILE', log, 'holds no data file. Check the download.');
  const parts = members.length > 1 ? members.map(({ name }) => name) : [];
  const named = members.length > 1 ? partNamed(members, options.symbol) : undefined;
  const member = members.length > 1 ? named : members[0];
  if (!member) return { parts };
  if (entries.length > 1) log.notes.push(`Read ${quote(member.name)} from the archive.`);
  const rest = named ? { ...options, symbol: undefined } : options;
  const inner = await openBytes(await member.unpack(), rest, allowance, depth + 1, log);
  return named ? { ...inner, parts, chosen: true } : inner;
}

export async function openSource(source: Source, options: OpenOptions, log: Log): Promise<Opened> {
  const encoding = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  const content = await contentOf(source, log);
  checkFileSize(log, content.length);
  if (typeof content === 'string') return { grid: await openText(content, options, log), parts: [] };
  return openBytes(content, { ...options, encoding }, { left: LIMITS.unpackedBytes }, 0, log);
}

/** The grid of a file, or the question of which member is meant. */
export function gridOf({ grid, parts }: Opened, log: Log): Grid {
  if (grid) return grid;
  const remedy = `Choose one with --symbol: ${listNames(parts)}.`;
  throw refusal('AMBIGUOUS_INPUT', log, `holds ${plural(parts.length, 'file')}. ${remedy}`);
}
