/** Whether a series is the one that a model has seen, and whether those rows have changed since. */
import { VolcastError } from '../../base/errors.js';
import { mean } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import type { Columns } from '../../series/check.js';
import { addMeasures, addSquares, type Fingerprint, tickOf, valuesOf } from '../../series/fingerprint.js';
import { formatTime } from '../../series/time.js';
import { type FittedModel, returnFactor } from './fitted.js';

/** Beyond rounding, as shares of the mean absolute value: two values agree within the first; past the second, one was revised. */
const [SAME, REVISED] = [0.02, 0.2];
/** A block's sum was revised if it has changed by this share. */
const REVISED_SUM = 0.05;
/** This many rows that moved can tell two series apart, whatever their prices. */
const ENOUGH = 3;
/** Adjusting for a dividend lowers earlier prices by less than this share. */
const LARGEST_DIVIDEND = 0.05;
/** In half shares. Past it, prices are rescaled only by 100 or 1,000. */
const LARGEST_SPLIT = 101;
/** For a model that keeps one return: it moves by less than this when a file is rounded or adjusted. */
const SAME_RETURN = 1e-3;
/** Nor does its price move by this factor within a few rows. */
const SAME_PRICE = 1.2;
/** Its last shocks have the signs of its returns, unless these are small: of the larger half, at least this share. */
const [SIGNED_SHOCKS, SMALL_SHOCK, SAME_SIGNS] = [250, 0.3, 0.97];
/** Fewer signs could agree by chance. */
const FEWEST_SIGNS = 12;

/** What a row, or a block of them, says. One that hardly moved in either series says nothing. */
interface Match {
  row: number;
  telling: boolean;
  agrees: boolean;
  revised: boolean;
}

/** A series beside a model. Its returns are in the model's units. */
class Overlap {
  private readonly values: Float64Array;
  private readonly byTime: boolean;
  private readonly tick: number;

  constructor(
    private readonly model: FittedModel,
    private readonly rows: Columns,
    /** The rows of the series that are not newer than the model. */
    private readonly shared: number,
    private readonly print: Pick<Fingerprint, 'recent' | 'times' | 'tick'>,
  ) {
    this.values = valuesOf(rows);
    this.byTime = !!(rows.time && print.times);
    this.tick = tickOf((rows.prices ?? this.values).subarray(0, shared));
  }

  /** The first row after `time`. */
  private after(time: number): number {
    let [low, high] = [0, this.shared];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.rows.time?.[middle] ?? NaN) <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The most by which rounding in both files can move a row's value. */
  private rounding(row: number): number {
    const { prices } = this.rows;
    const { lastPrice } = this.model.sample;
    const factor = returnFactor(this.model);
    const now = prices ? (factor * this.tick) / prices[row] : this.tick / 2;
    const fall = prices ? prices[this.shared - 1] / prices[row] : 1;
    return now + (lastPrice ? (factor * this.print.tick * fall) / lastPrice : this.print.tick / 2);
  }

  /** The model's last rows, where the series has the same period. One that it has lost or gained is a revision. */
  recent(): Match[] {
    const { recent, times = [] } = this.print;
    const { time } = this.rows;
    const usual = mean(recent.map(Math.abs));
    return recent.flatMap((seen, i): Match[] => {
      const row = this.byTime ? this.after(times[i + 1]) - 1 : this.shared - recent.length + i;
      if (row < 0 || Number.isNaN(this.values[row])) return [];
      if (this.byTime && time && (time[row] !== times[i + 1] || (row > 0 && time[row - 1] !== times[i]))) {
        const isCovered = times[i + 1] < time[time.length - 1];
        return isCovered ? [{ row, telling: false, agrees: false, revised: Math.abs(seen) > 0 }] : [];
      }
      const [gap, rounding] = [Math.abs(this.values[row] - seen), this.rounding(row)];
      const tolerance = rounding + SAME * usual;
      const telling = Math.max(Math.abs(seen), Math.abs(this.values[row])) > 2 * tolerance;
      return [{ row, telling, agrees: gap <= tolerance, revised: gap > rounding + REVISED * usual }];
    });
  }

  /** The blocks that the series holds whole. */
  blocks({ squares, measures, span, ends, start = NaN }: Fingerprint): Match[] {
    const { time } = this.rows;
    const { columns, rows: seen } = this.model.sample;
    return squares.flatMap((sum, i): Match[] => {
      const [from, to] = [ends?.[i - 1] ?? start, ends?.[i] ?? NaN];
      if (this.byTime && time && !(time[0] <= from && time[time.length - 1] >= to)) return [];
      const block: [number, number] = this.byTime
        ? [this.after(from), this.after(to)]
        : [1 + i * span, Math.min(seen, 1 + (i + 1) * span)];
      if (!this.byTime && this.shared !== seen) return [];
      const [own, measure] = [addSquares(this.rows, ...block), addMeasures(this.rows, columns, ...block)];
      const rounding = this.rounding(Math.max(0, block[1] - 1));
      const noise = rounding * (2 * Math.sqrt(Math.max(own, sum)) + span * rounding);
      const differs = (a: number, b: number, slack: number): boolean =>
        Math.abs(a - b) > slack + REVISED_SUM * Math.max(a, b);
      const agrees = !differs(own, sum, noise);
      const slack = columns.includes('rv') ? span * this.print.tick * Number(!this.rows.returns) : noise;
      const revised = !agrees || differs(measure, measures[i], slack);
      const telling = Math.max(own, sum) > 2 * noise;
      return [{ row: Math.min(block[0], this.shared - 1), telling, agrees, revised }];
    });
  }

  /** The price on the model's last row over the model's own, where both are known; exactly 1 within rounding. */
  priceRatio(): number | undefined {
    const { lastPrice, lastTime } = this.model.sample;
    const price = this.rows.prices?.[this.shared - 1];
    if (!lastPrice || !price || (this.byTime && this.rows.time?.[this.shared - 1] !== lastTime))
      return undefined;
    const rounding = Math.min(this.tick + this.print.tick, SAME_RETURN * lastPrice);
    return Math.abs(price - lastPrice) <= rounding + 1e-6 * lastPrice ? 1 : price / lastPrice;
  }

  /** Whether the series' last returns have the signs of `shocks`; nothing if too few are large enough to tell. */
  hasSignsOf(shocks: number[]): boolean | undefined {
    const pairs = shocks
      .slice(-SIGNED_SHOCKS)
      .map((shock, i, { length }) => [shock, this.values[this.shared - length + i]])
      .filter(([, value]) => Number.isFinite(value))
      .sort((a, b) => Math.abs(b[0]) - Math.abs(a[0]));
    const larger = pairs.slice(0, pairs.length >> 1).filter(([shock]) => Math.abs(shock) > SMALL_SHOCK);
    if (larger.length < FEWEST_SIGNS) return undefined;
    return larger.filter(([shock, value]) => shock * value > 0).length >= SAME_SIGNS * larger.length;
  }
}

export function anotherSeries(cause: string): VolcastError {
  return new VolcastError('INVALID_DATA', `${cause} Check that it is the same series, or refit.`);
}

/** A model of release 0.1 keeps its last return and price, and no fingerprint. */
function checkLastRow(model: FittedModel, rows: Columns, shared: number, shocks: number[]): void {
  const { lastReturn, lastPrice, lastTime } = model.sample;
  if (lastReturn === undefined) return;
  if (rows.time && lastTime !== undefined && rows.time[shared - 1] !== lastTime) {
    const ratio = (rows.prices?.[shared - 1] ?? NaN) / (lastPrice ?? NaN);
    if (!(Math.max(ratio, 1 / ratio) > SAME_PRICE)) return;
    throw anotherSeries(
      `The series lacks the model's last row, and is far from its last price, ${lastPrice}.`,
    );
  }
  const tick = lastPrice === undefined ? 0 : tickOf([lastPrice]);
  const overlap = new Overlap(model, rows, shared, { recent: [lastReturn], tick: Math.min(tick, 0.01) });
  const seen = rows.returns?.[shared - 1] ?? NaN;
  const isRescaled = (overlap.priceRatio() ?? 1) !== 1;
  const isNear = isRescaled
    ? overlap.recent().every(({ agrees }) => agrees)
    : !(Math.abs(seen - lastReturn) > SAME_RETURN * (rows.prices ? returnFactor(model) : 1));
  if (!isNear)
    throw anotherSeries(`The model's last return was ${lastReturn}, but the series has ${seen} on that row.`);
  const isUnproven = isRescaled && shared > 1 && !overlap.recent().some(({ telling }) => telling);
  if (overlap.priceRatio() !== 1 && !(overlap.hasSignsOf(shocks) ?? !isUnproven))
    throw anotherSeries('The series does not rise and fall on the rows on which the model saw it do so.');
}

/**
 * Holds the first `shared` rows of a series against those that the model has seen. Throws if they are of another
 * series, and gives a warning if they have changed. `shocks` serve a model that has no fingerprint.
 */
export function checkSameSeries(
  model: FittedModel,
  rows: Columns,
  shared: number,
  shocks: () => number[],
): Warning | undefined {
  const { fingerprint, intraday, lastPrice } = model.sample;
  if (!fingerprint) return void checkLastRow(model, rows, shared, shocks());
  const overlap = new Overlap(model, rows, shared, fingerprint);
  const [recent, blocks] = [overlap.recent(), overlap.blocks(fingerprint)];
  const ratio = overlap.priceRatio() ?? 1;
  const telling = (matches: Match[]): Match[] => matches.filter((match) => match.telling);
  const witnesses = telling(recent).length >= ENOUGH ? telling(recent) : telling([...recent, ...blocks]);
  const against = witnesses.filter(({ agrees }) => !agrees).length;
  if (2 * against > witnesses.length && (witnesses.length >= ENOUGH || ratio !== 1 || !lastPrice))
    throw anotherSeries(
      `The series differs from the model's in ${count(against)} of ${plural(witnesses.length, 'place')} compared.`,
    );

  const price = `The model's last price was ${lastPrice}, and the series has ${rows.prices?.[shared - 1]} on that row`;
  if (witnesses.length === 0 && ratio !== 1) {
    const whole = Math.max(ratio, 1 / ratio) * 2;
    // Among large numbers, some whole one is always near.
    const nearest = whole < LARGEST_SPLIT ? Math.round(whole) : whole < 1000 ? 200 : 2000;
    const isSplit = Math.abs(whole - nearest) < SAME_RETURN * whole;
    if (!isSplit && !(ratio < 1 && ratio > 1 - LARGEST_DIVIDEND && shared === 1))
      throw anotherSeries(`${price}, with no earlier move to show that it was only rescaled.`);
    if (!isSplit) return warningOf('REVISED_HISTORY', `${price}. Give more of its earlier rows, or refit.`);
  }

  const [one, block] = [recent, blocks].map((matches) => matches.find(({ revised }) => revised));
  const row = (one ?? block)?.row;
  if (row === undefined) return undefined;
  const time = rows.time && formatTime(rows.time[row], intraday);
  const where = `${one ? 'at' : 'soon after'} ${time ?? `row ${count(row + 1)}`}`;
  const message = `Rows that the model took in have changed since, ${where}. It still holds the old values: refit.`;
  return warningOf('REVISED_HISTORY', message, time);
}
