/**
 * Arithmetic that gives the same bits in every host. `Math.log` and `Math.exp` do not: Node 20 and
 * Chromium round them differently. These use only operations that IEEE 754 fixes, and are within 2 ulp.
 */

/** ln 2 in two parts; the first has 32 bits, so its product with an exponent is exact. */
const LN2_HIGH = Math.round(Math.LN2 * 4294967296) / 4294967296;
const LN2_LOW = -4.2009150726810846e-11;
const SMALLEST_NORMAL = 2.2250738585072014e-308;
const bits = new DataView(new ArrayBuffer(8));

/** 2 to each power from −1022 up. Reading one is far quicker than putting it together from its bits. */
const POWERS = new Float64Array(2046).fill(SMALLEST_NORMAL);
for (let i = 1; i < POWERS.length; i++) POWERS[i] = 2 * POWERS[i - 1];

const powerOfTwo = (exponent: number): number => POWERS[exponent + 1022];

/** ln((1 + f)·2^exponent), from the series of 2·atanh(f / (2 + f)). */
function lnOfParts(f: number, exponent: number): number {
  const s = f / (2 + f);
  const z = s * s;
  const tail = 2 / 11 + z * (2 / 13 + z * (2 / 15 + z * (2 / 17 + z * (2 / 19 + z * (2 / 21)))));
  const series = z * (2 / 3 + z * (2 / 5 + z * (2 / 7 + z * (2 / 9 + z * tail))));
  return exponent * LN2_HIGH + (f - (s * (f - series) - exponent * LN2_LOW));
}

/** The natural logarithm. It is short, so that an engine can inline it. */
export function ln(x: number): number {
  let mantissa = x;
  let exponent = 0;
  // The ratio of two prices is nearly always its own mantissa.
  if (!(x > Math.SQRT1_2 && x <= Math.SQRT2)) {
    if (!(x >= SMALLEST_NORMAL && x < Infinity)) return lnOfOddity(x);
    bits.setFloat64(0, x, true);
    exponent = (bits.getUint32(4, true) >>> 20) - 1023;
    mantissa = x / powerOfTwo(exponent);
    const halved = +(mantissa > Math.SQRT2);
    mantissa *= 1 - 0.5 * halved;
    exponent += halved;
  }
  return lnOfParts(mantissa - 1, exponent);
}

function lnOfOddity(x: number): number {
  if (x > 0 && x < Infinity) return ln(x * powerOfTwo(64)) - 64 * Math.LN2;
  return x === 0 ? -Infinity : x > 0 ? x : NaN;
}

/** The exponential, from its Taylor series after taking out a power of two. */
export function exp(x: number): number {
  if (!(Math.abs(x) < 750)) return x > 0 ? Infinity : x < 0 ? 0 : NaN;
  const exponent = Math.round(x * Math.LOG2E);
  const r = x - exponent * LN2_HIGH - exponent * LN2_LOW;
  const last = 1 + (r / 11) * (1 + (r / 12) * (1 + (r / 13) * (1 + r / 14)));
  const middle = 1 + (r / 7) * (1 + (r / 8) * (1 + (r / 9) * (1 + (r / 10) * last)));
  const series = 1 + (r / 2) * (1 + (r / 3) * (1 + (r / 4) * (1 + (r / 5) * (1 + (r / 6) * middle))));
  const half = exponent >> 1;
  return (1 + r * series) * powerOfTwo(half) * powerOfTwo(exponent - half);
}

/** `base` to the power `exponent`, for a base that is not negative. */
export function pow(base: number, exponent: number): number {
  return exponent === 0 ? 1 : exp(exponent * ln(base));
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

export function meanSquare(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] * values[i];
  return total / values.length;
}

export function squared(values: Float64Array): Float64Array {
  const squares = new Float64Array(values.length);
  for (let i = 0; i < squares.length; i++) squares[i] = values[i] * values[i];
  return squares;
}

export function demeaned(values: Float64Array): Float64Array {
  const centre = mean(values);
  const deviations = new Float64Array(values.length);
  for (let i = 0; i < deviations.length; i++) deviations[i] = values[i] - centre;
  return deviations;
}

/** As `demeaned`, but exactly zero for a constant list. */
export function centred(values: ArrayLike<number>): Float64Array {
  return demeaned(Float64Array.from(values, (value) => value - values[0]));
}

/** One step of an exponentially weighted moving average. `weight` is that of the new value. */
export function ewmaStep(level: number, value: number, weight: number): number {
  return (1 - weight) * level + weight * value;
}

/** level = λ·level + (1 − λ)·value from `start`: the level before each value, then the one after the last. */
export function ewmaLevels(values: ArrayLike<number>, lambda: number, start: number): Float64Array {
  const levels = new Float64Array(values.length + 1);
  levels[0] = start;
  for (let i = 0; i < values.length; i++) levels[i + 1] = ewmaStep(levels[i], values[i], 1 - lambda);
  return levels;
}

/** Each value less the one before it. */
export function differences(values: Float64Array): Float64Array {
  const changes = new Float64Array(Math.max(0, values.length - 1));
  for (let i = 0; i < changes.length; i++) changes[i] = values[i + 1] - values[i];
  return changes;
}

export function cumulativeSums(values: readonly number[]): number[] {
  let total = 0;
  return values.map((value) => (total += value));
}

/** The values at `indices`. */
export function pick(values: ArrayLike<number>, indices: readonly number[]): Float64Array {
  const picked = new Float64Array(indices.length);
  for (let i = 0; i < picked.length; i++) picked[i] = values[indices[i]];
  return picked;
}

export function extent(values: Float64Array): [least: number, greatest: number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

/** The line through the points, level beyond the ends. */
export function interpolate(xs: number[], ys: number[], x: number): number {
  const right = xs.findIndex((knot) => knot >= x);
  if (right <= 0) return ys[right < 0 ? ys.length - 1 : 0];
  return ys[right - 1] + ((ys[right] - ys[right - 1]) * (x - xs[right - 1])) / (xs[right] - xs[right - 1]);
}

/** The distinct values, smallest first. */
export function ascending(values: readonly number[]): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

/** The quantile with linear interpolation between order statistics, as NumPy's default. */
export function quantile(values: ArrayLike<number>, probability: number): number {
  const sorted = new Float64Array(values).sort();
  const position = probability * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (position % 1) * (sorted[Math.ceil(position)] - below);
}
