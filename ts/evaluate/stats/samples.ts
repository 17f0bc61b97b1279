/** Checking the lists of numbers that losses and tests take. */
import { VolcastError } from '../../base/errors.js';
import { count, plural } from '../../base/text.js';

export type Values = ArrayLike<number>;

/** Refuses lists that are ragged, shorter than `least` or not finite. `owner` names the function in errors. */
export function checkSamples(owner: string, samples: Record<string, Values>, least = 1): void {
  const entries = Object.entries(samples);
  for (const [name, values] of entries) {
    if (!Array.isArray(values) && !ArrayBuffer.isView(values)) {
      throw new VolcastError('INVALID_DATA', `${owner} needs ${name} as an array or a typed array.`);
    }
    const [firstName, { length }] = entries[0];
    if (values.length !== length) {
      const cause = `${owner} got ${plural(length, 'value')} in ${firstName} and ${count(values.length)} in ${name}.`;
      throw new VolcastError('INVALID_DATA', `${cause} Give lists of the same length.`);
    }
    if (length < least) {
      const cause = `${owner} needs at least ${plural(least, 'value')}, and ${name} has ${count(length)}.`;
      throw new VolcastError('TOO_FEW_ROWS', `${cause} Use a longer sample.`);
    }
    for (let i = 0; i < length; i++) {
      if (Number.isFinite(values[i])) continue;
      const cause = `${owner} needs finite numbers, and ${name} at index ${i} is ${String(values[i])}.`;
      throw new VolcastError('INVALID_DATA', `${cause} Leave that row out of every list.`);
    }
  }
}
