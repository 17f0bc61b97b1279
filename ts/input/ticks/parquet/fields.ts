/** A Parquet file's columns and chunks, in the terms of the core's decoder. */
import type { ColumnMetaData, FileMetaData, SchemaElement } from 'hyparquet';
import type { Core } from '../../../engine/operations.js';
import type { Seekable } from '../../formats/bytes.js';
import { damagedParquet, isStamp } from '../../formats/parquet/file.js';

const CODECS: string[] = [
  'UNCOMPRESSED',
  'SNAPPY',
  'GZIP',
  'ZSTD',
  'LZ4',
  'LZ4_RAW',
] satisfies Core.ParquetCodec[];
const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 };
const MAGIC_BYTES = 4;

/** What a column's values are. */
export type Kind = 'stamp' | 'date' | 'clock' | 'decimal' | 'float' | 'integer' | 'text' | 'other';

export interface RowGroup {
  /** Its first row in the file. */
  first: number;
  rows: number;
  chunks: Map<string, ColumnMetaData>;
}

export function rowGroupsOf(file: Seekable, { row_groups: groups }: FileMetaData): RowGroup[] {
  let first = 0;
  const all = groups.map(({ num_rows: count, columns = [] }) => {
    const rows = Number(count);
    if (!(rows >= 0 && Number.isSafeInteger((first += rows))))
      damagedParquet(file, 'a row group has no size');
    const flat = columns.flatMap(({ meta_data: chunk }) =>
      chunk?.path_in_schema?.length === 1 ? chunk : [],
    );
    return {
      first: first - rows,
      rows,
      chunks: new Map(flat.map((chunk) => [chunk.path_in_schema[0], chunk])),
    };
  });
  return all.filter(({ rows }) => rows > 0);
}

export function kindOf(element: SchemaElement): Kind {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  const named = logical?.type ?? converted;
  if (element.repetition_type === 'REPEATED' || type === 'BOOLEAN' || !type) return 'other';
  if (isStamp(element)) return 'stamp';
  if (named === 'DATE') return 'date';
  if (named === 'TIME') return 'clock';
  if (named === 'DECIMAL') return 'decimal';
  if (type === 'FLOAT' || type === 'DOUBLE' || named === 'FLOAT16') return 'float';
  return type === 'INT32' || type === 'INT64' ? 'integer' : 'text';
}

/** Whether the core can decode a column. It leaves Brotli, LZO and floats of two bytes to hyparquet. */
export function isDecodable({ name, logical_type: logical }: SchemaElement, groups: RowGroup[]): boolean {
  return (
    logical?.type !== 'FLOAT16' &&
    groups.every(({ chunks }) => CODECS.includes(chunks.get(name)?.codec ?? ''))
  );
}

function storageOf(element: SchemaElement): Core.ParquetStorage {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : converted.startsWith('UINT');
  if (type === 'INT32') return isUnsigned ? 'uint32' : 'int32';
  if (type === 'INT64') return isUnsigned ? 'uint64' : 'int64';
  if (type === 'FIXED_LEN_BYTE_ARRAY') return { fixed: (element.type_length ?? 0) & 0xffff };
  return type === 'INT96' ? 'int96' : type === 'FLOAT' ? 'float' : type === 'DOUBLE' ? 'double' : 'bytes';
}

export function fieldOf(element: SchemaElement, meaning: Core.ParquetMeaning): Core.ParquetField {
  return { storage: storageOf(element), optional: element.repetition_type !== 'REQUIRED', meaning };
}

/** A column of stamps as microseconds. */
export function asStamp({
  converted_type: converted,
  logical_type: logical,
}: SchemaElement): Core.ParquetMeaning {
  return {
    time: logical?.type === 'TIMESTAMP' ? DIGITS[logical.unit] : converted === 'TIMESTAMP_MILLIS' ? 3 : 6,
  };
}

export function asAmount({ scale = 0, logical_type: logical }: SchemaElement): Core.ParquetMeaning {
  return { amount: Number(`1e${logical?.type === 'DECIMAL' ? logical.scale : scale}`) };
}

/** Where a column of a row group lies. It refuses one that the file cannot hold. */
export function chunkOf(
  file: Seekable,
  { chunks, rows }: RowGroup,
  { name }: SchemaElement,
): Core.ParquetChunk {
  const chunk = chunks.get(name) as ColumnMetaData;
  const data = Number(chunk.data_page_offset);
  // Some writers give 0 for a dictionary that is not there.
  const start = Math.min(data, Number(chunk.dictionary_page_offset) || data);
  const [end, unpacked] = [
    start + Number(chunk.total_compressed_size),
    Number(chunk.total_uncompressed_size),
  ];
  if (!(start >= MAGIC_BYTES && start < end && end <= file.size && unpacked >= 0))
    damagedParquet(file, 'a column lies outside the file');
  if (Number(chunk.num_values) !== rows)
    damagedParquet(file, 'a column has more or fewer rows than its group');
  return [start, end, chunk.codec as Core.ParquetCodec, Math.min(unpacked, 2 ** 31)];
}
