/** Numbers as people and spreadsheets write them. */

export type DecimalMark = '.' | ',';

/** No number with its marks is longer. Checking first keeps the patterns off long text. */
const LONGEST = 80;
const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
/** Currencies in letters. A sign such as € needs no entry. */
export const CURRENCIES =
  'USD|EUR|GBP|GBX|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|TWD|KRW|INR|SEK|NOK|DKK|PLN|CZK|HUF|RUB|TRY|BRL|MXN|ZAR|' +
  'Rs.|Rs|Rp|Fr.|kr.|kr|zł|Kč|Ft|TL|руб.|руб|円|元|원';
const CURRENCY = `(?:[A-Z]{0,3}\\p{Sc}|${CURRENCIES.replaceAll('.', '\\.')})`;
const DECORATED = `^([+-]?) ?(?:${CURRENCY} ?|(%))?([+-]?)([\\d.,][\\d.,' ]*?)([eE][+-]?\\d+)? ?([KMB]?) ?(?:${CURRENCY}|(%))?(-?)$`;
let decorated: RegExp | undefined;
export const MULTIPLES: Record<string, string> = { K: 'e3', M: 'e6', B: 'e9' };

/** The whole part, with one kind of mark, then the fraction. Commas may group in the Indian way, as 12,34,567. */
const DIGITS: Record<DecimalMark, RegExp> = {
  '.': /^(\d*|[1-9]\d{0,2}(?:(?:,\d{3})+|(?:'\d{3})+|(?: \d{3})+)|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  ',': /^(\d*|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:'\d{3})+|(?: \d{3})+))(?:,(\d*))?$/,
};

/** Each of `starts` with each of `ends`, which are parted by bars. */
const join = (starts: string[], ends: string): string[] =>
  starts.flatMap((start) => ends.split('|').map((end) => start + end));

/** A cell of nothing but these has no value. */
export const BLANKS = '-–—−.?*_/\\ ';
/** Words for no value, in lower case. */
export const MISSING = new Set([
  ...'nan|null|none|\\n|nat|<na>|nil|undefined|missing|no data|not available|closed|s/d|н/д'.split('|'),
  ...['|/|.| ', 'a|d|c|v', '|.'].reduce(join, ['n']),
  ...join(['ka', 'k.a', 'k a', 'k. a'], '|.'),
  ...join(['', 'bank ', 'market '], 'holiday'),
  ...join(['', '+', '-'], 'inf|infinity|∞'),
]);

/** Whether a cell is empty, or holds one of the usual marks for no value: `NA`, `null`, `.`, `ND`, `#N/A`… */
export function isMissing(text: string): boolean {
  if (text.length > LONGEST) return false;
  let blanks = 0;
  while (blanks < text.length && BLANKS.includes(text[blanks])) blanks++;
  return blanks === text.length || text[0] === '#' || MISSING.has(text.toLowerCase());
}

/** The digits and marks of a number, apart from its sign, exponent, currency and the like. */
function splitNumber(text: string): { sign: string; digits: string; exponent: string } | undefined {
  // Turning dates away first spares most files the cost of compiling the long pattern.
  if (text.length > LONGEST || !/[\d０-９]/.test(text) || /\d[-/:]\d/.test(text)) return undefined;
  const plain = text
    .normalize('NFKC')
    .replace(/[\u200b-\u200f\ufeff]|^'|^="|"$/g, '')
    .replace(/[−–]/g, '-')
    .replaceAll('’', "'")
    .replace(/^\((.*)\)$/, '-$1')
    .trim();
  const parts = (decorated ??= new RegExp(DECORATED, 'u')).exec(plain);
  if (!parts) return undefined;
  const [, before, , after, digits, exponent = '', multiple, , trailing] = parts;
  const sign = before + after + trailing;
  if (sign.length > 1 || (exponent && multiple)) return undefined;
  return { sign, digits, exponent: MULTIPLES[multiple] ?? exponent };
}

/**
 * The value of a trimmed cell, or NaN. Thousands marks must stand where they belong. Currency and percent
 * signs are dropped, so `0.5%` is 0.5, and `(3)` is −3.
 *
 * @example
 * parseNumber('1.234,5 €', ','); // 1234.5
 */
export function parseNumber(text: string, decimal: DecimalMark = '.'): number {
  if (text.length > LONGEST) return NaN;
  let value: number;
  if (decimal === '.' && PLAIN.test(text)) value = Number(text);
  else if (decimal === ',' && /^-?\d+(?:,\d+)?$/.test(text)) value = Number(text.replace(',', '.'));
  else {
    const bare = splitNumber(text);
    const parts = bare && DIGITS[decimal].exec(bare.digits);
    if (!bare || !parts) return NaN;
    value = Number(`${bare.sign}${parts[1].replace(/\D/g, '')}.${parts[2] ?? ''}${bare.exponent}`);
  }
  return Number.isFinite(value) ? value : NaN;
}

/**
 * What a cell says of the decimal mark: the only mark under which it is a number, `either` if it is a
 * different number under each (`141.264`), `any` if it is the same (`12`), and nothing if it is no number.
 */
export function decimalEvidence(text: string): DecimalMark | 'either' | 'any' | undefined {
  if (text.length <= LONGEST && /^-?\d+(?:\.(?:\d\d?|\d{4,}))?$/.test(text))
    return text.includes('.') ? '.' : 'any';
  const [point, comma] = [parseNumber(text, '.'), parseNumber(text, ',')];
  if (Number.isNaN(point)) return Number.isNaN(comma) ? undefined : ',';
  return Number.isNaN(comma) ? '.' : point === comma ? 'any' : 'either';
}
