/**
 * The one place that finds stale stretches, bad bars, spikes and splits. It goes through the rows in order, so a file,
 * an update and a backtest get the same verdicts. Only a jump, a wild `rv` or a run of unchanged rows waits for
 * later ones.
 */
import { exp, ln } from '../../base/math.js';
import { addToHistory, allowForStillness } from '../history.js';
import { type ColumnName, type Rows, toPercent } from '../series.js';
import { type Repairs, screenBar } from './bars.js';
import { type Finding, tallied } from './findings.js';
import { isUndecided, JUMP, Jump } from './jumps.js';
import { copyOf, initialMemory, type Memory, updateLevel, usual } from './memory.js';
import { DOUBTFUL_RV, screenMeasures } from './measures.js';
import { passOrdinary } from './ordinary.js';
import { endOfRun, isUnchanged } from './stale.js';

/** The move that ends a halt spans many periods. Where they explain it, it counts as at most this many usual moves. */
const REOPENING = 10;

export interface Screening {
  /** The same rows, with wrong cells replaced. */
  rows: Rows;
  /** The stretches that are no periods of trading, in order. */
  leftOut: [start: number, end: number][];
  /** Rows at which the price changed its scale, each with the factor that brings earlier prices into the new one. */
  rescalings: [row: number, factor: number][];
  findings: Finding[];
  /** After the last row. */
  memory: Memory;
  /** Where later rows could still change a verdict: the first such row, and the memory before it. */
  undecided?: { row: number; memory: Memory };
}

class Screen implements Repairs {
  readonly result: Screening;
  private readonly memory: Memory;
  private readonly offset: number;
  /** A decimal return is multiplied by this to be in the rows' units. */
  private readonly factor: number;
  private readonly hasCells: boolean;

  constructor(
    private readonly rows: Rows,
    before: Memory,
  ) {
    this.memory = copyOf(before);
    this.offset = before.rows;
    this.factor = 100 / toPercent(rows.units);
    this.hasCells = !!(rows.rv ?? rows.high);
    this.result = { rows, leftOut: [], rescalings: [], findings: [], memory: this.memory };
  }

  set(name: ColumnName, row: number, value: number): void {
    const { result, rows } = this;
    if (result.rows[name] === rows[name]) result.rows = { ...result.rows, [name]: rows[name]?.slice() };
    (result.rows[name] as Float64Array)[row] = value;
  }

  report(kind: Finding['kind'], row: number, details: Partial<Finding>): void {
    const { time } = this.rows;
    const kept = !this.memory.mends && { kept: true };
    this.note({ kind, row: this.offset + row, ...(time && { time: time[row] }), ...kept, ...details });
  }

  private note(finding: Finding): void {
    this.result.findings.push(finding);
    this.memory.found = tallied(this.memory.found, finding);
  }

  private wait(row: number): void {
    this.result.undecided ??= { row, memory: { ...copyOf(this.memory), rows: this.offset + row } };
  }

  /** Takes in a row of trading, whose return is `change`; NaN if it has none. */
  private accept(row: number, change: number): void {
    const { rows, memory } = this;
    let absolute = Math.abs(change);
    let within = 0;
    if (this.hasCells) {
      const ranged = screenBar(rows, row, change, memory, this);
      const rv = screenMeasures(rows, row, change, ranged, memory, this);
      if (!rows.rv && change !== 0)
        memory.unmeasured = ranged > 0 || memory.range.slow === 0 ? 0 : memory.unmeasured + 1;
      within = Math.max(ranged, rv);
      if (!rows.returns && rv > 0) absolute = Math.sqrt(rv);
    }
    if (absolute >= 0) addToHistory(memory.history, absolute, within);
    if (absolute === 0) allowForStillness(memory.history, memory.move.fast);
    if (absolute > 0 && rows.returns) updateLevel(memory.move, absolute);
  }

  /** Takes in a row with `change` in place of its return. The difference counts as a rescaling of the price. */
  private acceptAs(row: number, change: number): void {
    const lost = (this.rows.returns?.[row] ?? NaN) - change;
    this.set('returns', row, change);
    this.result.rescalings.push([row, exp(lost / this.factor)]);
    this.accept(row, change);
  }

  /** A run of unchanged rows. Gives the row after it. */
  private run(start: number): number {
    const { rows, memory } = this;
    const end = endOfRun(rows, start);
    if (memory.halted === 0 && end - start < memory.shortestHalt) {
      if (end === rows.length) this.wait(start);
      for (let row = start; row < end; row++) this.accept(row, rows.returns ? 0 : NaN);
      return end;
    }
    const kind = memory.history.count === 0 && this.offset + start <= memory.halted + 1 ? 'start' : 'halt';
    const begun = memory.halted > 0 ? memory.found[kind]?.latest : undefined;
    memory.halted += end - start;
    if (begun) this.note({ ...begun, length: memory.halted });
    else this.report(kind, start, { length: memory.halted });
    this.result.leftOut.push([start, end]);
    return end;
  }

  /** Takes in a real move. It is capped if it ends a halt that explains it, or a start whose price was filled in. */
  private reopen(row: number, change: number): void {
    const { halted, move, history } = this.memory;
    const most = REOPENING * usual(move);
    const isExplained = history.count === 0 || Math.abs(change) < most * Math.sqrt(halted + 1);
    if (halted > 0 && isExplained) this.acceptAs(row, Math.sign(change) * Math.min(most, Math.abs(change)));
    else this.accept(row, change);
  }

  /** A return far beyond the usual. Gives the row after all that it explains. */
  private jump(row: number, returns: Float64Array): number {
    const { rows, memory, factor } = this;
    if (isUndecided(rows, row)) this.wait(row);
    const verdict = new Jump(rows, row, memory).verdict();
    const [change, price] = [returns[row], rows.prices?.[row]];
    const before = price && (rows.prices?.[row - 1] ?? price * exp(-change / factor));
    const seen = before ? { value: price, against: before } : { column: 'returns' as const, value: change };
    if (verdict.kind === 'spike') {
      const end = row + verdict.rows;
      const kept = this.offset + row < memory.fitted && this.offset + end >= memory.fitted;
      this.report('spike', row, { ...seen, length: verdict.rows, ...(kept && { kept }) });
      this.result.leftOut.push([row, end]);
      if (end === rows.length) return end;
      const spanned = returns.subarray(row, end + 1).reduce((total, value) => total + value);
      this.set('returns', end, spanned);
      this.accept(end, spanned);
      return end + 1;
    }
    if (verdict.kind === 'split' && verdict.sure) {
      this.report('split', row, { ...seen, ratio: verdict.ratio });
      this.acceptAs(row, change + factor * ln(verdict.ratio));
    } else if (verdict.kind === 'jump' && verdict.sure) {
      this.report('jump', row, seen);
      this.acceptAs(row, 0);
    } else {
      if (verdict.kind === 'split') this.report('split', row, { ...seen, ratio: verdict.ratio, kept: true });
      if (verdict.kind === 'jump') this.report('jump', row, { ...seen, kept: true });
      this.reopen(row, change);
    }
    return row + 1;
  }

  walk(): Screening {
    const { rows, memory } = this;
    const { length, returns, rv } = rows;
    for (let row = 0; row < length;) {
      if (returns && !rv && memory.halted + memory.unmeasured === 0)
        row = passOrdinary(rows, returns, row, memory);
      if (row === length) break;
      const change = returns ? returns[row] : NaN;
      if (isUnchanged(rows, row)) {
        row = this.run(row);
        continue;
      }
      if (rv && row + 1 === length && rv[row] > DOUBTFUL_RV * usual(memory.rv)) this.wait(row);
      const limit = JUMP * usual(memory.move);
      if (returns && Math.abs(change) > limit && limit > 0) row = this.jump(row, returns);
      else this.accept(row++, change);
      memory.halted = 0;
    }
    memory.rows += length;
    return memory.mends ? this.result : { ...this.result, rows, leftOut: [], rescalings: [] };
  }
}

/** Screens rows that follow those of `memory`, or else a sample from its start. Neither argument is changed. */
export function screen(rows: Rows, memory: Memory = initialMemory(rows)): Screening {
  return new Screen(rows, memory).walk();
}
