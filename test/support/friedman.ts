/** Friedman's first regression problem, with one idle column and triangular noise, as in scripts/reference/learners.py. */
const [COLUMNS, MODULUS, MULTIPLIER] = [6, 2 ** 31 - 1, 48271];

export function friedman(rows: number, seed: number) {
  const draw = () => (seed = (seed * MULTIPLIER) % MODULUS) / MODULUS;
  const table = Array.from({ length: rows }, () => Array.from({ length: COLUMNS + 2 }, draw));
  return {
    X: table.map((row) => row.slice(0, COLUMNS)),
    y: table.map(
      ([a, b, c, d, e, , u, v]) =>
        10 * Math.sin(Math.PI * a * b) + 20 * (c - 0.5) ** 2 + 10 * d + 5 * e + 6 * (u - v),
    ),
  };
}
