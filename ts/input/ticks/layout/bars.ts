/** How long the bars of a file are. */
import { pow } from '../../../base/math.js';
import { quote } from '../../../base/text.js';
import { refusal } from '../../log.js';
import { MILLISECOND } from '../core.js';
import { microseconds, type Options } from '../options.js';
import type { Inferred } from './preview.js';

/** A symbol has longer bars than the rest of its file if missing ones would put its stamps so with less than this chance. */
const CHANCE = 1e-3;

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** In milliseconds, the longest step of which every gap between two bars is a multiple. */
function commonStep(times: number[][]): number {
  const gaps = times.flatMap((own) => own.slice(1).map((time, at) => Math.round(Math.abs(time - own[at]))));
  return gaps.filter(Number.isFinite).reduce(commonDivisor, 0);
}

function spelled(length: number): string {
  const unit = ['1d', '1h', '1m', '1s', '1ms'].find((step) => length % microseconds(step) === 0) ?? '1ms';
  return `${length / microseconds(unit)}${unit.slice(1)}`;
}

/** The times that show the length of a table's bars: those of the chosen symbol, if its bars are plainly longer. */
function tellingTimes({ table, symbol }: Inferred, times: number[], { bar, notes }: Options): number[] {
  if (!symbol?.chosen || bar) return times;
  const names = table.rows.map((row) => row[symbol.column]);
  const step = commonStep([times]);
  for (const name of symbol.name ? [symbol.name] : new Set(names)) {
    const own = times.filter((_, row) => names[row] === name);
    const length = commonStep([own]);
    if (!(length > step && pow(step / length, own.length - Number(own[0] % length !== 0)) < CHANCE)) continue;
    if (symbol.name) return own;
    const cause = `has bars of ${spelled(MILLISECOND * length)} for ${quote(name)}, and shorter ones for other symbols.`;
    throw refusal(
      'AMBIGUOUS_INPUT',
      table,
      `${cause} Give each length a file of its own, or choose one \`symbol\`.`,
    );
  }
  notes.add('All symbols of one file were taken to have bars of one length.');
  return times;
}

/** For each table, the length of its bars in microseconds. It is settled over all the tables of a symbol. */
export function settleBars(
  tables: { preview: Inferred; symbol?: string; times: number[] }[],
  options: Options,
): number[] {
  const groups = new Map<string | undefined, typeof tables>();
  const keyOf = ({ preview, symbol }: (typeof tables)[number]): string | undefined =>
    preview.symbol?.name === null ? preview.table.name : symbol;
  for (const table of tables.filter(({ preview }) => preview.priceKind === 'bar')) {
    if (!groups.has(keyOf(table))) groups.set(keyOf(table), []);
    groups.get(keyOf(table))?.push(table);
  }
  const timesOf = (own: typeof tables): number[][] =>
    own.map(({ preview, times }) => tellingTimes(preview, times, options));
  const steps = new Map([...groups].map(([key, own]) => [key, commonStep(timesOf(own))]));
  // One with too few bars to tell has those of the others, if they agree.
  const known = [...new Set(steps.values())].filter(Boolean);
  const lengths = new Map(
    [...groups].map(([key, [{ preview }]]) => [
      key,
      checkedBar(steps.get(key) || (known.length === 1 ? known[0] : 0), preview.table, options),
    ]),
  );
  return tables.map((table) => lengths.get(keyOf(table)) ?? 0);
}

function checkedBar(step: number, table: { name: string }, options: Options): number {
  const length = options.bar ? microseconds(options.bar) : MILLISECOND * step;
  if (length === 0)
    throw refusal(
      'AMBIGUOUS_INPUT',
      table,
      'has too few bars to show their length. Give it, as in `bar: 1m`.',
    );
  const shown = spelled(length);
  if (length > microseconds(options.maxGap)) {
    const cause = `has bars of ${shown}, so that every move would lie across a closure.`;
    const remedy = 'Give finer bars or a longer `maxGap`, or forecast from the bars themselves.';
    throw refusal('INVALID_DATA', table, `${cause} ${remedy}`);
  }
  if (!options.bar) options.notes.add(`The bars were taken to last ${shown}. If not, set \`bar\`.`);
  if (options.sample !== 'tick' && microseconds(options.sample) < length)
    options.notes.add(
      `The bars are longer than the sample, which distorts all measures but rv. Give \`sample: ${shown}\`.`,
    );
  return length;
}
