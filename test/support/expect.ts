import { expect } from 'vitest';
import { VolcastError } from '../../ts/index.js';

/** Asserts a relative distance. */
export function expectClose(actual: number | undefined, expected: number, tolerance: number, label = '') {
  const distance = Math.abs((actual ?? NaN) - expected) / (Math.abs(expected) || 1);
  expect(distance, `${label} ${actual} against ${expected}`).toBeLessThanOrEqual(tolerance);
}

/** Asserts that a call rejects with a VolcastError of this code, whose message matches. */
export async function expectRefusal(call: Promise<unknown>, code: string, message: RegExp) {
  const error = await call.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(VolcastError);
  const { code: found, message: said } = error as VolcastError;
  expect({ code: found, message: said }).toEqual({ code, message: expect.stringMatching(message) });
}
