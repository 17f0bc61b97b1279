/** JSON and workbooks as lines of delimited text, so that they are read by the same rules. */
import { messageOf, VolcastError } from '../../../base/errors.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import { type Bytes, readWhole } from '../../formats/bytes.js';
import { flatten, parseLoosely } from '../../formats/json.js';
import { gridOf, openSource } from '../../formats/open.js';
import type { Cell, Grid } from '../../grid.js';
import { faultAt, LONGEST_LINE } from '../faults.js';
import type { Options } from '../options.js';

/** Text with tabs between its cells. `place` names a line of it, counted from 0, as its source would. */
export interface Records {
  bytes: Bytes;
  place(line: number): string;
  /** Whether `symbol` named a sheet, and so names no instrument. */
  chosen?: boolean;
  serialShift?: number;
}

const ROWS_AT_ONCE = 4096;
const encoder = new TextEncoder();

export function lineOf(cells: Cell[], width: number): string {
  const texts = cells.map((cell) => (typeof cell === 'number' ? cell : cell.replace(/[\t\r\n"]/g, ' ')));
  return `${texts.join('\t')}${'\t'.repeat(Math.max(0, width - Math.max(1, cells.length)))}\n`;
}

function fromGrid(name: string, size: number, grid: Grid): Bytes {
  // A sheet leaves out the empty cells at the end of a row.
  let width = 0;
  for (let row = 0; row < grid.length; row++) width = Math.max(width, grid.row(row).length);
  return {
    name,
    size,
    async *chunks(meter) {
      for (let start = 0; start < grid.length; start += ROWS_AT_ONCE) {
        const rows = Math.min(ROWS_AT_ONCE, grid.length - start);
        if (meter) meter.bytes += (size * rows) / grid.length;
        yield encoder.encode(
          Array.from({ length: rows }, (_, i) => lineOf(grid.row(start + i), width)).join(''),
        );
        await yieldToEventLoop();
      }
    },
  };
}

/** A workbook or a JSON document, which must be held whole. */
export async function wholeRecords(source: Bytes, options: Options): Promise<Records> {
  const log = { name: source.name, notes: [] };
  const content = await readWhole(source, 'must be held in memory, and is larger than', 'Convert it to CSV.');
  const opened = await openSource(content, options, log);
  const grid = gridOf(opened, log);
  for (const note of log.notes) options.notes.add(note);
  return {
    bytes: fromGrid(source.name, source.size ?? content.length, grid),
    place: (line) => `${source.name} ${grid.place(Math.min(line, grid.length - 1))}`,
    chosen: opened.chosen,
    serialShift: grid.serialShift,
  };
}

/** Feeds wrap each tick in one field, as `data`. Its name is left off those inside it, unless two would then be alike. */
function namesOf(fields: string[], record: unknown): string[] {
  const wrappers = Object.entries(record ?? {}).filter(([, value]) => value?.constructor === Object);
  const prefix = wrappers.length === 1 ? `${wrappers[0][0]} ` : '';
  const names = fields.map((field) => (field.startsWith(prefix) ? field.slice(prefix.length) : field));
  return new Set(names).size === names.length ? names : fields;
}

/** The fields of the records in `head`, if that is the start of JSON Lines: one flat record or list to a line. */
export function fieldsIn(head: string): { fields: string[]; names?: string[] } | undefined {
  const lines = head
    .split('\n')
    .slice(0, -1)
    .filter((line) => line.trim());
  if (lines.length < 2) return undefined;
  try {
    const records = lines.map(parseLoosely);
    const fields = [...new Set(records.flatMap((record) => [...flatten(record).keys()]))];
    return { fields, names: Array.isArray(records[0]) ? undefined : namesOf(fields, records[0]) };
  } catch {
    return undefined;
  }
}

/** JSON Lines, a line at a time; nothing for other JSON. */
export function lineRecords({ name, size, chunks }: Bytes, head: string): Records | undefined {
  const { fields, names } = fieldsIn(head) ?? {};
  if (!fields) return undefined;
  const isNamed = names !== undefined;
  const place = (line: number): string => `${name} line ${Math.max(1, line + Number(!isNamed))}`;
  const bytes: Bytes = {
    name,
    size,
    async *chunks(meter) {
      const decoder = new TextDecoder();
      let [rest, count] = ['', Number(isNamed)];
      const convert = (line: string): string => {
        const at = count++;
        try {
          const cells = line.trim() ? flatten(parseLoosely(line)) : undefined;
          return cells
            ? lineOf(
                fields.map((field) => cells.get(field) ?? ''),
                0,
              )
            : '\n';
        } catch (error) {
          const cause = `${place(at)} is not valid JSON (${messageOf(error).slice(0, 80)}).`;
          throw new VolcastError(
            'INVALID_DATA',
            `${cause} The file may be cut short: mend or remove the line.`,
          );
        }
      };
      if (names) yield encoder.encode(lineOf(names, 0));
      for await (const chunk of chunks(meter)) {
        // Copied, because a decoder refuses a view of shared memory.
        const lines = (rest + decoder.decode(chunk.slice(), { stream: true })).split('\n');
        rest = lines.pop() ?? '';
        for (let start = 0; start < lines.length; start += ROWS_AT_ONCE) {
          yield encoder.encode(
            lines
              .slice(start, start + ROWS_AT_ONCE)
              .map(convert)
              .join(''),
          );
          await yieldToEventLoop();
        }
        if (rest.length > LONGEST_LINE) throw faultAt({ place }, 'longLine', count);
      }
      yield encoder.encode(convert(rest));
    },
  };
  return { bytes, place };
}
