/** Reading the part of a Blob that a job brings. */

export interface BlobRange {
  blob: Blob;
  start: number;
  end: number;
  /** The same for ranges of one Blob that go on from each other. A message does not keep a Blob's identity. */
  series?: number;
}

/**
 * A browser takes longer to open a stream, or to touch fresh memory, than to read megabytes. So one stream serves a
 * whole series of ranges, and fills the same buffer each time.
 */
export class BlobReader {
  /** It must be held here: a browser may collect a reader that only waits, and then its read never ends. */
  private stream?: ReadableStreamBYOBReader;
  private last?: BlobRange;
  private bytes = new Uint8Array();

  /** What it gives lasts until the next read. One that fails gives no bytes, which the job then reports. */
  async read(range: BlobRange): Promise<Uint8Array> {
    try {
      await this.fill(range);
      this.last = range;
      if (range.series === undefined) this.close();
      return this.bytes;
    } catch {
      // Not every browser can read into a buffer.
      this.close();
      this.bytes = new Uint8Array();
      const whole = range.blob.slice(range.start, range.end).arrayBuffer();
      return new Uint8Array(await whole.catch(() => new ArrayBuffer(0)));
    }
  }

  close(): void {
    this.stream?.cancel().catch(() => undefined);
    this.stream = this.last = undefined;
  }

  private async fill({ blob, start, end, series }: BlobRange): Promise<void> {
    const { last, bytes } = this;
    const goesOn =
      last && last.series === series && last.start <= start && start <= last.end && last.end <= end;
    if (!goesOn) this.close();
    const stream = (this.stream ??= blob
      .slice(start, series === undefined ? end : blob.size)
      .stream()
      .getReader({ mode: 'byob' }));
    const overlap = bytes.subarray(goesOn ? start - last.start : bytes.length);
    let [room, filled] = [
      bytes.buffer.byteLength < end - start ? new ArrayBuffer(1.25 * (end - start)) : bytes.buffer,
      overlap.length,
    ];
    new Uint8Array(room).set(overlap);
    while (filled < end - start) {
      const { value, done } = await stream.read(new Uint8Array(room, filled, end - start - filled));
      if (done) throw new RangeError('The Blob ended early.');
      [room, filled] = [value.buffer, filled + value.length];
    }
    this.bytes = new Uint8Array(room, 0, filled);
  }
}
