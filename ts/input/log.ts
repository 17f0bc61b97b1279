/** Notes and errors about the file being read. */
import { type ErrorCode, VolcastError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { count } from '../base/text.js';

/** The file being read: its name for messages, and the notes on it so far. */
export interface Log {
  name: string;
  notes: string[];
}

/** An error whose message starts with the file's name. */
export function refusal(code: ErrorCode, { name }: Pick<Log, 'name'>, rest: string): VolcastError {
  return new VolcastError(code, `${name} ${rest}`);
}

/** As "x.csv is larger than the limit of 500 MB. …", where `cause` is "is larger than". */
export function tooLarge(log: Pick<Log, 'name'>, cause: string, bytes: number, remedy: string): VolcastError {
  return refusal('LIMIT_EXCEEDED', log, `${cause} the limit of ${count(bytes / 1e6)} MB. ${remedy}`);
}

export function checkFileSize(log: Pick<Log, 'name'>, bytes: number): void {
  const remedy = 'Use a shorter sample, or `volcast realized` for ticks.';
  if (bytes > LIMITS.fileBytes) throw tooLarge(log, 'is larger than', LIMITS.fileBytes, remedy);
}

export function checkSize(log: Log, rows: number, columns: number): void {
  const refuse = (what: 'rows' | 'columns' | 'cells', remedy: string): never => {
    throw refusal(
      'LIMIT_EXCEEDED',
      log,
      `has more ${what} than the limit of ${count(LIMITS[what])}. ${remedy}.`,
    );
  };
  if (rows > LIMITS.rows) refuse('rows', 'Use a shorter sample, or `volcast realized` for ticks');
  if (columns > LIMITS.columns || rows * columns > LIMITS.cells)
    refuse(columns > LIMITS.columns ? 'columns' : 'cells', 'Keep only the columns that you need');
}
