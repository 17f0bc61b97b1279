/** What `realized` read, and its signature table, as text. */
import { count, plural } from '../../base/text.js';
import type { Realized } from '../../realized/rows.js';
import { figure, percent, type TitledTable, titledText } from './format.js';

export const TICK_NOUNS = { mid: 'quote', trade: 'trade', bar: 'bar' };
const USUAL_SAMPLE = '5m';

export function ticksText({ input, periods }: Pick<Realized, 'input' | 'periods'>): string {
  const { ticks, priceKind, symbol, first, last, skipped } = input;
  return [
    `Read ${plural(ticks, TICK_NOUNS[priceKind])}${symbol ? ` of ${symbol}` : ''}, ${first.time} to ${last.time}`,
    `  first ${first.price}, last ${last.price}; ${count(skipped)} left out; ${plural(periods.length, 'period')}`,
  ].join('\n');
}

export const SIGNATURE_ADVICE =
  'Noise bends rv at short steps. Choose the shortest step from which the ratio stays level.';

export function signatureTable(signature: NonNullable<Realized['signature']>): TitledTable {
  const usual = signature.find(({ sample }) => sample === USUAL_SAMPLE) ?? signature[signature.length - 1];
  const rows = signature.map(({ sample, rv }) => [
    sample,
    figure(rv),
    percent(Math.sqrt(rv)),
    figure(rv / usual.rv, 3),
  ]);
  const header = ['Sample', 'rv', 'Volatility', `Ratio to ${usual.sample}`];
  return { title: 'Volatility signature: the mean of a period, at each sampling step', header, rows };
}

export function signatureText(signature: NonNullable<Realized['signature']>): string {
  return `${titledText(signatureTable(signature))}\n${SIGNATURE_ADVICE}`;
}
