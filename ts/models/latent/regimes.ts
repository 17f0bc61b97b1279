/** The Markov chain of a fitted `ms-garch`, and the probabilities that follow from it. */
import { sum } from '../../base/math.js';
import type { LatentState } from './shared.js';

/** From the row's regime to the column's. */
type Transitions = number[][];

/** θ is the mean, four parameters of each regime, and the chances of the switches, row by row. */
export function transitionsOf({ spec: { size }, core: { theta } }: LatentState): Transitions {
  return Array.from({ length: size }, (_, from) => {
    const first = 1 + 4 * size + from * (size - 1);
    const switches = theta.slice(first, first + size - 1);
    return [...switches.slice(0, from), 1 - sum(switches), ...switches.slice(from)];
  });
}

/** The filtered probabilities on the last row, and each regime's variance on the next. */
export function currentOf({ spec: { size }, core }: LatentState): {
  filtered: number[];
  variances: number[];
} {
  const variances = core.memory.slice(size).map((variance) => variance * core.scale * core.scale);
  return { filtered: core.memory.slice(0, size), variances };
}

export function predicted(chances: number[], transitions: Transitions): number[] {
  return chances.map((_, to) => sum(chances.map((chance, from) => chance * transitions[from][to])));
}

/** Kim's (1994) smoother, on each row's filtered probabilities. It reads the future. */
export function smoothed(filtered: number[][], transitions: Transitions): number[][] {
  const all = filtered.slice();
  for (let row = filtered.length - 2; row >= 0; row--) {
    const ratios = predicted(filtered[row], transitions).map((chance, k) => all[row + 1][k] / chance);
    all[row] = filtered[row].map(
      (chance, k) => chance * sum(ratios.map((ratio, to) => ratio * transitions[k][to])),
    );
  }
  return all;
}
