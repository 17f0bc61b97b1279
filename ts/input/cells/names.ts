/** Comparing names as people write them. */

const LONGEST_NAME = 200;

/** Lower case with no accents, for comparing words. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (/^[ -~]*$/.test(lower)) return lower;
  const bare = text.normalize('NFKD').replace(/[\u0300-\u036f]/g, '');
  return bare.normalize('NFC').toLowerCase().replaceAll('ł', 'l').replaceAll('ı', 'i').replaceAll('ß', 'ss');
}

export function wordsOf(name: string): string[] {
  const spaced = name.slice(0, LONGEST_NAME).replace(/([a-z])([A-Z])/g, '$1 $2');
  return fold(spaced).match(/[a-z\d\u00c0-\u1fff\u3040-\ud7af]+/g) ?? [];
}

/** A name without its case, accents, spaces and marks. */
export function keyOf(name: string): string {
  return wordsOf(name).join('');
}

/** What a column is called where the file gives it no name. */
export function defaultName(index: number): string {
  return `column ${index + 1}`;
}
