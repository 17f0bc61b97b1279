/** Putting rows oldest first, with one for each time and one instrument throughout. */
import { count, listNames, plural, quote } from '../../base/text.js';
import { isIntraday } from '../../series/calendar/calendar.js';
import { DAY, formatTime, HOUR, timeOfDay } from '../../series/time.js';
import { directionsOf } from './time/date-order.js';
import type { PriceFile } from './file.js';
import { type Log, refusal } from '../log.js';
import { askSymbol, labelColumns, namesIn } from './table/symbols.js';
import type { Times } from './time/times.js';
import { type Main, Skipped } from './usable.js';

export interface Sequence {
  /** Rows of the table's body. */
  rows: Uint32Array;
  /** Their times: UTC midnights of the dates as written, or UTC instants for intraday rows. */
  time?: Float64Array;
  intraday: boolean;
}

/** More times with differing values than this share, and than a handful, mean several series. */
const [MANY_REPEATS, HANDFUL] = [0.1, 3];
/** A price that moves less than this where the symbol changes is one instrument under a new name. */
const SAME_INSTRUMENT = 1.25;

export function pick(values: ArrayLike<number>, rows: Uint32Array): Float64Array {
  const picked = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

/** In UTC. A time that names no zone is taken as it is written. */
function instantsOf(rows: Uint32Array, { local, offset }: Times): Float64Array {
  const instants = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) instants[at] = local[rows[at]] - (offset[rows[at]] || 0);
  return instants;
}

/** Whether the rows are dates alone, in order and each once, as in most files. Then nothing needs settling. */
function areRisingDates(rows: Uint32Array, { local, offset }: Times): boolean {
  for (let at = 0, last = -Infinity; at < rows.length; at++) {
    const time = local[rows[at]];
    if (time <= last || !Number.isInteger(time / DAY) || offset[rows[at]]) return false;
    last = time;
  }
  return true;
}

/** Sorts `rows` in place, and returns the note that says what was done. */
function sortRows(rows: Uint32Array, times: Times): string | undefined {
  const { up, down } = directionsOf(instantsOf(rows, times));
  if (down === 0) return undefined;
  if (down > up) rows.reverse();
  if (up === 0) return 'The rows run newest first, and were reversed.';
  const instant = (row: number): number => times.local[row] - (times.offset[row] || 0);
  rows.sort((a, b) => instant(a) - instant(b) || (down > up ? b - a : a - b));
  return `The rows were out of order in ${plural(Math.min(up, down), 'place')}, and were sorted by time.`;
}

function timesFor(rows: Uint32Array, times: Times, log: Log): Omit<Sequence, 'rows'> {
  const instants = instantsOf(rows, times);
  const intraday = isIntraday(instants.filter((time, at) => time !== instants[at - 1]));
  if (intraday) {
    if (rows.some((row) => Number.isNaN(times.offset[row])))
      log.notes.push('Times that name no known zone were taken as UTC.');
    return { time: instants, intraday };
  }
  const written = pick(times.local, rows);
  // London's midnight, written in UTC, falls on the day before throughout the summer.
  const clocks = new Set(written.map(timeOfDay));
  const early = clocks.size === 2 && clocks.has(0) && clocks.has(DAY - HOUR) ? HOUR : 0;
  if (early) log.notes.push('Rows stamped 23:00 were dated on the next day, like those stamped at midnight.');
  return { time: written.map((time) => Math.floor((time + early) / DAY) * DAY), intraday };
}

/** Asks which symbol is meant if the rows have several, unless one only follows another at the same price. */
async function checkOneSymbol(
  file: PriceFile,
  { rows, time }: Sequence,
  values: Float64Array,
  log: Log,
): Promise<void> {
  const named = file.namedSymbols();
  for (const column of file.chosen ? [] : named.slice(0, 2)) {
    const labels = await file.labels(column, log);
    const names = namesIn(labels, rows);
    if (names.length < 2 || (!time && names.length > rows.length / 2)) continue;
    let changes = 0;
    const clashes = rows.some((row, at) => {
      const [id, before] = [labels.ids[row], labels.ids[rows[at - 1]]];
      if (at === 0 || id === before || id < 0 || before < 0) return false;
      const ratio = values[row] / values[rows[at - 1]];
      return (
        !time ||
        time[at] === time[at - 1] ||
        ++changes >= names.length ||
        !(ratio < SAME_INSTRUMENT && ratio > 1 / SAME_INSTRUMENT)
      );
    });
    if (clashes) throw askSymbol(labels, names, log);
    log.notes.push(
      `${quote(column.name)} changes over time (${listNames(names)}), and all were read as one series. Choose one with \`symbol\`.`,
    );
  }
}

async function refuseRepeats(
  file: PriceFile,
  { rows, time = new Float64Array(), intraday }: Sequence,
  clashes: Skipped,
  log: Log,
): Promise<never> {
  for (const column of labelColumns(file.table)) {
    const labels = await file.labels(column, log);
    let apart = 0;
    for (let at = 1; at < rows.length; at++)
      if (time[at] === time[at - 1] && labels.ids[rows[at]] !== labels.ids[rows[at - 1]]) apart++;
    if (apart >= 0.9 * clashes.count && !file.chosen) throw askSymbol(labels, namesIn(labels, rows), log);
  }
  const when = formatTime(time[rows.indexOf(clashes.first)], intraday);
  const cause = `${file.place(clashes.first)} repeats ${when} with another value, as do ${count(clashes.count - 1)} more rows.`;
  const remedy =
    'If these are several symbols, add a column that names them and choose one with `symbol`. If they are ticks, use `volcast realized`.';
  throw refusal('AMBIGUOUS_INPUT', log, `${cause} ${remedy}`);
}

/** Keeps the last row of each time. */
async function withoutRepeats(
  file: PriceFile,
  all: Sequence,
  values: Float64Array,
  log: Log,
): Promise<Sequence> {
  const { rows, time = new Float64Array() } = all;
  const [copies, clashes] = [new Skipped(), new Skipped()];
  const kept = new Uint32Array(rows.length);
  let used = 0;
  for (let at = 0; at < rows.length; at++) {
    if (time[at + 1] > time[at] || at === rows.length - 1) kept[used++] = at;
    else (values[rows[at]] === values[rows[at + 1]] ? copies : clashes).add(rows[at]);
  }
  if (used === rows.length) return all;
  if (clashes.count > Math.max(HANDFUL, MANY_REPEATS * used) || clashes.count >= used)
    await refuseRepeats(file, all, clashes, log);
  const unit = all.intraday ? 'time' : 'date';
  if (copies.count > 0)
    log.notes.push(`Dropped ${copies.describe(file, 'row', `with a repeated ${unit} and the same value`)}.`);
  if (clashes.count > 0)
    log.notes.push(
      `Dropped ${clashes.describe(file, 'row', `with a repeated ${unit} and another value`)}, keeping the last of each ${unit}.`,
    );
  const places = kept.subarray(0, used);
  return { rows: places.map((at) => rows[at]), time: pick(time, places), intraday: all.intraday };
}

export async function inSequence(
  file: PriceFile,
  { values, times }: Main,
  rows: Uint32Array,
  log: Log,
): Promise<Sequence> {
  if (!times) {
    await checkOneSymbol(file, { rows, intraday: false }, values, log);
    log.notes.push('The rows have no dates, and were taken to run oldest first.');
    return { rows, intraday: false };
  }
  if (areRisingDates(rows, times)) {
    const plain = { rows, time: pick(times.local, rows), intraday: false };
    await checkOneSymbol(file, plain, values, log);
    return plain;
  }
  const sorted = sortRows(rows, times);
  if (sorted) log.notes.push(sorted);
  const all = { rows, ...timesFor(rows, times, log) };
  await checkOneSymbol(file, all, values, log);
  return withoutRepeats(file, all, values, log);
}
