/** The options that override what is inferred from a file of prices or ticks. */
import * as v from 'valibot';
import { type Checked, oneOf, text } from '../base/options.js';
import { DATE_ORDERS } from './cells/dates.js';

/** As `symbol`, and only in lower case: `ALL` is a ticker. */
export const EVERY_SYMBOL = 'all';

export const DIALECT_OPTIONS = {
  dateOrder: v.optional(oneOf(DATE_ORDERS)),
  decimal: v.optional(oneOf(['.', ','])),
  encoding: v.optional(text),
  /** The instrument to read, where a file has several. For prices, also a sheet or an archive member. */
  symbol: v.optional(text),
};

export type Dialect = Checked<typeof DIALECT_OPTIONS>;
