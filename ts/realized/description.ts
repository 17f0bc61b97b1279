/** What all the sources of one run must have in common. */
import { VolcastError } from '../base/errors.js';
import { quote } from '../base/text.js';
import { keyOf } from '../input/cells/names.js';
import type { PriceKind } from '../input/ticks/feed.js';

export interface Description {
  priceKind?: PriceKind;
  symbol?: string;
}

const KIND_NAMES = { mid: 'quotes', trade: 'trades', bar: 'bars' };

/** The one kind of price of the sources, and unless they are parted `bySymbol` their one symbol. It refuses a mixture. */
export function commonDescription(
  sources: (Description & { name: string })[],
  bySymbol: boolean,
): Description {
  const kinded = sources.filter((source) => source.priceKind);
  const named = sources.filter((source) => source.symbol && !bySymbol);
  const [priceKind, symbol] = [kinded[0]?.priceKind, named[0]?.symbol];
  const other = named.find((source) => keyOf(source.symbol ?? '') !== keyOf(symbol ?? ''));
  if (other) {
    const cause = `${other.name} line 1: the symbol ${quote(other.symbol ?? '')} is not the ${quote(symbol ?? '')} of ${named[0].name}.`;
    throw new VolcastError(
      'AMBIGUOUS_INPUT',
      `${cause} Choose one with \`symbol\`, or each with \`symbol: all\`.`,
    );
  }
  const odd = kinded.find((source) => source.priceKind !== priceKind);
  if (odd?.priceKind && priceKind) {
    const cause = `${odd.name} has ${KIND_NAMES[odd.priceKind]}, and ${kinded[0].name} has ${KIND_NAMES[priceKind]}.`;
    throw new VolcastError('AMBIGUOUS_INPUT', `${cause} Give files of one kind, or name their columns.`);
  }
  return { ...(priceKind && { priceKind }), ...(symbol && { symbol }) };
}
