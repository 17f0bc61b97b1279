/** Telling a wrong close and an unadjusted split from a real crash. */
import { exp, ln } from '../../base/math.js';
import { DEVIATION_PER_ABSOLUTE } from '../history.js';
import { toPercent, type Rows } from '../series.js';
import { DAY } from '../time.js';
import { type Memory, usual } from './memory.js';

/** A return of up to this many usual moves is no jump, and needs no verdict. */
export const JUMP = 6;
/** A real jump leaves the market wild, and a false one does not. This many later rows show which. */
const AFTERMATH = 5;
const LONGEST_SPIKE = 3;

/** In standard deviations: the least size of a spike of one row and of more, and how near it must come back. */
const [SPIKE, LONG_SPIKE, COMEBACK] = [8, 15, 3.5];
/** Quotes do bounce by less than 1%. Such a spike, and any in changes, must be this many standard deviations. */
const [SMALL_MOVE, SMALL_SPIKE] = [0.01, 30];

/** New shares for an old one, with roughly how often in a year a series shows such a split unadjusted. */
const SPLITS: [ratios: number[], yearly: number][] = [
  [[2], 0.01],
  [[3, 4, 5, 10], 0.003],
  [[1.5], 0.002],
  [[2.5, 6, 7, 8, 12, 15, 20, 25, 30, 40, 50, 100, 1000], 0.0005],
  [[2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30, 40, 50, 100, 1000].map((ratio) => 1 / ratio), 0.0005],
];
/** In log price: three for two, less a good day. */
const SMALLEST_SPLIT = 0.25;
/** The move on the day of a split is within this many standard deviations. */
const SPLIT_DAY_MOVE = 4.5;
/** A month's crash is much harder to tell from a split than a day's. There a split is reported from these odds. */
const DOUBTFUL_ODDS = 0.3;
/** A jump by this factor and this many standard deviations is doubted, whatever its ratio. */
const [HUGE_FACTOR, HUGE] = [2.5, 25];
/** A smaller gap is reported, and kept, at this many of the deviations that its own bar and the next ones show. */
const QUIET_GAP = 12;
/** No market moves by this factor in one period, so no later row is needed to show that it did not. */
const IMPOSSIBLE_FACTOR = 8;
const TRADING_DAYS = 252;

type Verdict =
  | { kind: 'real' }
  /** `rows` closes are wrong. */
  | { kind: 'spike'; rows: number }
  /** `sure` if it is likelier than a real move. */
  | { kind: 'split'; ratio: number; sure: boolean }
  /** Too large to believe, at no ratio of a split. `sure` once the rows after it are calm. */
  | { kind: 'jump'; sure: boolean };

/** A jump, with all sizes as decimal log returns. */
export class Jump {
  private readonly unit: number;
  private readonly returns: Float64Array;
  /** The standard deviation of a return before it, over all the periods that it spans. */
  private readonly before: number;

  constructor(
    private readonly rows: Rows,
    private readonly row: number,
    private readonly memory: Memory,
  ) {
    this.unit = toPercent(rows.units) / 100;
    this.returns = rows.returns ?? new Float64Array();
    this.before = DEVIATION_PER_ABSOLUTE * this.unit * usual(memory.move) * Math.sqrt(memory.halted + 1);
  }

  private at(row: number): number {
    return this.unit * this.returns[row];
  }

  /** The standard deviation that the rows after `row` show, with the one before the jump counted as one of them. */
  private after(row: number): number {
    const end = Math.min(this.rows.length, row + 1 + AFTERMATH);
    let [total, count] = [this.before, 1];
    for (let later = row + 1; later < end; later++) {
      // One more false jump close by is no sign that this one is real.
      const move = DEVIATION_PER_ABSOLUTE * Math.abs(this.at(later));
      if (move > Math.abs(this.at(this.row)) && move > HUGE * this.before) continue;
      total += move;
      count++;
    }
    return Math.max(this.before, total / count);
  }

  /** The standard deviation that the row's own range shows. A weekly bar can span a split, and shows nothing. */
  private within(): number {
    const { high, low, periodsPerYear } = this.rows;
    const range = high && low && periodsPerYear > TRADING_DAYS / 2 ? high[this.row] / low[this.row] - 1 : 0;
    const usualRange = usual(this.memory.range);
    return range > 0 && usualRange > 0 ? (this.before * ln(1 + range)) / usualRange : 0;
  }

  /** Whether the close lies far outside its own bar, while the bar is still near the previous close. */
  private strays(): boolean {
    const { prices, high, low } = this.rows;
    if (!prices || !high || !low) return false;
    const move = this.at(this.row);
    const nearest = move > 0 ? high[this.row] : low[this.row];
    return high[this.row] > low[this.row] && ln(prices[this.row] / nearest) / move > 0.6;
  }

  /** The wrong closes, if the price comes straight back. */
  private spike(): number {
    const absolute = Math.abs(this.at(this.row));
    const strays = this.strays();
    if (strays && this.row + 1 === this.rows.length) return 1;
    let total = this.at(this.row);
    for (let length = 1; length <= LONGEST_SPIKE && this.row + length < this.rows.length; length++) {
      const away = total;
      total += this.at(this.row + length);
      const isSmall = absolute < SMALL_MOVE || this.rows.units === 'changes';
      const least = isSmall ? SMALL_SPIKE : length > 1 ? LONG_SPIKE : SPIKE;
      const deviation = this.after(this.row + length);
      const isBack = Math.abs(total) < Math.min(absolute / 3, COMEBACK * deviation * Math.sqrt(length + 1));
      if (isBack && (strays || Math.abs(away) > least * deviation)) return length;
    }
    return 0;
  }

  /** The likeliest split, by Bayes' rule, with returns taken as Student's t with 3 degrees of freedom. */
  private split(deviation: number): Verdict | undefined {
    const { time, intraday, periodsPerYear } = this.rows;
    // Within a day a split comes overnight, with a move of about a day's.
    const day = Math.sqrt(Math.max(1, periodsPerYear / TRADING_DAYS));
    const isOvernight = !intraday || !time || !(time[this.row] - time[this.row - 1] < DAY / 24 / day);
    const density = (move: number, scale: number): number => 1 / (scale * (1 + (move / scale) ** 2) ** 2);
    const move = this.at(this.row);
    const calm = this.before * day;
    let [found, highest]: [number | undefined, number] = [undefined, 0];
    for (const [ratios, yearly] of SPLITS) {
      for (const ratio of ratios) {
        const left = move + ln(ratio);
        const chance = (yearly / Math.min(TRADING_DAYS, periodsPerYear)) * density(left, calm);
        if (Math.abs(left) < SPLIT_DAY_MOVE * calm && chance > highest) [found, highest] = [ratio, chance];
      }
    }
    const odds = highest / density(move, deviation * day);
    const doubted = periodsPerYear > TRADING_DAYS / 2 ? 1 : DOUBTFUL_ODDS;
    // Stocks do lose a third in a day. So a 3-for-2 split needs a range or a later row to confirm it.
    const isConfirmed = found !== 1.5 || this.within() > 0 || this.row + 1 < this.rows.length;
    return isOvernight && found && odds > doubted
      ? { kind: 'split', ratio: found, sure: odds > 1 && isConfirmed }
      : undefined;
  }

  /** What the jump is, judged by the rows that there are. */
  verdict(): Verdict {
    const rows = this.spike();
    if (rows > 0) return { kind: 'spike', rows };
    // A change has no ratio, and so can be no split.
    if (this.rows.units === 'changes') return { kind: 'real' };
    const deviation = Math.max(this.after(this.row), this.within());
    const absolute = Math.abs(this.at(this.row));
    const split = absolute > SMALLEST_SPLIT && this.split(deviation);
    if (split) return split;
    if (exp(absolute) < HUGE_FACTOR || absolute < HUGE * deviation) {
      const isQuiet = absolute > SMALLEST_SPLIT && this.within() > 0 && absolute > QUIET_GAP * deviation;
      return isQuiet ? { kind: 'jump', sure: false } : { kind: 'real' };
    }
    const sure = exp(absolute) > IMPOSSIBLE_FACTOR || this.row + AFTERMATH < this.rows.length;
    return { kind: 'jump', sure };
  }
}

/** Whether later rows could still change the verdict on a jump. */
export function isUndecided(rows: Rows, row: number): boolean {
  return row + LONGEST_SPIKE + AFTERMATH >= rows.length;
}
