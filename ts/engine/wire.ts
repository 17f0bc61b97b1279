/** The binary form in which values cross into the core; crates/wasm/src/wire describes it. */

const [NULL, FALSE, TRUE, NUMBER, TEXT, LIST, RECORD, NUMBERS, BYTES, END, COLUMN] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];
/** Up to this length, a loop over ASCII beats a call to TextEncoder or TextDecoder. */
const SHORT_TEXT = 32;
const encoder = new TextEncoder();
const decoder = new TextDecoder();

/** From this length, numbers are quicker to copy as one block. */
const LONG_RUN = 64;
/** A shorter list of numbers may stand for a tuple. */
const SHORTEST_RUN = 16;

function isRun(value: object): value is number[] {
  if (!Array.isArray(value) || value.length < SHORTEST_RUN) return false;
  for (let i = 0; i < value.length; i++) if (typeof value[i] !== 'number') return false;
  return true;
}

class Writer {
  bytes = new Uint8Array(1 << 17);
  view = new DataView(this.bytes.buffer);
  length = 0;

  /** Writes a tag, and returns where the `size` bytes after it go. */
  claim(tag: number, size = 0): number {
    const start = this.length + 1;
    if (start + size > this.bytes.length) {
      const larger = new Uint8Array(start + size + this.bytes.length);
      larger.set(this.bytes.subarray(0, this.length));
      [this.bytes, this.view] = [larger, new DataView(larger.buffer)];
    }
    this.bytes[this.length] = tag;
    this.length = start + size;
    return start;
  }

  claimSized(tag: number, size: number): number {
    const at = this.claim(tag, 4 + size);
    this.view.setUint32(at, size, true);
    return at + 4;
  }

  block(tag: number, content: ArrayBufferView): void {
    const at = this.claimSized(tag, content.byteLength);
    this.bytes.set(new Uint8Array(content.buffer, content.byteOffset, content.byteLength), at);
  }

  /** Asking for the buffer of a short typed array costs more than this loop. */
  run(values: ArrayLike<number>): void {
    const at = this.claimSized(NUMBERS, 8 * values.length);
    const { view } = this;
    for (let i = 0; i < values.length; i++) view.setFloat64(at + 8 * i, values[i], true);
  }

  text(text: string): void {
    let codes = text.length > SHORT_TEXT ? 128 : 0;
    for (let i = 0; i < text.length && codes < 128; i++) codes |= text.charCodeAt(i);
    if (codes >= 128) return this.block(TEXT, encoder.encode(text));
    const at = this.claimSized(TEXT, text.length);
    for (let i = 0; i < text.length; i++) this.bytes[at + i] = text.charCodeAt(i);
  }

  value(value: unknown): void {
    if (value === null || value === undefined) this.claim(NULL);
    else if (typeof value === 'boolean') this.claim(value ? TRUE : FALSE);
    else if (typeof value === 'string') this.text(value);
    else if (typeof value === 'number') {
      const at = this.claim(NUMBER, 8);
      this.view.setFloat64(at, value, true);
    } else if (value instanceof Uint8Array) this.block(BYTES, value);
    else if (value instanceof Float64Array && value.length >= LONG_RUN) this.block(NUMBERS, value);
    else if (value instanceof Float64Array || isRun(value)) this.run(value);
    else if (ArrayBuffer.isView(value)) this.block(NUMBERS, new Float64Array(value as Int32Array));
    else this.container(value);
  }

  container(value: object): void {
    if (Array.isArray(value)) {
      this.claim(LIST);
      for (const item of value) this.value(item);
    } else {
      this.claim(RECORD);
      for (const key of Object.keys(value)) {
        const item = (value as Record<string, unknown>)[key];
        if (item === undefined) continue;
        this.text(key);
        this.value(item);
      }
    }
    this.claim(END);
  }
}

let writer = new Writer();
/** A larger scratch buffer is let go after use. */
const KEPT_BYTES = 1 << 24;

/** Encodes a request into a scratch buffer, which the next call overwrites. */
export function encodeRequest(operation: string, input: unknown): Uint8Array {
  writer.length = 0;
  writer.text(operation);
  writer.value(input);
  const request = writer.bytes.subarray(0, writer.length);
  if (writer.bytes.length > KEPT_BYTES) writer = new Writer();
  return request;
}

const KEYS = new Array<string>(509).fill('');

class Reader {
  private at = 0;
  private readonly view: DataView;

  constructor(private readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  value(): unknown {
    const tag = this.bytes[this.at++];
    if (tag === NUMBER) return this.view.getFloat64((this.at += 8) - 8, true);
    if (tag === LIST) return this.list();
    if (tag === RECORD) return this.record();
    if (tag === COLUMN) return this.column();
    if (tag !== TEXT && tag !== BYTES) return tag === NULL ? null : tag === TRUE;
    const start = this.at + 4;
    this.at = start + this.view.getUint32(this.at, true);
    return tag === BYTES ? this.bytes.slice(start, this.at) : this.text(start, this.at);
  }

  /** A long one is a view of the response. */
  private column(): Float64Array {
    const { bytes, view } = this;
    const length = view.getUint32(this.at, true) / 8;
    const start = 8 * Math.ceil((this.at + 4) / 8);
    this.at = start + 8 * length;
    if (length >= LONG_RUN && bytes.byteOffset % 8 === 0)
      return new Float64Array(bytes.buffer, bytes.byteOffset + start, length);
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = view.getFloat64(start + 8 * i, true);
    return values;
  }

  private text(start: number, end: number): string {
    let text = '';
    for (let at = start; at < end; at++) {
      if (end - start > SHORT_TEXT || this.bytes[at] > 127)
        return decoder.decode(this.bytes.subarray(start, end));
      text += String.fromCharCode(this.bytes[at]);
    }
    return text;
  }

  /** Leading numbers have their own loop, so that engines keep a list of numbers unboxed. */
  private list(): unknown[] {
    const { bytes, view, at } = this;
    let length = 0;
    while (bytes[at + 9 * length] === NUMBER) length++;
    const numbers = new Array<number>(length);
    for (let i = 0; i < length; i++) numbers[i] = view.getFloat64(at + 9 * i + 1, true);
    this.at += 9 * length;
    const others: unknown[] = [];
    while (bytes[this.at] !== END) others.push(this.value());
    this.at++;
    return others.length > 0 ? [...numbers, ...others] : numbers;
  }

  /** The names of fields are few, and a string that was a key before is much the quicker one. */
  private key(): string {
    const { bytes } = this;
    const start = this.at + 5;
    const end = (this.at = start + this.view.getUint32(start - 4, true));
    let hash = 0;
    for (let at = start; at < end; at++) hash = (31 * hash + bytes[at]) % KEYS.length;
    const known = KEYS[hash];
    let isSame = known.length === end - start;
    for (let at = start; isSame && at < end; at++)
      isSame = known.charCodeAt(at - start) === bytes[at] && bytes[at] < 128;
    return isSame ? known : (KEYS[hash] = this.text(start, end));
  }

  private record(): Record<string, unknown> {
    const record: Record<string, unknown> = {};
    while (this.bytes[this.at] !== END) record[this.key()] = this.value();
    this.at++;
    return record;
  }
}

/** Decodes into plain data: lists become arrays, and nothing points into WebAssembly memory. */
export function decode(bytes: Uint8Array): unknown {
  return new Reader(bytes).value();
}
