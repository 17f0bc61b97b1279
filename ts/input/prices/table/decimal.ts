/** Settling the decimal mark of a column: by its own cells, then by its neighbours', then by the file's locale. */
import { quote } from '../../../base/text.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import { bySize, majorityMark, type Tally, tally } from '../../cells/decimal-mark.js';
import { type Log, refusal } from '../../log.js';
import { decimalEvidence, type DecimalMark, parseNumber } from '../../cells/numbers.js';
import type { Column, Table } from './table.js';

/** The rows searched for a cell that allows only one mark, when the sample has none. */
const SEARCHED_ROWS = 200_000;

/** Whether the file looks as if it came from a country that writes decimal commas. */
function isContinental({ grid, columns }: Table): boolean {
  const dotted = ({ kind, cells }: Column): boolean =>
    kind === 'date' && /^\d\d?\.\d\d?\.\d/.test(String(cells[0]));
  const named = columns.some(({ continental, plain, role }) => continental && plain && role !== 'date');
  return grid.separator === ';' || named || (grid.separator !== ',' && columns.some(dotted));
}

/** The mark to assume where no cell tells, if one reading of `written` is much the likelier. */
function byLocale(table: Table, written: DecimalMark): DecimalMark | undefined {
  if (isContinental(table)) return written === ',' ? ',' : undefined;
  return written === '.' || (table.grid.separator ?? ',') === ',' ? '.' : undefined;
}

async function wholeColumn({ grid, start }: Table, { index }: Column): Promise<string[]> {
  const cells: string[] = [];
  for (let row = start; row < Math.min(grid.length, start + SEARCHED_ROWS); row++) {
    const cell = grid.row(row)[index];
    if (cell && typeof cell === 'string') cells.push(cell);
    if (row % 4096 === 0) await yieldToEventLoop();
  }
  return cells;
}

/** Returns the function that finds a column's decimal mark. `figures` are the columns of numbers that are not times. */
export function decimalFinder(
  table: Table,
  figures: Column[],
): (column: Column, log: Log) => Promise<DecimalMark> {
  let shared: Tally | undefined;
  return async (column, log) => {
    const sampled = tally(column.cells);
    const own = majorityMark(sampled, 1);
    if (own) return own;
    shared ??= figures.reduce((counts, { cells }) => tally(cells, counts), tally([]));
    const usual = majorityMark(shared, 10, Math.min(figures.length + 1, sampled.either / 10));
    const texts = column.cells.filter((cell) => typeof cell === 'string');
    // Nothing in the sample depends on the mark, and the odd cell that does follows the file.
    if (sampled.either === 0 && (usual || texts.length === 0 || !isContinental(table))) return usual ?? '.';

    const cells = usual ? texts : await wholeColumn(table, column);
    const example = cells.find((cell) => decimalEvidence(cell) === 'either');
    const settled = majorityMark(tally(cells), 1) ?? bySize(cells) ?? usual;
    if (example === undefined) return settled ?? '.';
    const written = example.includes(',') ? ',' : '.';
    const mark = settled ?? byLocale(table, written);
    const [point, comma] = [parseNumber(example, '.'), parseNumber(example, ',')];
    if (!mark) {
      const cause = `has ${quote(example)} in ${quote(column.name)}, which could be ${point} or ${comma}, and no other cell settles it.`;
      throw refusal('AMBIGUOUS_INPUT', log, `${cause} Set \`decimal\` to "." or ",".`);
    }
    const isPlain = written === '.' && (table.grid.separator ?? ',') === ',';
    if (mark !== written || !(settled || isPlain))
      log.notes.push(
        `${quote(example)} was read as ${mark === '.' ? point : comma}. Set \`decimal\` if that is wrong.`,
      );
    return mark;
  };
}
