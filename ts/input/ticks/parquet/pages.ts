/** The fast way through a Parquet file: the core reads its pages, on all threads. */
import type { SchemaElement } from 'hyparquet';
import { joinBytes } from '../../../base/bytes.js';
import { LIMITS } from '../../../base/limits.js';
import { sum } from '../../../base/math.js';
import type { Attachment } from '../../../engine/bindings.js';
import { call } from '../../../engine/call.js';
import { type Context, quiet } from '../../../engine/context.js';
import type { Core, Sent } from '../../../engine/operations.js';
import { DAY, formatTime } from '../../../series/time.js';
import type { Seekable } from '../../formats/bytes.js';
import { damagedParquet } from '../../formats/parquet/file.js';
import { tooLarge } from '../../log.js';
import type { Columns, Job, Pace } from '../feed.js';
import { EPOCH_UNITS, type Options } from '../options.js';
import {
  asAmount,
  asStamp,
  chunkOf,
  fieldOf,
  isDecodable,
  type Kind,
  kindOf,
  type RowGroup,
} from './fields.js';

/** Milliseconds to decode and scan a row, and to unpack a byte on a first run. */
export const [DECODED_ROW_COST, PAGE_BYTE_COST] = [3e-5, 5e-6];
/** The rows of one scan, about. */
const ROWS = 1 << 20;
/** A dictionary and a first page of the usual sizes fit in this many bytes. */
const OPENING_BYTES = 2_200_000;

type Layout = Sent<Core.ParquetLayout>;

/** The chunks as they lie in an attachment, for a file that the core cannot open itself. */
async function attach(
  file: Seekable,
  chunks: Core.ParquetChunk[],
): Promise<[Core.ParquetChunk[], Attachment?]> {
  if (file.path !== undefined) return [chunks];
  if (sum(chunks.map(([start, end]) => end - start)) > LIMITS.fileBytes)
    throw tooLarge(
      file,
      'has a row group of more than',
      LIMITS.fileBytes,
      'Write it with smaller row groups.',
    );
  let at = 0;
  const moved = chunks.map(([start, end, ...rest]): Core.ParquetChunk => [at, (at += end - start), ...rest]);
  const { blob } = file;
  if (blob)
    return [
      moved,
      { blob: new Blob(chunks.map(([start, end]) => blob.slice(start, end))), start: 0, end: at },
    ];
  return [moved, joinBytes(await Promise.all(chunks.map(([start, end]) => file.slice(start, end))))];
}

/** Up to 512 rows of one column of a row group, as hyparquet would give them. Whole numbers come as text. */
export async function sampleOf(
  file: Seekable,
  group: RowGroup,
  element: SchemaElement,
  rows: [start: number, end: number],
  context: Context,
): Promise<unknown[]> {
  const [kind, [start, end, ...rest]] = [kindOf(element), chunkOf(file, group, element)];
  const isLabel = kind === 'text' || kind === 'integer';
  const field = fieldOf(element, isLabel ? 'label' : kind === 'stamp' ? asStamp(element) : asAmount(element));
  const decode = async (until: number): Promise<Core.ParquetSample> => {
    const [[chunk], attachment] = await attach(file, [[start, until, ...rest]]);
    const cost = attachment ? (until - start) * PAGE_BYTE_COST : 0;
    return call('parquet.sample', [field, chunk, file.path, rows], quiet(context), cost, attachment);
  };
  const opening =
    file.path === undefined && start + OPENING_BYTES < end && (await decode(start + OPENING_BYTES));
  const sample = opening && !('damage' in opening) ? opening : await decode(end);
  if ('damage' in sample) damagedParquet(file, sample.damage);
  if ('texts' in sample) return sample.texts;
  return sample.numbers.map((value) =>
    !Number.isFinite(value) ? null : kind === 'date' ? formatTime(value * DAY, false) : value,
  );
}

/** The columns that the core is to read, and how; nothing if it cannot. The time is one stamp or epoch. */
export function pageLayout(
  elements: SchemaElement[],
  groups: RowGroup[],
  { time: [time], sides, symbol, events, scale }: Columns,
  { epochUnit }: Options,
): { read: SchemaElement[]; layout: Layout } | undefined {
  const [read, fields] = [[] as SchemaElement[], [] as Core.ParquetField[]];
  let isCovered = true;
  const add = (
    column: number,
    kinds: Kind[],
    meaning: (element: SchemaElement) => Core.ParquetMeaning,
  ): number => {
    const element = elements[column];
    isCovered &&= kinds.includes(kindOf(element)) && isDecodable(element, groups);
    fields.push(fieldOf(element, meaning(element)));
    return read.push(element) - 1;
  };
  const asTime = (element: SchemaElement): Core.ParquetMeaning =>
    kindOf(element) === 'stamp' ? asStamp(element) : { time: epochUnit ? EPOCH_UNITS[epochUnit] : null };
  const prices = [...new Set(sides)].map((column) => add(column, ['float', 'decimal', 'integer'], asAmount));
  const label = (column: number): number => add(column, ['text', 'integer'], () => 'label');
  const layout: Layout = {
    time: add(time, ['stamp', 'integer', 'float'], asTime),
    sides: [prices[0], prices[prices.length - 1]],
    symbol: symbol && { ...symbol, column: label(symbol.column) },
    events: events && { ...events, column: label(events.column) },
    scale,
    fields,
  };
  return isCovered ? { read, layout } : undefined;
}

/** Small row groups are scanned together. A large one is cut, if the core can read its part of the file. */
export async function* pageJobs(
  file: Seekable,
  groups: RowGroup[],
  { read, layout }: { read: SchemaElement[]; layout: Layout },
  pace: Pace,
  bytesPerRow: number,
): AsyncGenerator<Job> {
  let [waiting, rows] = [[] as Core.ParquetRows[], 0];
  const job = async (): Promise<Job> => {
    const [chunks, attachment] = await attach(
      file,
      waiting.flatMap((each) => each.chunks),
    );
    const stretches = waiting.map((each) => ({ ...each, chunks: chunks.splice(0, read.length) }));
    const [cost, stretch] = [rows * DECODED_ROW_COST, rows / ROWS];
    pace.bytes += rows * bytesPerRow;
    [waiting, rows] = [[], 0];
    return { input: { parquet: [layout, file.path, stretches] }, attachment, cost, stretch };
  };
  for (const group of groups) {
    const chunks = read.map((element) => chunkOf(file, group, element));
    for (let start = 0, end; start < group.rows; start = end) {
      const wanted = Math.round(ROWS * pace.stretch);
      end = file.path === undefined || group.rows - start < 2 * wanted ? group.rows : start + wanted;
      waiting.push({ chunks, start, end, last: end === group.rows });
      if ((rows += end - start) > wanted / 2) yield job();
    }
  }
  if (rows > 0) yield job();
}
