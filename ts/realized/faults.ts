/** What went wrong at one line, in words. */
import { type ErrorCode, VolcastError } from '../base/errors.js';
import { quote } from '../base/text.js';
import type { Core } from '../engine/operations.js';

/** Where the lines of a scan come from. */
export interface Origin {
  /** As "ticks.csv line 12", for a line counted from 0 at the start of the scan. */
  place(line: number): string;
  symbol?: string;
}

export const LONGEST_LINE = 65_536;
export const DAMAGED = 'the archive is cut short or damaged. Download or pack it again.';

function wordsFor({ cause, found }: Omit<Core.Fault, 'line'>, symbol = ''): [ErrorCode, string] {
  const shown = found ? `${quote(found)} ` : '';
  switch (cause) {
    case 'time':
      return [
        'INVALID_DATA',
        `cannot read the time ${shown}as a stamp like those before it, from 1900 to 2199. ` +
          'Mend the line, or set `timeColumn`, `dateOrder` or `epochUnit`.',
      ];
    case 'price':
      return ['INVALID_DATA', `the price ${shown}is not a finite number. Mend the line, or set \`decimal\`.`];
    case 'fields':
      return [
        'INVALID_DATA',
        `${shown}does not have as many fields as the lines before it. The file may be cut short: mend or remove the line.`,
      ];
    case 'symbol':
      return [
        'AMBIGUOUS_INPUT',
        `the symbol ${shown}follows ${quote(symbol)}, and mixed symbols have no one volatility. Choose one with \`symbol\`.`,
      ];
    case 'longLine':
      return [
        'LIMIT_EXCEEDED',
        'the line is longer than the limit of 64 KB. Give a file with one tick to a line.',
      ];
    case 'binary':
      return [
        'UNREADABLE_FILE',
        'this is binary data, not ticks. Give CSV, gzip, zip, Parquet or .bi5 files.',
      ];
    case 'disorder':
      return [
        'INVALID_DATA',
        'the time goes back by more than `maxDisorder` allows, so the ticks are out of order or files overlap. ' +
          'Sort them oldest first, give each file once, or raise `maxDisorder`.',
      ];
    case 'archive':
      return ['UNREADABLE_FILE', DAMAGED];
  }
}

export function faultAt(origin: Origin, cause: Core.Cause, line: number, found = ''): VolcastError {
  const [code, words] = wordsFor({ cause, found }, origin.symbol);
  return new VolcastError(code, `${origin.place(line)}: ${words}`);
}
