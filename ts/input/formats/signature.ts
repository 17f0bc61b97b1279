/** What kind of file some bytes are, by their start. */
import { type Log, refusal } from '../log.js';

/** Archives within archives, as a gzipped file in a zip. */
export const MOST_LAYERS = 3;
/** The mark of a tar archive, which comes latest, ends here. */
const SIGNATURE_BYTES = 262;
export const UNPACK = 'Unpack it first; gzip, zstd and zip are read directly.';
const UNREAD: [signature: RegExp, kind: string, remedy: string][] = [
  [/^(?:BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!)/, 'a bzip2, xz, 7z or RAR archive', UNPACK],
  [/^.{257}ustar/s, 'a tar archive', UNPACK],
  [/^DBN[^ -~]/, "a file in Databento's binary encoding", 'Download it as CSV or JSON.'],
  [/^%PDF-/, 'a PDF document', 'Export the prices as CSV.'],
  [
    /^(?:ARROW1|SQLite format|\x89HDF)/,
    'an Arrow, SQLite or HDF5 file',
    'Export the prices as CSV or Parquet.',
  ],
];

const signatureOf = (bytes: Uint8Array): string => String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));

/** The binary format that both readers open, if the bytes are in one. */
export function containerOf(bytes: Uint8Array): 'gzip' | 'zstd' | 'zip' | 'parquet' | 'xls' | undefined {
  const signature = signatureOf(bytes);
  if (signature.startsWith('\x1f\x8b')) return 'gzip';
  // A frame, or any of the sixteen skippable ones, with which pzstd starts.
  const isSkippable = bytes[0] >> 4 === 5 && signature.startsWith('\x2a\x4d\x18', 1);
  if (signature.startsWith('\x28\xb5\x2f\xfd') || isSkippable) return 'zstd';
  if (signature.startsWith('PK\x03\x04')) return 'zip';
  if (signature.startsWith('\xd0\xcf\x11\xe0\xa1\xb1')) return 'xls';
  return signature.startsWith('PAR1') ? 'parquet' : undefined;
}

/** Whether a zip is an office document, by the names of its members. */
export function isDocument(members: { name: string }[]): boolean {
  return members.some(({ name }) => /^(?:mimetype|\[Content_Types\]\.xml|xl\/workbook\.xml)$/i.test(name));
}

/** What may stand before JSON: blanks, comment lines and a code fence. */
const JSON_START = /^(?:\s|(?:```|\/\/|#)[^\n]*\n)*(?=\{\s*["}]|\[\s*[[\]{"\d-])/;

/** Where the JSON of a text starts, if it is JSON. It refuses markup, which no reader takes. */
export function jsonStart(text: string, log: Pick<Log, 'name'>): number | undefined {
  const head = text.slice(0, 1000);
  if (/^\s*<(?:!doctype|html|head|body|table|meta|\?xml)/i.test(head))
    throw refusal(
      'UNREADABLE_FILE',
      log,
      'is a web page or XML, not a table. Download the prices as CSV or xlsx.',
    );
  return JSON_START.exec(head)?.[0].length;
}

/** Refuses, by its name, a well-known format that is not read. */
export function checkReadable(bytes: Uint8Array, log: Pick<Log, 'name'>): void {
  const signature = signatureOf(bytes);
  const unread = UNREAD.find(([pattern]) => pattern.test(signature));
  if (unread)
    throw refusal('UNREADABLE_FILE', log, `is ${unread[1]}, which volcast cannot read. ${unread[2]}`);
}
