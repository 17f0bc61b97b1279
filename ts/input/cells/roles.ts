/** What a column's name says of its role. */
import { type Measure, MEASURES } from '../../series/series.js';
import { defaultName, keyOf, wordsOf } from './names.js';
import { ADJUSTED, FILLERS, INITIALS, SAMPLED_MEASURE, VOCABULARY } from './vocabulary.js';

export type Role = keyof typeof VOCABULARY | Measure | 'unknown';

export interface Meaning {
  role: Role;
  /** The rest of the name, which may say whose price it is: "vix" in "VIX.Close". */
  rest: string;
  /** Whether the name says nothing but its role. */
  plain: boolean;
  adjusted: boolean;
  /** Whether it is in a language that writes decimal commas. */
  continental: boolean;
}

/** The roles that give a series its prices, best first. */
export const PRICE_ROLES: readonly Role[] = ['adjusted', 'close', 'settlement', 'last', 'price'];
export const RANGE_ROLES = ['open', 'high', 'low'] as const;
/** Where a name has words of several roles, as "Close time" or "Price open", the earliest here wins. */
const PRECEDENCE: readonly Role[] = [
  ...(['date', 'time', 'other', 'returns', 'adjusted', 'close', ...RANGE_ROLES] as const),
  ...(['settlement', 'last', 'price', 'symbol'] as const),
];
const LONGEST_PHRASE = 3;
const EXPLAINED = 6;

let words: Map<string, { role: Role; continental: boolean }> | undefined;

function listWords(): NonNullable<typeof words> {
  const found: typeof words = new Map();
  for (const [role, [english, others]] of Object.entries(VOCABULARY) as [Role, readonly string[]][]) {
    for (const word of english.split(' ')) found.set(word, { role, continental: false });
    for (const word of others.split(' ')) found.set(word, { role, continental: word < '\u0530' });
  }
  for (const role of MEASURES) found.set(role.replace('_', ''), { role, continental: false });
  return found;
}

export function meaningOf(name: string): Meaning {
  const known = (words ??= listWords());
  const all = wordsOf(name);
  // Copied from a web page, a name may run on into its explanation.
  const title = all.length >= EXPLAINED && [2, 1].find((length) => known.has(all.slice(0, length).join('')));
  const tokens = title && /^(?:adj|close)/.test(all[0]) ? all.slice(0, title) : all;
  const adjusted = tokens.some((token) => ADJUSTED.test(token));
  const whole = known.get(tokens.join(''));
  if (whole) return { ...whole, rest: '', plain: true, adjusted };
  const measure = SAMPLED_MEASURE.exec(tokens.join(''))?.[1] as Measure | undefined;
  if (measure) return { role: measure, rest: '', plain: false, adjusted, continental: false };
  // "Open to close" is a return, and no close.
  if (/^(?:open|close)to(?:open|close)$/.test(tokens.join('')))
    return { role: 'returns', rest: '', plain: false, adjusted, continental: false };

  let found: Meaning = { role: 'unknown', rest: tokens.join(''), plain: false, adjusted, continental: false };
  let rank = PRECEDENCE.length;
  for (let length = LONGEST_PHRASE; length > 0; length--) {
    for (let start = 0; start + length <= tokens.length; start++) {
      const phrase = tokens.slice(start, start + length).join('');
      // "Adjusted" alone is the close, but not beside "open".
      const beside =
        ADJUSTED.test(phrase) &&
        tokens.some((token) => token !== phrase && known.has(token) && token.length > 2);
      const word = beside ? undefined : known.get(phrase);
      const place = word ? PRECEDENCE.indexOf(word.role) : -1;
      if (!word || place < 0 || place >= rank) continue;
      const others = [...tokens.slice(0, start), ...tokens.slice(start + length)];
      const rest = others.filter((token) => !FILLERS.test(token) && !ADJUSTED.test(token)).join('');
      [found, rank] = [{ ...word, rest, plain: rest === '', adjusted }, place];
    }
  }
  if (found.role === 'returns' && tokens.includes('index')) return { ...found, role: 'price' };
  if (tokens[0]?.startsWith('return')) return { ...found, role: 'returns' };
  if (!PRICE_ROLES.includes(found.role)) return found;
  if (name.includes('%')) return { ...found, role: 'other' };
  return adjusted ? { ...found, role: 'adjusted' } : found;
}

/** Spells out o, h, l, c and the like, if all four are there. Alone, C is as likely a symbol. */
export function spellInitials(names: string[]): string[] {
  const initials = names.map((name) => /^(?:\w+ )?([ohlctv])$/i.exec(name)?.[1].toLowerCase());
  if (!['o', 'h', 'l', 'c'].every((initial) => initials.includes(initial))) return names;
  return names.map((name, at) =>
    initials[at] ? name.slice(0, -1) + INITIALS[initials[at] as keyof typeof INITIALS] : name,
  );
}

/**
 * The columns that an option names: exactly, or else without regard to case, or else to marks too, or else by
 * an alias, or else as a part of a bar in any language, or else by number from 1.
 */
export function matchColumns<Column extends { name: string; role: Role }>(
  columns: Column[],
  given: string,
  aliasesOf: (column: Column) => string[] = () => [],
): Column[] {
  const [key, { role, plain }] = [keyOf(given), meaningOf(given)];
  const hasKey = (name: string): boolean => key !== '' && keyOf(name) === key;
  const tests: ((column: Column, index: number) => boolean)[] = [
    ({ name }) => name === given,
    ({ name }) => name.toLowerCase() === given.trim().toLowerCase(),
    ({ name }) => hasKey(name),
    (column) => aliasesOf(column).some(hasKey),
    (column) => plain && column.role === role && ['adjusted', 'close', ...RANGE_ROLES].includes(role),
    (_, index) => given === String(index + 1) || given === defaultName(index),
  ];
  for (const test of tests) {
    const found = columns.filter(test);
    if (found.length > 0) return found;
  }
  return [];
}
