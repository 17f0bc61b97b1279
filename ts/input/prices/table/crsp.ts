/** The conventions of CRSP's stock files, which other research databases follow. */
import { keyOf } from '../../cells/names.js';
import type { Column } from './table.js';

/** Also as the newer files name them, by day or by month, and as WRDS spells them out. */
const PRICE = /^(?:dly|mth|alt)?prc$|^priceorbidaskaverage$/;
const RETURN = /^(?:dly|mth)?retx?$|^returnswithoutdividends$/;
/** Too common a name to show the layout. */
const SPELT_RETURN = /^(?:returns|holdingperiodreturn)$/;
const IDENTIFIER = /^perm(?:no|co)$/;
const SIGNED = /^(?:bidlo|askhi|openprc)$/;

/** In a return, a letter or one of these numbers says why there is none. */
export const NO_RETURN = { letter: /^\.?[A-Z]$/, numbers: [-44, -55, -66, -77, -88, -99] };

/** Marks the columns of prices and returns, if the names are those of CRSP. */
export function markCrsp(columns: Column[]): void {
  const keys = columns.map(({ name }) => keyOf(name));
  const signs = [PRICE, RETURN, IDENTIFIER].filter((pattern) => keys.some((key) => pattern.test(key)));
  if (signs.length < 2) return;
  columns.forEach((column, at) => {
    if (SIGNED.test(keys[at])) column.crsp = 'price';
    if (PRICE.test(keys[at])) Object.assign(column, { crsp: 'price', role: 'close', owner: '' });
    if (RETURN.test(keys[at]) || SPELT_RETURN.test(keys[at]))
      Object.assign(column, { crsp: 'return', role: 'returns', owner: '' });
  });
}

/** The return with dividends, or else without. It allows for splits, which the price does not. */
export function crspReturn(columns: Column[]): Column | undefined {
  const found = columns.filter(({ crsp }) => crsp === 'return');
  return found.find(({ name }) => !/x$|without/i.test(name)) ?? found[0];
}
