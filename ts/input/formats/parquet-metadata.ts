/** What the readers of prices and of ticks both need to know of a Parquet file. */
import { type Compressors, type FileMetaData, parquetSchema, type SchemaElement } from 'hyparquet';
import { messageOf, VolcastError } from '../../base/errors.js';
import { type Log, refusal } from '../log.js';

/** The columns of plain values, without lists and records. */
export function flatColumns(metadata: FileMetaData): SchemaElement[] {
  return parquetSchema(metadata).children.flatMap(({ element, children }) =>
    children.length > 0 ? [] : element,
  );
}

/** The codecs beyond Snappy, which hyparquet has itself. They are large, so they load only when needed. */
export async function compressorsFor(metadata: FileMetaData): Promise<Compressors | undefined> {
  const codecs = metadata.row_groups.flatMap(({ columns }) =>
    columns.map((column) => column.meta_data?.codec),
  );
  if (codecs.every((codec) => codec === 'SNAPPY' || codec === 'UNCOMPRESSED')) return undefined;
  return (await import('hyparquet-compressors')).compressors;
}

export function damagedParquet(log: Pick<Log, 'name'>, error: unknown): VolcastError {
  if (error instanceof VolcastError) return error;
  const cause = `is a damaged or unusual Parquet file (${messageOf(error).slice(0, 120)}).`;
  return refusal('UNREADABLE_FILE', log, `${cause} Export it again, or as CSV.`);
}
