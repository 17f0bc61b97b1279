/**
 * The screen's fast path: rows that need no verdict. It does what `addToHistory`, `updateLevel` and `screenBar` do, with
 * `ewmaStep` written out on local numbers, and a test holds it equal to them. Every row of every fit passes here.
 */
import { HISTORY_WEIGHTS } from '../history.js';
import { type Rows, toPercent } from '../series.js';
import { isOrdinaryBar, RANGE_PER_MOVE, rangeVariance } from './bars.js';
import { JUMP } from './jumps.js';
import { LEVEL_WEIGHTS, type Memory } from './memory.js';

type Bars = [close: Float64Array, open: Float64Array, high: Float64Array, low: Float64Array];

/** The running means and sums, in the order in which `passOrdinary` lists them. */
const running = new Float64Array(10);

/** It touches no object of changing shape, since V8 would then drop the loop's optimised code at every call. */
function advance(returns: Float64Array, bars: Bars | undefined, unit: number, start: number): number {
  // The plus signs tell the compiler that these are numbers, which it can then keep in registers.
  const jump = +JUMP;
  const fast = +LEVEL_WEIGHTS.fast;
  const slow = +LEVEL_WEIGHTS.slow;
  const week = +HISTORY_WEIGHTS.week;
  const month = +HISTORY_WEIGHTS.month;
  const quarter = +HISTORY_WEIGHTS.quarter;
  let fastMove = running[0];
  let slowMove = running[1];
  let fastRange = running[2];
  let slowRange = running[3];
  let total = running[4];
  let squares = running[5];
  let largest = running[6];
  let monthAbsolute = running[7];
  let weekVariance = running[8];
  let quarterVariance = running[9];
  let row = start;
  for (; row < returns.length; row++) {
    const absolute = Math.abs(returns[row]);
    if (!(absolute > 0 && (absolute <= jump * slowMove || absolute <= jump * fastMove))) break;
    const square = absolute * absolute;
    let variance = square;
    if (bars) {
      const high = bars[2][row];
      const low = bars[3][row];
      const span = high / low - 1;
      let typical = RANGE_PER_MOVE * unit * slowMove;
      if (fastRange > typical) typical = fastRange;
      if (slowRange > typical) typical = slowRange;
      if (!(slowRange > 0 && span > 0)) break;
      if (!isOrdinaryBar(span, typical, bars[0][row], bars[1][row], high, low)) break;
      fastRange = (1 - fast) * fastRange + fast * span;
      slowRange = (1 - slow) * slowRange + slow * span;
      variance = Math.max(square, rangeVariance(span, unit));
    }
    fastMove = (1 - fast) * fastMove + fast * absolute;
    slowMove = (1 - slow) * slowMove + slow * absolute;
    total += absolute;
    squares += square;
    if (absolute > largest) largest = absolute;
    monthAbsolute = (1 - month) * monthAbsolute + month * absolute;
    weekVariance = (1 - week) * weekVariance + week * variance;
    quarterVariance = (1 - quarter) * quarterVariance + quarter * square;
  }
  running[0] = fastMove;
  running[1] = slowMove;
  running[2] = fastRange;
  running[3] = slowRange;
  running[4] = total;
  running[5] = squares;
  running[6] = largest;
  running[7] = monthAbsolute;
  running[8] = weekVariance;
  running[9] = quarterVariance;
  return row;
}

/** Takes in the rows from `start` up to the first that may need a verdict, and gives that row. */
export function passOrdinary(rows: Rows, returns: Float64Array, start: number, memory: Memory): number {
  const { move, range, history } = memory;
  const { prices, open, high, low } = rows;
  running[0] = move.fast;
  running[1] = move.slow;
  running[2] = range.fast;
  running[3] = range.slow;
  running[4] = history.absolute;
  running[5] = history.squares;
  running[6] = history.largest;
  running[7] = history.monthAbsolute;
  running[8] = history.weekVariance;
  running[9] = history.quarterVariance;
  const bars: Bars | undefined = prices && high && low && [prices, open ?? prices, high, low];
  const end = advance(returns, bars, toPercent(rows.units) / 100, start);
  move.fast = running[0];
  move.slow = running[1];
  range.fast = running[2];
  range.slow = running[3];
  history.absolute = running[4];
  history.squares = running[5];
  history.largest = running[6];
  history.monthAbsolute = running[7];
  history.weekVariance = running[8];
  history.quarterVariance = running[9];
  history.count += end - start;
  return end;
}
