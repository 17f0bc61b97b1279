/** The `from` and `to` options. */
import { VolcastError } from '../../base/errors.js';
import { quote } from '../../base/text.js';
import { DAY } from '../../series/time.js';
import { type DateOrder, daysOf, parseStamp } from '../cells/dates.js';

/** The times that a bound names: one instant, or a whole day, month, quarter or year. */
interface Bound {
  first: number;
  last: number;
  /** Whether it states a zone. If not, it is compared with times as the file writes them. */
  zoned: boolean;
}

export interface Span {
  includes(local: number, offset: number): boolean;
  /** As "from 2020-01-01 to 2020-06-30"; '' for the whole file. */
  text: string;
}

function boundOf(option: string, text: string, stated: DateOrder | undefined): Bound {
  const isYear = /^\d{4}$/.test(text);
  const stamp = parseStamp(isYear ? `${text}-01` : text.trim());
  const days = new Set(daysOf(stamp, stated && stamp?.orders.includes(stated) ? [stated] : undefined));
  if (!stamp || days.size !== 1) {
    const cause = days.size > 1 ? 'could be more than one date' : 'is not a date';
    throw new VolcastError(
      'INVALID_OPTION',
      `\`${option}\` ${quote(text)} ${cause}. Write it as YYYY-MM-DD.`,
    );
  }
  const [day] = days;
  const first = day + stamp.clock - (stamp.offset || 0);
  const months = isYear ? 12 : stamp.months;
  const next = months ? new Date(day).setUTCMonth(new Date(day).getUTCMonth() + months) : first + DAY;
  return {
    first,
    last: text.includes(':') || stamp.clock > 0 ? first : next - 1,
    zoned: !Number.isNaN(stamp.offset),
  };
}

/** Both ends are included. */
export function spanOf({ from, to, dateOrder }: { from?: string; to?: string; dateOrder?: DateOrder }): Span {
  const start = from === undefined ? undefined : boundOf('from', from, dateOrder);
  const end = to === undefined ? undefined : boundOf('to', to, dateOrder);
  if (start && end && start.first > end.last)
    throw new VolcastError('INVALID_OPTION', `\`from\` ${from} is later than \`to\` ${to}. Swap them.`);
  return {
    includes: (local, offset) =>
      !(start && local - ((start.zoned && offset) || 0) < start.first) &&
      !(end && local - ((end.zoned && offset) || 0) > end.last),
    text: [from && `from ${from}`, to && `to ${to}`].filter(Boolean).join(' '),
  };
}
