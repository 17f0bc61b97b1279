/** The words of ts/input/cells as the tables that the core takes. */
import { ASIAN_WORDS, fillerWords, monthNames } from '../cells/calendar-words.js';
import { fold } from '../cells/names.js';
import { BLANKS, CURRENCIES, MISSING, MULTIPLES } from '../cells/numbers.js';
import { ZONES } from '../cells/zones.js';
import type { Layout } from './core.js';

const characters = (first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, at) => String.fromCharCode(first + at));
const pairs = (entries: Iterable<unknown[]>): string =>
  Array.from(entries, (pair) => pair.join('=')).join('|');
const words = (list: Iterable<string>): string => `${[...list].join('=|')}=`;

/** Spaces of other widths, then the Latin letters with accents, then Cyrillic. */
const FOLDED = [...'\u00a0\u202f\u2009', ...characters(0xc0, 0x17f), ...characters(0x400, 0x45f)];
/** The signs in Latin-1, the baht, the fullwidth yen and Unicode's block of currency signs. */
const SIGNS = [...'$€¢£¤¥฿￥', ...characters(0x20a0, 0x20c0)];

export const LEXICON: Layout['lexicon'] = {
  spellings: pairs([
    ['’', "'"],
    ...ASIAN_WORDS.flatMap(([written, plain]) => written.split('|').map((word) => [word, plain])),
    ...FOLDED.map((letter) => [letter, fold(letter)]),
  ]),
  months: pairs([...monthNames()].filter(([, month]) => month > 0)),
  fillers: words(fillerWords()),
  zones: pairs(ZONES),
  missing: words(MISSING),
  blanks: BLANKS,
  units: `${words(['', '%', ...SIGNS, ...CURRENCIES.split('|')])}|${pairs(Object.entries(MULTIPLES))}`,
};
