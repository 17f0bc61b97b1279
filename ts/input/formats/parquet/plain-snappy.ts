/** Stands in for `hysnappy` in the workerd build. That package compiles bytes as it loads, which workerd forbids. */
import { snappyUncompress as uncompressInto } from 'hyparquet';

export function snappyUncompress(input: Uint8Array, length: number): Uint8Array {
  const output = new Uint8Array(length);
  uncompressInto(input, output);
  return output;
}

export const snappyUncompressor = (): typeof snappyUncompress => snappyUncompress;
