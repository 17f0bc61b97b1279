/** What `realized` read, and its signature table, as text. */
import { count, listNames, plural } from '../../base/text.js';
import type { Realized } from '../../realized/rows.js';
import { figure, percent, tableOf, type TitledTable, tableText } from './format.js';

export type Signature = NonNullable<Realized['signature']>;

export const TICK_NOUNS = { mid: 'quote', trade: 'trade', bar: 'bar' };
const USUAL_SAMPLE = '5m';

export function ticksText({
  input,
  periods,
  symbols,
}: Pick<Realized, 'input' | 'periods' | 'symbols'>): string {
  const { ticks, priceKind, first, last, skipped } = input;
  const symbol = symbols ? plural(symbols.length, 'symbol') : input.symbol;
  const what = symbols
    ? listNames(symbols.map((own) => own.symbol))
    : `first ${first.price}, last ${last.price}`;
  return [
    `Read ${plural(ticks, TICK_NOUNS[priceKind])}${symbol ? ` of ${symbol}` : ''}, ${first.time} to ${last.time}`,
    `  ${what}; ${count(skipped)} left out; ${plural(periods.length, symbols ? 'row' : 'period')}`,
  ].join('\n');
}

export const SIGNATURE_ADVICE =
  'Noise bends rv at short steps. Choose the shortest step from which the ratio stays level.';

export function signatureTable(signature: Signature): TitledTable {
  const usual = signature.find(({ sample }) => sample === USUAL_SAMPLE) ?? signature[signature.length - 1];
  const table = tableOf(signature, [
    ['Sample', ({ sample }) => sample],
    ['rv', ({ rv }) => figure(rv)],
    ['Volatility', ({ rv }) => percent(Math.sqrt(rv))],
    [`Ratio to ${usual.sample}`, ({ rv }) => figure(rv / usual.rv, 3)],
  ]);
  return { title: 'Volatility signature: the mean of a period, at each sampling step', ...table };
}

export function signatureText(signature: Signature): string {
  return `${tableText(signatureTable(signature))}\n${SIGNATURE_ADVICE}`;
}
