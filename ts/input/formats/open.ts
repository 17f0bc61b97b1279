/** From a file's content to its grid, by what the bytes are and never by the file's name. */
import { joinBytes } from '../../base/bytes.js';
import { unreadable, VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { best } from '../../base/lists.js';
import { listNames, plural, quote } from '../../base/text.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { tableNamed } from '../table-name.js';
import type { Dialect } from '../dialect.js';
import type { Grid } from '../grid.js';
import { ambiguity, checkFileSize, checkSize, type Log, refusal, tooLarge } from '../log.js';
import { fold } from '../cells/names.js';
import { type Bytes, bytesOf, fromArray } from './bytes.js';
import { delimitedGrid } from './delimited.js';
import { decode, encodingNamed } from './encoding.js';
import { checkReadable, containerOf, isDocument, jsonStart, MOST_LAYERS, UNPACK } from './signature.js';
import type { ZipEntry } from './zip.js';

/** The content of a file. */
export type Source = string | Uint8Array | ArrayBuffer | Blob;

export interface Opened {
  /** Absent if the file has several members and none was chosen. */
  grid?: Grid;
  /** The sheets or members that `symbol` may name. */
  parts: string[];
  /** Whether `symbol` named one of them, and so names no instrument. */
  chosen?: boolean;
  /** Whether `table` did, and so names no table within it. */
  isTable?: boolean;
}

type Wanted = Dialect & { table?: string };

/** A sheet with fewer rows is a cover or a key. */
const COVER_ROWS = 30;

async function contentOf(source: Source, log: Log): Promise<string | Uint8Array> {
  if (typeof source === 'string') return source;
  if (ArrayBuffer.isView(source) || Object.prototype.toString.call(source) === '[object ArrayBuffer]')
    return bytesOf(source as ArrayBuffer);
  const blob = source as Blob | undefined;
  if (typeof blob?.arrayBuffer !== 'function')
    throw new VolcastError('INVALID_OPTION', "Pass the file's content as a string, bytes or a Blob.");
  checkFileSize(log, blob.size);
  return bytesOf(await blob.arrayBuffer().catch((cause) => Promise.reject(unreadable(log.name, cause))));
}

async function openText(marked: string, { decimal }: Dialect, log: Log): Promise<Grid> {
  const text = marked.startsWith('\ufeff') ? marked.slice(1) : marked;
  const head = text.slice(0, 1000).trimStart();
  if (!/\S/.test(text))
    throw refusal('UNREADABLE_FILE', log, 'is empty. Export or download the prices again.');
  const start = jsonStart(text, log);
  if (start !== undefined) return (await import('./json.js')).jsonGrid(text.slice(start), log);
  if (/^[^\n,;]{1,250}\.(?:csv|tsv|txt|json|xlsx?|parquet|gz|zip)$/i.test(head))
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

async function openWorkbook(bytes: Uint8Array, { symbol, table }: Wanted, log: Log): Promise<Opened> {
  const sheets = await (await import('./workbook/sheets.js')).listSheets(bytes, log);
  const parts = sheets.length > 1 ? sheets.map(({ name }) => name) : [];
  const named = partNamed(sheets, symbol);
  if (named) return { grid: named.open(), parts, chosen: true };
  if (table !== undefined && parts.length > 0)
    return { grid: sheets[tableNamed(parts, table, log)].open(), parts, isTable: true };
  const opened: { name: string; grid: Grid }[] = [];
  for (const { name, open } of sheets) {
    opened.push({ name, grid: open() });
    if (opened[opened.length - 1].grid.length >= COVER_ROWS) break;
    await yieldToEventLoop();
  }
  const { name, grid } = best(opened, (sheet) => sheet.grid.length) ?? opened[0];
  if (parts.length > 0)
    log.notes.push(`Read the sheet ${quote(name)}. Choose another with \`symbol\`: ${listNames(parts)}.`);
  return { grid, parts };
}

/** The members of a zip that could hold prices. A text file beside a CSV file is its description. */
function dataMembers(entries: ZipEntry[]): ZipEntry[] {
  const litter = /\/$|(?:^|\/)(?:__MACOSX\/|\.|readme|licen[cs]e)|\.(?:checksum|md|pdf|html?|xml|png)$/i;
  const files = entries.filter(({ name }) => !litter.test(name.replace(/^(?:\.\/)+/, '')));
  const tables = files.filter(({ name }) => /\.(?:csv|tsv|xlsx?|parquet)(?:\.gz)?$/i.test(name));
  return tables.length > 0 ? tables : files;
}

/** Unpacks whole members of one file, or without `keep` only checks them. The limit holds for all of them together. */
function unpacker(log: Log): (content: Bytes, statedSize?: number, keep?: boolean) => Promise<Uint8Array> {
  let left = LIMITS.unpackedBytes;
  const refuse = (): never => {
    throw tooLarge(
      log,
      'unpacks to more than',
      LIMITS.unpackedBytes,
      'Unpack it first, or use a shorter sample.',
    );
  };
  return async (content, statedSize = 0, keep = true) => {
    const chunks: Uint8Array[] = [];
    if (statedSize > left) refuse();
    for await (const chunk of content.chunks({ bytes: 0 })) {
      if ((left -= chunk.length) < 0) refuse();
      if (keep) chunks.push(chunk);
    }
    return joinBytes(chunks);
  };
}

async function openBytes(
  bytes: Uint8Array,
  options: Wanted,
  log: Log,
  unpack = unpacker(log),
  depth = 0,
): Promise<Opened> {
  checkReadable(bytes, log);
  const [container, file] = [containerOf(bytes), fromArray(log.name, bytes)];
  if (container === 'parquet')
    return { grid: await (await import('./parquet/grid.js')).parquetGrid(file, log), parts: [] };
  if (container === 'xls') return openWorkbook(bytes, options, log);
  if (!container)
    return { grid: await openText(await decode(bytes, options.encoding, log), options, log), parts: [] };

  if (depth >= MOST_LAYERS)
    throw refusal('LIMIT_EXCEEDED', log, `has more than ${MOST_LAYERS} layers of archives. ${UNPACK}`);
  const { gunzipped } = await import('./gzip.js');
  if (container === 'gzip') return openBytes(await unpack(gunzipped(file)), options, log, unpack, depth + 1);
  if (container === 'zstd')
    return openBytes(await unpack((await import('./zstd.js')).unzstd(file)), options, log, unpack, depth + 1);
  const entries = await (await import('./zip.js')).listZip(file);
  if (isDocument(entries)) {
    if (!entries.some(({ name }) => /^xl\/workbook\w*\.xml$/i.test(name)))
      throw refusal('UNREADABLE_FILE', log, 'is an office document other than xlsx. Save it as xlsx or CSV.');
    checkSize(log, 0, entries.length);
    const { isRelationships, withRelationships } = await import('./workbook/relationships.js');
    const texts = new Map<string, string>();
    // The library has no limit of its own on what it unpacks, so each member is first unpacked here.
    for (const { name, content, size } of entries) {
      const unpacked = await unpack(content, size, isRelationships(name));
      texts.set(name.toLowerCase(), new TextDecoder().decode(unpacked));
    }
    return openWorkbook(withRelationships(bytes, texts), options, log);
  }

  const members = dataMembers(entries.slice(0, LIMITS.columns));
  if (members.length === 0) throw refusal('UNREADABLE_FILE', log, 'holds no data file. Check the download.');
  const parts = members.length > 1 ? members.map(({ name }) => name) : [];
  const named = members.length > 1 ? partNamed(members, options.symbol) : undefined;
  const member = members.length > 1 ? named : members[0];
  if (!member) return { parts };
  if (entries.length > 1) log.notes.push(`Read ${quote(member.name)} from the archive.`);
  const rest = named ? { ...options, symbol: undefined } : options;
  const inner = await openBytes(await unpack(member.content, member.size), rest, log, unpack, depth + 1);
  return named ? { ...inner, parts, chosen: true } : inner;
}

export async function openSource(source: Source, options: Wanted, log: Log): Promise<Opened> {
  const encoding = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  const content = await contentOf(source, log);
  checkFileSize(log, content.length);
  if (typeof content === 'string') return { grid: await openText(content, options, log), parts: [] };
  return openBytes(content, { ...options, encoding }, log);
}

/** The grid of a file, or the question of which member is meant. */
export function gridOf({ grid, parts }: Opened, log: Log): Grid {
  if (grid) return grid;
  throw ambiguity(log, `holds ${plural(parts.length, 'file')}`, '`symbol`', parts);
}
