/** Settling the decimal mark of a column: by its own cells, then by its neighbours', then by the file's locale. */
import { quantile } from '../../../base/math.js';
import { quote } from '../../../base/text.js';
import { yieldToEventLoop } from '../../../engine/local.js';
import type { Cell } from '../../grid.js';
import { type Log, refusal } from '../../log.js';
import { decimalEvidence, type DecimalMark, parseNumber } from '../../cells/numbers.js';
import type { Column, Table } from './table.js';

/** How many cells allow only a point, only a comma, or either with different values. */
type Tally = Record<DecimalMark | 'either', number>;

/** The rows searched for a cell that allows only one mark, when the sample has none. */
const SEARCHED_ROWS = 200_000;
/** Under the wrong mark, 998 and 1.002 are at least this far apart. */
const FAR_APART = 100;
/** This many cells that allow only one mark are enough to settle it. */
const FEW = 3;

function tally(cells: Cell[], into: Tally = { '.': 0, ',': 0, either: 0 }): Tally {
  for (const cell of cells) {
    const evidence = typeof cell === 'string' ? decimalEvidence(cell) : undefined;
    if (evidence && evidence !== 'any') into[evidence]++;
  }
  return into;
}

/** The mark that has `margin` times the cells of the other. A lone total or typing error is too few. */
function majorityMark(
  counts: Tally,
  margin: number,
  least = Math.min(FEW, counts.either / 10),
): DecimalMark | undefined {
  const wins = (mark: DecimalMark, other: DecimalMark): boolean =>
    counts[mark] >= least && counts[mark] > margin * counts[other];
  return wins('.', ',') ? '.' : wins(',', '.') ? ',' : undefined;
}

/** The mark under which 998 and 1.002, or 12 and 12.125, are of one size. */
function bySize(cells: string[]): DecimalMark | undefined {
  const [whole, open] = ['any', 'either'].map((kind) =>
    cells.filter((cell) => decimalEvidence(cell) === kind),
  );
  const magnitudes = (texts: string[], mark: DecimalMark): number[] =>
    texts.map((text) => Math.abs(parseNumber(text, mark))).filter(Boolean);
  const plain = quantile(magnitudes(whole, '.'), 0.5);
  const apart = (mark: DecimalMark): number => {
    const ratio = quantile(magnitudes(open, mark), 0.5) / plain;
    return Math.max(ratio, 1 / ratio);
  };
  const [point, comma] = [apart('.'), apart(',')];
  return Math.max(point, comma) > FAR_APART ? (point < comma ? '.' : ',') : undefined;
}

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
