/** The fast way through a line of plain numbers, which makes no string. `parseNumber` gives the same values. */
import { NOT_PLAIN } from '../grid.js';

const [RETURN, QUOTE, MINUS, POINT, ZERO] = [13, 34, 45, 46, 48];
/** Up to this many digits, a whole number and its power of ten are exact, and so their quotient is rounded rightly. */
const EXACT_DIGITS = 15;
const LONGEST = 40;
const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** As `Grid.plainNumbers`, for the line from `start` to `end`. A line with quotes is left to the caller. */
export function scanNumbers(
  text: string,
  start: number,
  lineEnd: number,
  separator: number,
  into: Float64Array,
): boolean {
  const end = text.charCodeAt(lineEnd - 1) === RETURN ? lineEnd - 1 : lineEnd;
  let cells = 0;
  for (let at = start; at <= end; at++, cells++) {
    const first = at;
    const isNegative = text.charCodeAt(at) === MINUS;
    let whole = 0;
    let point = -1;
    let isPlain = true;
    for (at += isNegative ? 1 : 0; at < end; at++) {
      const code = text.charCodeAt(at);
      const digit = code - ZERO;
      if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
      else if (code === separator) break;
      else if (code === POINT && point < 0) point = at;
      else if (code === QUOTE) return false;
      else isPlain = false;
    }
    if (cells === into.length) return false;
    const digits = at - first - (isNegative ? 1 : 0) - (point < 0 ? 0 : 1);
    if (at === first) into[cells] = NaN;
    else if (!isPlain || digits === 0 || digits > LONGEST) into[cells] = NOT_PLAIN;
    else if (digits > EXACT_DIGITS) into[cells] = Number(text.slice(first, at));
    else into[cells] = (isNegative ? -whole : whole) / POWERS[point < 0 ? 0 : at - point - 1];
  }
  return cells === into.length;
}
