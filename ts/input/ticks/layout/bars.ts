/** How long the bars of a file are. */
import { refusal } from '../../log.js';
import { MILLISECOND } from '../core.js';
import { microseconds, type Options } from '../options.js';

const commonDivisor = (a: number, b: number): number => (b === 0 ? a : commonDivisor(b, a % b));

/** The length of a bar in microseconds: the longest step of which every gap between two bars is a multiple. */
export function settleBar(times: number[][], table: { name: string }, options: Options): number {
  const gaps = times.flatMap((own) => own.slice(1).map((time, at) => Math.round(Math.abs(time - own[at]))));
  const length = options.bar
    ? microseconds(options.bar)
    : MILLISECOND * gaps.filter(Number.isFinite).reduce(commonDivisor, 0);
  if (length === 0)
    throw refusal(
      'AMBIGUOUS_INPUT',
      table,
      'has too few bars to show their length. Give it, as in `bar: 1m`.',
    );
  const unit = ['1d', '1h', '1m', '1s', '1ms'].find((step) => length % microseconds(step) === 0) ?? '1ms';
  const shown = `${length / microseconds(unit)}${unit.slice(1)}`;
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
