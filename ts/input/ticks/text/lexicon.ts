/** The words of ts/input/cells as the tables that the core takes. */
import { ASIAN_WORDS, fillerWords, monthNames } from '../../cells/calendar-words.js';
import { fold } from '../../cells/names.js';
import { BLANKS, CURRENCIES, MISSING, MULTIPLES } from '../../cells/numbers.js';
import { ZONES } from '../../cells/zones.js';
import type { Layout } from '../core.js';

const range = (first: number, last: number): string =>
  String.fromCharCode(...new Uint16Array(last - first + 1).map((_, at) => first + at));
const pairs = (entries: Iterable<unknown[]>): string => [...entries].join('|').replaceAll(',', '=');
const words = (list: Iterable<string>): string => `${[...list].join('=|')}=`;

/** Spaces of other widths, fullwidth digits, Latin letters with accents, and Cyrillic. */
const WRITTEN = [...`\u00a0\u202f\u2009${range(0xff0d, 0xff19)}${range(0xc0, 0x17f)}${range(0x400, 0x45f)}`];
const FOLDED = fold(WRITTEN.join('|')).split('|');
/** The signs in Latin-1, the baht, the fullwidth yen and Unicode's block of currency signs. */
const SIGNS = `$€¢£¤¥฿￥${range(0x20a0, 0x20c0)}`;

export const LEXICON: Layout['lexicon'] = {
  spellings: pairs([
    ['’', "'"],
    ...ASIAN_WORDS.flatMap(([written, plain]) => written.split('|').map((word) => [word, plain])),
    ...WRITTEN.map((letter, at) => [letter, FOLDED[at]]),
  ]),
  months: pairs([...monthNames()].filter((entry) => entry[1] > 0)),
  fillers: words(fillerWords()),
  zones: pairs(ZONES),
  missing: words(MISSING),
  blanks: BLANKS,
  units: `${words(['', '%', ...SIGNS, ...CURRENCIES.split('|')])}|${pairs(Object.entries(MULTIPLES))}`,
};
