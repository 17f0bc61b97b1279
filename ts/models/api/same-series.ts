/** Whether a series is the one that a model has seen, and whether those rows have changed since. */
import { VolcastError } from '../../base/errors.js';
import { mean } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import type { Columns } from '../../series/check.js';
import { addMeasures, addSquares, type Fingerprint, tickOf, valuesOf } from '../../series/fingerprint.js';
import { formatTime } from '../../series/time.js';
import { type FittedModel, returnFactor } from './fitted.js';

/** Two values agree if they differ by under SAME, and one was revised if by over REVISED: shares of the mean |value|. */
const [SAME, REVISED] = [0.02, 0.2];
/** A block's sum was revised if it has changed by this share. */
const REVISED_SUM = 0.05;
/** This many informative rows can tell two series apart, whatever their prices. */
const ENOUGH = 3;
/** Adjusting for a dividend lowers earlier prices by less than this share. */
const LARGEST_DIVIDEND = 0.05;
/** Twice the largest ratio of a split, as ratios come in halves. Beyond it, only 100 and 1,000 are believed. */
const LARGEST_SPLIT = 101;
/** For models of release 0.1: rounding or adjusting a file changes their last return by less than this. */
const SAME_RETURN = 1e-3;
/** For the same models: a price moves by less than this factor within a few rows. */
const SAME_PRICE = 1.2;
/** The larger half of their last SIGNED_SHOCKS, if over SMALL_SHOCK, must have the returns' signs this often. */
const [SIGNED_SHOCKS, SMALL_SHOCK, SAME_SIGNS] = [250, 0.3, 0.97];
/** Fewer signs could agree by chance. */
const FEWEST_SIGNS = 12;

/** The comparison of one row or block. It is not `informative` if it hardly moved in either series. */
interface Match {
  row: number;
  informative: boolean;
  agrees: boolean;
  revised: boolean;
}

/** Compares a series with a model's fingerprint. The series' returns are in the model's units. */
class Overlap {
  private readonly values: Float64Array;
  private readonly byTime: boolean;
  private readonly tick: number;

  constructor(
    private readonly model: FittedModel,
    private readonly rows: Columns,
    /** The rows of the series that are not newer than the model. */
    private readonly shared: number,
    private readonly fingerprint: Pick<Fingerprint, 'recent' | 'times' | 'tick'>,
  ) {
    this.values = valuesOf(rows);
    this.byTime = !!(rows.time && fingerprint.times);
    this.tick = tickOf((rows.prices ?? rows.levels ?? this.values).subarray(0, shared));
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
    return (
      now + (lastPrice ? (factor * this.fingerprint.tick * fall) / lastPrice : this.fingerprint.tick / 2)
    );
  }

  /** Compares the model's last rows one by one. A row that the series has lost or gained counts as revised. */
  recent(): Match[] {
    const { recent, times = [] } = this.fingerprint;
    const { time } = this.rows;
    const usual = mean(recent.map(Math.abs));
    return recent.flatMap((seen, i): Match[] => {
      const row = this.byTime ? this.after(times[i + 1]) - 1 : this.shared - recent.length + i;
      if (row < 0 || Number.isNaN(this.values[row])) return [];
      if (this.byTime && time && (time[row] !== times[i + 1] || (row > 0 && time[row - 1] !== times[i]))) {
        const isCovered = times[i + 1] < time[time.length - 1];
        return isCovered ? [{ row, informative: false, agrees: false, revised: Math.abs(seen) > 0 }] : [];
      }
      const [gap, rounding] = [Math.abs(this.values[row] - seen), this.rounding(row)];
      const tolerance = rounding + SAME * usual;
      const informative = Math.max(Math.abs(seen), Math.abs(this.values[row])) > 2 * tolerance;
      return [{ row, informative, agrees: gap <= tolerance, revised: gap > rounding + REVISED * usual }];
    });
  }

  /** Compares the sums over those blocks that the series covers in full. */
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
      const slack = columns.includes('rv')
        ? span * this.fingerprint.tick * Number(!this.rows.returns)
        : noise;
      const revised = !agrees || differs(measure, measures[i], slack);
      const informative = Math.max(own, sum) > 2 * noise;
      return [{ row: Math.min(block[0], this.shared - 1), informative, agrees, revised }];
    });
  }

  /** The price on the model's last row over the model's own, where both are known; exactly 1 within rounding. */
  priceRatio(): number | undefined {
    const { lastPrice, lastTime } = this.model.sample;
    const price = this.rows.prices?.[this.shared - 1];
    if (!lastPrice || !price || (this.byTime && this.rows.time?.[this.shared - 1] !== lastTime))
      return undefined;
    const rounding = Math.min(this.tick + this.fingerprint.tick, SAME_RETURN * lastPrice);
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
  const isUnproven = isRescaled && shared > 1 && !overlap.recent().some(({ informative }) => informative);
  if (overlap.priceRatio() !== 1 && !(overlap.hasSignsOf(shocks) ?? !isUnproven))
    throw anotherSeries('The series does not rise and fall on the rows on which the model saw it do so.');
}

/**
 * Compares the first `shared` rows of a series with those that the model has seen. Throws if they are of another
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
  const informative = (matches: Match[]): Match[] => matches.filter((match) => match.informative);
  const evidence =
    informative(recent).length >= ENOUGH ? informative(recent) : informative([...recent, ...blocks]);
  const against = evidence.filter(({ agrees }) => !agrees).length;
  if (2 * against > evidence.length && (evidence.length >= ENOUGH || ratio !== 1 || !lastPrice))
    throw anotherSeries(
      `The series differs from the model's in ${count(against)} of ${plural(evidence.length, 'place')} compared.`,
    );

  const price = `The model's last price was ${lastPrice}, and the series has ${rows.prices?.[shared - 1]} on that row`;
  if (evidence.length === 0 && ratio !== 1) {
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
