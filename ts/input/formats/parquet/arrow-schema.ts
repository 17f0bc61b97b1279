/**
 * What Parquet's own types leave out of a column: its zone, or the frequency of pandas' periods. Writers keep those
 * in an Arrow schema, which is a FlatBuffers message. Only these few fields of it are read.
 */
import type { FileMetaData } from 'hyparquet';

export interface ColumnFacts {
  zone?: string;
  frequency?: string;
}

/** The slots of the tables in Arrow's Message.fbs and Schema.fbs, and the number of the type Timestamp. */
const [HEADER, FIELDS, TIME_ZONE, KEY, VALUE] = [2, 1, 1, 0, 1];
const FIELD = { name: 0, kind: 2, type: 3, metadata: 6 };
const TIMESTAMP = 10;
const CONTINUATION = 0xffffffff;

function fromArrow(encoded: string): [string, ColumnFacts][] {
  const bytes = Uint8Array.from(atob(encoded), (letter) => letter.charCodeAt(0));
  const view = new DataView(bytes.buffer);
  const u32 = (at: number): number => view.getUint32(at, true);
  /** Where a table keeps a slot; 0 if it is absent. */
  const slotOf = (table: number, slot: number): number => {
    const slots = table - view.getInt32(table, true);
    const offset =
      4 + 2 * slot < view.getUint16(slots, true) ? view.getUint16(slots + 4 + 2 * slot, true) : 0;
    return offset && table + offset;
  };
  const follow = (at: number): number => at && at + u32(at);
  const textOf = (table: number, slot: number): string => {
    const at = follow(slotOf(table, slot));
    return at ? new TextDecoder().decode(bytes.subarray(at + 4, at + 4 + u32(at))) : '';
  };
  const tablesOf = (table: number, slot: number): number[] => {
    const at = follow(slotOf(table, slot));
    const length = at && Math.min(u32(at), bytes.length / 4);
    return Array.from({ length }, (_, i) => follow(at + 4 + 4 * i));
  };
  const message = follow(u32(0) === CONTINUATION ? 8 : 4);
  return tablesOf(follow(slotOf(message, HEADER)), FIELDS).map((field) => {
    const isStamp = bytes[slotOf(field, FIELD.kind)] === TIMESTAMP;
    const zone = isStamp ? textOf(follow(slotOf(field, FIELD.type)), TIME_ZONE) : '';
    const extension = tablesOf(field, FIELD.metadata).find(
      (pair) => textOf(pair, KEY) === 'ARROW:extension:metadata',
    );
    const frequency = extension ? /"freq": ?"([^"]+)"/.exec(textOf(extension, VALUE))?.[1] : undefined;
    return [textOf(field, FIELD.name), { zone: zone || undefined, frequency }];
  });
}

interface PandasColumn {
  field_name?: string;
  name: string;
  numpy_type?: string;
  metadata?: { timezone?: string } | null;
}

/** fastparquet writes no Arrow schema, only pandas' own description. */
function fromPandas(json: string): [string, ColumnFacts][] {
  const { columns = [] } = JSON.parse(json) as { columns?: PandasColumn[] };
  return columns.map(({ name, field_name = name, numpy_type = '', metadata }) => [
    field_name,
    { zone: metadata?.timezone, frequency: /^period\[(.+)\]$/.exec(numpy_type)?.[1] },
  ]);
}

/** By the name of the column. */
export function columnFacts({ key_value_metadata: entries = [] }: FileMetaData): Map<string, ColumnFacts> {
  const [arrow, pandas] = ['ARROW:schema', 'pandas'].map(
    (name) => entries.find(({ key }) => key === name)?.value,
  );
  return new Map(arrow ? fromArrow(arrow) : pandas ? fromPandas(pandas) : []);
}
