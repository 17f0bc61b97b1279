/** The start of a Parquet file of ticks, and the way through the rest. */
import type { SchemaElement } from 'hyparquet';
import { sum } from '../../../base/math.js';
import type { Seekable } from '../../formats/bytes.js';
import { damagedParquet, isStamp, openParquet } from '../../formats/parquet/file.js';
import { findOtherTime, noTime } from '../layout/other-times.js';
import type { Preview } from '../layout/preview.js';
import { findTime } from '../layout/times.js';
import type { Options } from '../options.js';
import { isDecodable, kindOf, type RowGroup, rowGroupsOf } from './fields.js';
import { DECODED_ROW_COST, pageJobs, pageLayout, sampleOf } from './pages.js';
import { neededColumns, PARSERS, spell, valueJobs } from './values.js';

const SAMPLED_ROWS = 120;

export async function parquetPreview(bytes: Seekable, options: Options): Promise<Preview | undefined> {
  const { name, size } = bytes;
  const file = await openParquet(bytes, PARSERS).catch((error) => damagedParquet(bytes, error));
  const [elements, groups] = [file.columns, rowGroupsOf(bytes, file.metadata)];
  const length = sum(groups.map(({ rows }) => rows));
  if (length === 0) return undefined;

  const valuesOf = async ({ name }: SchemaElement, start: number, end: number): Promise<unknown[]> =>
    (await file.read([name], start, end)).get(name) ?? [];
  const rowsOf = async (group: RowGroup, start: number, end: number): Promise<string[][]> => {
    const values: unknown[][] = [];
    for (const element of elements) {
      if (kindOf(element) === 'other') values.push([]);
      else if (isDecodable(element, [group]))
        values.push(await sampleOf(bytes, group, element, [start, end], options));
      else values.push(await valuesOf(element, group.first + start, group.first + end));
    }
    return Array.from({ length: end - start }, (_, row) =>
      elements.map((element, at) => spell(values[at][row], element)),
    );
  };
  const [header, rows] = [elements.map((element) => String(element.name)), [] as string[][]];
  for (const group of groups.filter(({ first }) => first < SAMPLED_ROWS))
    rows.push(...(await rowsOf(group, 0, Math.min(group.rows, SAMPLED_ROWS - group.first))));
  const table = { name, header, rows, width: header.length };
  const time = findTime(table, options) ?? findOtherTime(table, options);
  if (!time) throw noTime(table);
  const [date, clock] = time.columns;
  const isWhole =
    time.form === 'epoch' || (time.form === 'written' && isStamp(elements[date]) && date === clock);
  let rowOf = (record: number): number => record;

  return {
    table,
    time,
    size,
    cost: length * DECODED_ROW_COST,
    place: (record) => `${name} row ${rowOf(record) + 1}`,
    async *furtherRows() {
      const last = groups[groups.length - 1];
      yield* await rowsOf(last, last.rows - 1, last.rows);
    },
    async cuts(parts) {
      const partOf = (group?: RowGroup): number => Math.floor((parts * (group?.first ?? -1)) / length);
      return [
        ...groups.filter((group, at) => partOf(group) > partOf(groups[at - 1])).map(({ first }) => first),
        length,
      ];
    },
    async *jobs({ columns, newestFirst }, pace, [start, end] = [0, length]) {
      const own = groups.filter(({ first }) => first >= start && first < end);
      rowOf = (record) => (newestFirst ? end - 1 - record : start + record);
      const paged = isWhole && !newestFirst && pageLayout(elements, own, columns, options);
      if (paged) return yield* pageJobs(bytes, own, paged, pace, size / length);
      const needed = neededColumns(columns).map((at) => elements[at]);
      for (const { first, rows } of newestFirst ? own.toReversed() : own) {
        const found = new Map<SchemaElement, unknown[]>();
        // One column at a time, so that the event loop turns between them.
        for (const element of new Set(needed)) {
          const stored = await valuesOf(element, first, first + rows);
          found.set(element, newestFirst ? stored.toReversed() : stored);
        }
        yield* valueJobs(
          needed.map((element) => found.get(element) ?? []),
          needed,
          columns,
          isWhole,
          options,
        );
        pace.bytes += (size * rows) / length;
      }
    },
  };
}
