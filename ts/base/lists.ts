/** Sampling from a list, and summarising its items. */

/** The first `head` indices from `start`, and `spread` more that reach evenly to the last before `end`. */
export function sampleIndices(start: number, end: number, head: number, spread: number): number[] {
  const length = end - start;
  if (length <= head + spread) return Array.from({ length }, (_, i) => start + i);
  return Array.from({ length: head + spread }, (_, i) =>
    i < head ? start + i : start + head - 1 + Math.floor(((i - head + 1) * (length - head)) / spread),
  );
}

/** The value that occurs most often; the earliest to get there, in a tie. */
export function commonest<Value>(values: Iterable<Value>): Value | undefined {
  const counts = new Map<Value, number>();
  let [best, most]: [Value | undefined, number] = [undefined, 0];
  for (const value of values) {
    const seen = (counts.get(value) ?? 0) + 1;
    counts.set(value, seen);
    if (seen > most) [best, most] = [value, seen];
  }
  return best;
}

/** The share of `values` that pass `test`; 0 if there are none. */
export function share<Value>(
  values: readonly Value[],
  test: (value: Value, index: number) => boolean,
): number {
  return values.length > 0 ? values.filter(test).length / values.length : 0;
}

/** The share of the pairs of neighbours that pass `test`. */
export function shareOfSteps(values: number[], test: (before: number, after: number) => boolean): number {
  return share(values.slice(1), (after, index) => test(values[index], after));
}

/** The first of the items with the highest score. */
export function best<Item>(items: readonly Item[], score: (item: Item) => number): Item | undefined {
  let [found, highest]: [Item | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const value = score(item);
    if (value > highest) [found, highest] = [item, value];
  }
  return found;
}
