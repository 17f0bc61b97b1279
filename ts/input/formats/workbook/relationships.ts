/** Small writers leave out some of the relationships between the members of an xlsx file. calamine needs them. */
import { joinBytes } from '../../../base/bytes.js';

const [ROOT, SHEETS] = ['_rels/.rels', 'xl/_rels/workbook.xml.rels'];
const TYPES = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const [MEMBER, DIRECTORY_ENTRY, END_RECORD, VERSION] = [0x04034b50, 0x02014b50, 0x06054b50, 20];
const CRC_POLYNOMIAL = 0xedb88320;

const words = (...values: number[]): Uint8Array => new Uint8Array(Uint16Array.from(values).buffer);
const longs = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);

function checksum(bytes: Uint8Array): number {
  let sum = ~0;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? CRC_POLYNOMIAL : 0);
  }
  return ~sum;
}

/** A copy of the zip in which the member at `path` has another name, since no two may share one. */
function setAside(zip: Uint8Array, path: string): Uint8Array {
  const [copy, name] = [Uint8Array.from(zip), new TextEncoder().encode(path)];
  for (let at = copy.indexOf(name[0]); at >= 0; at = copy.indexOf(name[0], at + 1)) {
    if (name.every((byte, i) => copy[at + i] === byte)) copy[at + name.length - 1]++;
  }
  return copy;
}

/** The zip with one more member. */
function withMember(zip: Uint8Array, path: string, text: string): Uint8Array {
  const view = new DataView(zip.buffer, zip.byteOffset, zip.length);
  let end = zip.length - 22;
  while (view.getUint32(end, true) !== END_RECORD) end--;
  const [count, size, start] = [
    view.getUint16(end + 10, true) + 1,
    ...[12, 16].map((at) => view.getUint32(end + at, true)),
  ];
  const [name, content] = [path, text].map((each) => new TextEncoder().encode(each));
  const fields = [
    words(VERSION, 0, 0, 0, 0),
    longs(checksum(content), content.length, content.length),
    words(name.length, 0),
  ];
  const member = joinBytes([longs(MEMBER), ...fields, name, content]);
  const entry = joinBytes([
    longs(DIRECTORY_ENTRY),
    words(VERSION),
    ...fields,
    words(0, 0, 0),
    longs(0, start),
    name,
  ]);
  const last = [
    longs(END_RECORD),
    words(0, 0, count, count),
    longs(size + entry.length, start + member.length),
    words(0),
  ];
  return joinBytes([zip.subarray(0, start), member, zip.subarray(start, start + size), entry, ...last]);
}

/** Whether `withRelationships` needs the text of a member. */
export const isRelationships = (path: string): boolean => [ROOT, SHEETS].includes(path.toLowerCase());

/** `texts` has those members, by their paths in lower case. */
export function withRelationships(zip: Uint8Array, texts: Map<string, string>): Uint8Array {
  const root = `<Relationships><Relationship Id="a" Target="xl/workbook.xml" Type="${TYPES}/officeDocument"/></Relationships>`;
  const rooted = texts.has(ROOT) ? zip : withMember(zip, ROOT, root);
  const sheets = texts.get(SHEETS) ?? '';
  if (sheets === '' || sheets.includes('Type=')) return rooted;
  return withMember(
    setAside(rooted, SHEETS),
    SHEETS,
    sheets.replaceAll('<Relationship ', `$& Type="${TYPES}/worksheet" `),
  );
}
