/** What went wrong at one line, in words. */
import { type ErrorCode, VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { count, quote } from '../../base/text.js';
import { DamagedArchive } from '../formats/gzip.js';
import type { Core } from '../../engine/operations.js';

/** Where the lines of a scan come from. */
export interface Origin {
  /** As "ticks.csv line 12", for a line counted from 0 at the start of the scan. */
  place(line: number): string;
  symbol?: string;
  hasTradingDay?: boolean;
  /** Whether a `symbol=…` folder gives the symbol. */
  isPartition?: boolean;
  /** A further sentence on the file that it may overlap. */
  overlap?(): string;
}

export const LONGEST_LINE = 65_536;

/** Ticks that go back in time. */
export class Disorder extends VolcastError {}

const CODES: Partial<Record<Core.Cause, ErrorCode>> = {
  symbol: 'AMBIGUOUS_INPUT',
  longLine: 'LIMIT_EXCEEDED',
  symbols: 'LIMIT_EXCEEDED',
  binary: 'UNREADABLE_FILE',
  parquet: 'UNREADABLE_FILE',
};

export function faultAt(origin: Origin, cause: Core.Cause, line: number, found = ''): VolcastError {
  if (cause === 'archive') return new DamagedArchive(origin.place(line));
  const shown = found ? `${quote(found)} ` : '';
  const choice = origin.isPartition
    ? 'For those of this column in place of the folder, name it with `symbolColumn`, and set `symbol`.'
    : 'Choose one with `symbol`, or each with `symbol: all`.';
  const words = {
    time: found
      ? `cannot read the time ${shown}as a stamp like those before it, from 1900 to 2199. ` +
        'Mend the line, or set `timeColumn`, `dateOrder` or `epochUnit`.'
      : 'cannot read the time: it is empty, or not from 1900 to 2199. Mend or remove the line, or for an epoch set `epochUnit`.',
    price: `the price ${shown}is not a finite number. Mend the line, or set \`decimal\`.`,
    fields: `${shown}does not have as many fields as the lines before it. The file may be cut short: mend or remove the line.`,
    symbol: `the symbol ${shown}follows ${quote(origin.symbol ?? '')}, and mixed symbols have no one volatility. ${choice}`,
    symbols: `there are more than ${count(LIMITS.symbols)} symbols, or one of more than 200 bytes. Name the right column with \`symbolColumn\`.`,
    parquet: `the Parquet file is damaged or unusual, here or just after (${found}). Export it again, or as CSV.`,
    longLine: 'the line is longer than the limit of 64 KB. Give a file with one tick to a line.',
    binary: 'this is binary data, not ticks. Give CSV, gzip, zstd, zip, Parquet or .bi5 files.',
    disorder: origin.hasTradingDay
      ? 'the time goes back by more than `maxDisorder` allows. A night session may be dated by the next trading day: ' +
        'give each tick its calendar day, and name that in `timeColumn`. Otherwise sort the ticks oldest first.'
      : 'the time goes back by more than `maxDisorder` allows, so the ticks are out of order or files overlap. ' +
        `Sort them oldest first, give each file once, or raise \`maxDisorder\`.${origin.overlap?.() ?? ''}`,
  }[cause];
  return new (cause === 'disorder' ? Disorder : VolcastError)(
    CODES[cause] ?? 'INVALID_DATA',
    `${origin.place(line)}: ${words}`,
  );
}
