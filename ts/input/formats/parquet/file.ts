/** A Parquet file, through hyparquet, for the readers of prices and of ticks. */
import {
  type Compressors,
  type FileMetaData,
  parquetMetadataAsync,
  type ParquetParsers,
  parquetRead,
  parquetSchema,
  type SchemaElement,
} from 'hyparquet';
import { messageOf, VolcastError } from '../../../base/errors.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import { refusal } from '../../log.js';
import type { Seekable } from '../bytes.js';

interface ParquetFile {
  metadata: FileMetaData;
  /** The columns of plain values, without lists and records. */
  columns: SchemaElement[];
  /** How many rows each row group has. */
  groups: number[];
  /** The values of the named columns, from row `start` up to `end`. */
  read(names: string[], start: number, end: number): Promise<Map<string, unknown[]>>;
}

/** The codecs beyond Snappy, which hyparquet has itself. They are large, so they load only when needed. */
async function compressorsFor({ row_groups: groups }: FileMetaData): Promise<Compressors | undefined> {
  const codecs = groups.flatMap(({ columns }) => columns.map((column) => column.meta_data?.codec));
  if (codecs.every((codec) => codec === 'SNAPPY' || codec === 'UNCOMPRESSED')) return undefined;
  return (await import('hyparquet-compressors')).compressors;
}

export function isStamp({ type, converted_type, logical_type }: SchemaElement): boolean {
  return type === 'INT96' || logical_type?.type === 'TIMESTAMP' || /^TIMESTAMP/.test(converted_type ?? '');
}

/** For a time of day, which is stored as a count since midnight: the counts in a millisecond. */
export function clockUnit({ logical_type: type }: SchemaElement): number | undefined {
  return type?.type === 'TIME' ? { MILLIS: 1, MICROS: 1e3, NANOS: 1e6 }[type.unit] : undefined;
}

export function damagedParquet(file: { name: string }, error: unknown): never {
  if (error instanceof VolcastError) throw error;
  const cause = `is a damaged or unusual Parquet file (${messageOf(error).slice(0, 120)}).`;
  throw refusal('UNREADABLE_FILE', file, `${cause} Export it again, or as CSV.`);
}

export async function openParquet(bytes: Seekable, parsers?: Partial<ParquetParsers>): Promise<ParquetFile> {
  const file = {
    byteLength: bytes.size,
    slice: async (start: number, end = bytes.size) => new Uint8Array(await bytes.slice(start, end)).buffer,
  };
  const metadata = await parquetMetadataAsync(file);
  let loading: Promise<Compressors | undefined> | undefined;
  return {
    metadata,
    columns: parquetSchema(metadata).children.flatMap(({ element, children }) =>
      children.length > 0 ? [] : element,
    ),
    groups: metadata.row_groups.map((group) => Number(group.num_rows)).filter(Boolean),
    async read(columns, rowStart, rowEnd) {
      const compressors = await (loading ??= compressorsFor(metadata));
      const found = new Map(columns.map((name): [string, unknown[]] => [name, []]));
      await parquetRead({
        ...{ file, metadata, compressors, parsers, columns, rowStart, rowEnd },
        onChunk({ columnName, columnData, rowStart: from }) {
          if (from === rowStart && columnData.length === rowEnd - rowStart && Array.isArray(columnData))
            return void found.set(columnName, columnData);
          const [values, end] = [found.get(columnName) ?? [], Math.min(columnData.length, rowEnd - from)];
          for (let at = Math.max(0, rowStart - from); at < end; at++)
            values[from + at - rowStart] = columnData[at];
        },
      }).catch((error) => damagedParquet(bytes, error));
      await yieldToEventLoop();
      if ([...found.values()].some(({ length }) => length !== rowEnd - rowStart))
        damagedParquet(bytes, 'a column has too few values');
      return found;
    },
  };
}
