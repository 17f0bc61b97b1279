/** A workbook through crates/workbook, with its failures as refusals. */
import { messageOf } from '../../../base/errors.js';
import { workbookReader } from '../../../engine/workbook.js';
import { type Log, refusal } from '../../log.js';

/** crates/workbook/src/lib.rs describes the fields. */
export interface Cells {
  places: Uint32Array;
  values: Float64Array;
  texts: string[];
  merged: Uint32Array;
}

interface Workbook {
  names: string[];
  from1904: boolean;
  sheet(name: string): Cells;
}

const REMEDY = 'Open it in Excel, and save it again as xlsx or CSV.';

function guarded<Result>(log: Log, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const cause = messageOf(error).replace(/\s+/g, ' ').slice(0, 120);
    if (/password/i.test(cause))
      throw refusal('UNREADABLE_FILE', log, 'is protected by a password. Save it without one, or as CSV.');
    const isTrap = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    const other = isTrap
      ? 'one that needs more than the limit of 512 MB of memory'
      : `none at all (${cause})`;
    throw refusal('UNREADABLE_FILE', log, `is a damaged Excel workbook, or ${other}. ${REMEDY}`);
  }
}

export async function openWorkbook(bytes: Uint8Array, log: Log): Promise<Workbook> {
  const reader = await workbookReader();
  const book = guarded(log, () => new reader.Workbook(bytes));
  const { names, from1904 } = book;
  if (names.length === 0) throw refusal('UNREADABLE_FILE', log, `has no sheet. ${REMEDY}`);
  const cellsOf = (name: string): Cells => {
    const sheet = book.sheet(name);
    return {
      places: sheet.places(),
      values: sheet.values(),
      texts: sheet.texts().split('\0'),
      merged: sheet.merged(),
    };
  };
  return { names, from1904, sheet: (name) => guarded(log, () => cellsOf(name)) };
}
