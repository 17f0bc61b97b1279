/** Bytes to text. */
import { VolcastError } from '../../base/errors.js';
import { quote } from '../../base/text.js';
import { type Log, refusal } from '../log.js';

/** The bytes in which a file shows whether it is UTF-16, or no text at all. */
const HEAD = 4096;
const ALIASES: Record<string, string> = {
  ...{ utf16: 'utf-16le', utf16le: 'utf-16le', utf16be: 'utf-16be', utf8sig: 'utf-8', latin1: 'latin1' },
  ...{ cp932: 'shift_jis', shiftjis: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5' },
};

/** The name that `TextDecoder` has for an encoding. */
export function encodingNamed(given: string): string {
  const key = given.toLowerCase().replace(/[-_ ]/g, '');
  try {
    return new TextDecoder(Object.hasOwn(ALIASES, key) ? ALIASES[key] : given).encoding;
  } catch {
    const remedy = 'Give `encoding` a name such as utf-8, utf-16le, windows-1252, gbk or shift_jis.';
    throw new VolcastError('INVALID_OPTION', `There is no encoding ${quote(given)}. ${remedy}`);
  }
}

export function decodeAs(bytes: Uint8Array, encoding: string): string {
  const decoder = new TextDecoder(encoding);
  if (encoding.startsWith('utf')) return decoder.decode(bytes);
  // Unless it streams, Node 20 reads windows-1252 as Latin-1, which has no euro sign.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** The Unicode encoding that a byte-order mark shows, or that the zero bytes of UTF-16 digits do. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 'utf-8';
  const head = bytes.subarray(0, HEAD);
  if (!head.includes(0)) return undefined;
  const zeros = [0, 0];
  head.forEach((byte, at) => (zeros[at % 2] += byte === 0 ? 1 : 0));
  if (Math.abs(zeros[0] - zeros[1]) < head.length / 4) return undefined;
  return zeros[0] > zeros[1] ? 'utf-16be' : 'utf-16le';
}

export function strictUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function checkText(text: string, log: Log): string {
  const head = text.slice(0, HEAD);
  // eslint-disable-next-line no-control-regex -- \p{Cc} is slow to compile
  const controls = head.match(/[\0-\x08\v\f\x0e-\x1f\x7f]/g)?.length ?? 0;
  if (controls <= Math.max(8, head.length / 20)) return text;
  const remedy = 'Give a CSV, JSON, Excel or Parquet file, or name its encoding with `encoding`.';
  throw refusal('UNREADABLE_FILE', log, `is a binary file, not a table. ${remedy}`);
}

export async function codePageOf(bytes: Uint8Array): Promise<string> {
  return (await import('./code-page.js')).inferCodePage(bytes, decodeAs);
}

/** A file's text. A mark settles the encoding, then `stated`, then valid UTF-8; a code page is inferred. */
export async function decode(bytes: Uint8Array, stated: string | undefined, log: Log): Promise<string> {
  const known = markedEncoding(bytes) ?? stated;
  const text = known ? decodeAs(bytes, known) : strictUtf8(bytes);
  if (text !== undefined) return checkText(text, log);
  checkText(decodeAs(bytes.subarray(0, HEAD), 'utf-8'), log);
  const page = await codePageOf(bytes);
  log.notes.push(`The text is not UTF-8, and was read as ${page}. Set \`encoding\` if names look wrong.`);
  return decodeAs(bytes, page);
}
