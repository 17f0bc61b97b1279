/** From a file's content to its grid, by what the bytes are and never by the file's name. */
import { VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { best } from '../../base/lists.js';
import { listNames, plural, quote } from '../../base/text.js';
import type { Dialect } from '../dialect.js';
import type { Grid } from '../grid.js';
import { checkFileSize, type Log, refusal } from '../log.js';
import { fold } from '../cells/names.js';
import type { Allowance, ZipEntry } from './archive.js';
import { delimitedGrid } from './delimited.js';
import { decode, encodingNamed } from './encoding.js';
import { checkReadable, containerOf, MOST_LAYERS, UNPACK } from './signature.js';
import type { Sheet } from './xlsx.js';

/** The content of a file. */
export type Source = string | Uint8Array | ArrayBuffer | Blob;

export interface Opened {
  /** Absent if the file has several members and none was chosen. */
  grid?: Grid;
  /** The sheets or members that `symbol` may name. */
  parts: string[];
  /** Whether `symbol` named one of them, and so is spent. */
  chosen?: boolean;
}

/** A sheet with fewer rows is a cover or a key. */
const COVER_ROWS = 30;
/** What may stand before JSON: blanks, comment lines and a code fence. */
const JSON_START = /^(?:\s|(?:```|\/\/|#)[^\n]*\n)*(?=\{\s*["}]|\[\s*[[\]{"\d-])/;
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

async function openText(marked: string, { decimal }: Dialect, log: Log): Promise<Grid> {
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

async function openWorkbook(sheets: Sheet[], { symbol }: Dialect, log: Log): Promise<Opened> {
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
    log.notes.push(`Read the sheet ${quote(name)}. Choose another with \`symbol\`: ${listNames(parts)}.`);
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
  options: Dialect,
  allowance: Allowance,
  depth: number,
  log: Log,
): Promise<Opened> {
  checkReadable(bytes, log);
  const container = containerOf(bytes);
  if (container === 'parquet')
    return { grid: await (await import('./parquet.js')).parquetGrid(bytes, log), parts: [] };
  if (!container)
    return { grid: await openText(await decode(bytes, options.encoding, log), options, log), parts: [] };

  if (depth >= MOST_LAYERS)
    throw refusal('LIMIT_EXCEEDED', log, `has more than ${MOST_LAYERS} layers of archives. ${UNPACK}`);
  const { gunzip, listZip } = await import('./archive.js');
  if (container === 'gzip')
    return openBytes(await gunzip(bytes, allowance, log), options, allowance, depth + 1, log);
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

export async function openSource(source: Source, options: Dialect, log: Log): Promise<Opened> {
  const encoding = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  const content = await contentOf(source, log);
  checkFileSize(log, content.length);
  if (typeof content === 'string') return { grid: await openText(content, options, log), parts: [] };
  return openBytes(content, { ...options, encoding }, { left: LIMITS.unpackedBytes }, 0, log);
}

/** The grid of a file, or the question of which member is meant. */
export function gridOf({ grid, parts }: Opened, log: Log): Grid {
  if (grid) return grid;
  const remedy = `Choose one with \`symbol\`: ${listNames(parts)}.`;
  throw refusal('AMBIGUOUS_INPUT', log, `holds ${plural(parts.length, 'file')}. ${remedy}`);
}
