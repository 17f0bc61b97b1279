/** The fast way through a line of plain numbers, which makes no string of a cell. `parseNumber` gives the same values. */
import { NOT_PLAIN } from '../grid.js';

const [RETURN, QUOTE, MINUS, POINT, ZERO] = [13, 34, 45, 46, 48];
/** Up to this many digits, a whole number and its power of ten are exact, and so their quotient is rounded rightly. */
const EXACT_DIGITS = 15;
const LONGEST = 40;
const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const MOST_BYTES_IN_CHARACTER = 3;

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** A separator stands at `end`, which spares the loops a test. */
function scan(bytes: Uint8Array, end: number, separator: number, into: Float64Array): boolean {
  let cells = 0;
  for (let at = 0; at <= end; at++, cells++) {
    if (cells === into.length) return false;
    const first = at;
    const sign = bytes[at] === MINUS ? 1 : 0;
    let whole = 0;
    let decimals = 0;
    let digit = bytes[(at += sign)] - ZERO;
    for (; digit >>> 0 <= 9; digit = bytes[++at] - ZERO) whole = 10 * whole + digit;
    let digits = at - first - sign;
    if (digit === POINT - ZERO) {
      const start = ++at;
      for (digit = bytes[at] - ZERO; digit >>> 0 <= 9; digit = bytes[++at] - ZERO) whole = 10 * whole + digit;
      digits += decimals = at - start;
    }
    if (bytes[at] !== separator) {
      for (; bytes[at] !== separator; at++) if (bytes[at] === QUOTE) return false;
      into[cells] = NOT_PLAIN;
    } else if (digits === 0 || digits > LONGEST) into[cells] = at === first ? NaN : NOT_PLAIN;
    else if (digits > EXACT_DIGITS) into[cells] = Number(decoder.decode(bytes.subarray(first, at)));
    else into[cells] = (sign ? -whole : whole) / POWERS[decimals];
  }
  return cells === into.length;
}

/** Returns a function like `Grid.plainNumbers`, for the text of a line. A line with quotes is left to the caller. */
export function numberScanner(separator: string): (line: string, into: Float64Array) => boolean {
  // Bytes are read several times as fast as the characters of a string.
  let bytes = new Uint8Array();
  const mark = separator.charCodeAt(0);
  return (line, into) => {
    if (bytes.length <= MOST_BYTES_IN_CHARACTER * line.length)
      bytes = new Uint8Array(2 * MOST_BYTES_IN_CHARACTER * (line.length + 1));
    const { written } = encoder.encodeInto(line, bytes);
    const end = written > 0 && bytes[written - 1] === RETURN ? written - 1 : written;
    bytes[end] = mark;
    return scan(bytes, end, mark, into);
  };
}
