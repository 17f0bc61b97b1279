/** Telling legacy encodings apart. */
import { analyse } from 'chardet';
import { best } from '../../base/lists.js';
import { parseStamp } from '../cells/dates.js';
import { parseNumber } from '../cells/numbers.js';
import { meaningOf } from '../cells/roles.js';

/** The commonest first, which wins a tie. UTF-8 is here for a file with a few damaged bytes. */
const PAGES = [
  ...['windows-1252', 'gb18030', 'shift_jis', 'big5', 'euc-kr', 'euc-jp'],
  ...['windows-1251', 'windows-1250', 'windows-1254', 'koi8-r', 'utf-8'],
];
const SAMPLE_BYTES = 16_384;
const SAMPLE_CELLS = 200;
/** Below this, out of 100, chardet is guessing. */
const CONFIDENT = 50;

function isUnderstood(cell: string): boolean {
  if (cell.includes('\ufffd')) return false;
  const isNumber = !Number.isNaN(parseNumber(cell, '.')) || !Number.isNaN(parseNumber(cell, ','));
  return isNumber || meaningOf(cell).plain || parseStamp(cell) !== undefined;
}

/** How many cells beyond ASCII are column names, dates or numbers in a decoded text. */
function understood(decode: () => string): number {
  let text: string;
  try {
    text = decode();
  } catch {
    // This host does not have that code page.
    return -1;
  }
  const cells = text.split(/[,;\t|"\r\n]/).filter((cell) => /[^ -~]/.test(cell));
  return cells.slice(0, SAMPLE_CELLS).filter((cell) => isUnderstood(cell.trim())).length;
}

/**
 * A price file has too few letters for letter frequencies alone, so the code page under which its words
 * make sense comes first, and frequencies only settle a tie.
 */
export function inferCodePage(
  bytes: Uint8Array,
  decodeAs: (bytes: Uint8Array, page: string) => string,
): string {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const [{ name = '', confidence = 0 } = {}] = analyse(sample);
  const likely = confidence >= CONFIDENT ? name.toLowerCase() : '';
  return (
    best(PAGES, (page) => understood(() => decodeAs(sample, page)) + (page === likely ? 0.5 : 0)) ?? PAGES[0]
  );
}
