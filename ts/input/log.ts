/** Notes and errors about the file being read. */
import { type ErrorCode, VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count, listNames } from '../base/text.js';

/** The file being read: its name for messages, and the notes on it so far. */
export interface Log {
  name: string;
  notes: string[];
}

/** An error whose message starts with the file's name. */
export function refusal(code: ErrorCode, { name }: Pick<Log, 'name'>, rest: string): VolcastError {
  return new VolcastError(code, `${name} ${rest}`);
}

/** Asks which of `names` is meant. `option` is worded already. */
export function ambiguity(log: Log, cause: string, option: string, names: string[]): VolcastError {
  return refusal('AMBIGUOUS_INPUT', log, `${cause}. Choose one with ${option}: ${listNames(names)}.`);
}

/** As "x.csv is larger than the limit of 500 MB. …", where `cause` is "is larger than". */
export function tooLarge(log: Pick<Log, 'name'>, cause: string, bytes: number, remedy: string): VolcastError {
  return refusal('LIMIT_EXCEEDED', log, `${cause} the limit of ${count(bytes / 1e6)} MB. ${remedy}`);
}

const SHORTEN = 'Use a shorter sample, or `volcast realized` for ticks.';

export function checkFileSize(log: Pick<Log, 'name'>, bytes: number): void {
  if (bytes > LIMITS.fileBytes) throw tooLarge(log, 'is larger than', LIMITS.fileBytes, SHORTEN);
}

export function checkSize(log: Log, rows: number, columns: number): void {
  const counts = { rows, columns, cells: rows * columns };
  const over = (['rows', 'columns', 'cells'] as const).find((what) => counts[what] > LIMITS[what]);
  if (!over) return;
  const remedy = over === 'rows' ? SHORTEN : 'Keep only the columns that you need.';
  throw refusal(
    'LIMIT_EXCEEDED',
    log,
    `has more ${over} than the limit of ${count(LIMITS[over])}. ${remedy}`,
  );
}
