/**
 * Which of `length` points to draw so that there are about `most`: all, or the lowest and the highest of each
 * line in every stretch, so that no spike is lost.
 */
export function thinned(length: number, lines: readonly ArrayLike<number>[], most: number): number[] {
  if (length <= most) return Array.from({ length }, (_, i) => i);
  const stretch = Math.ceil((2 * lines.length * length) / most);
  const kept = new Set([0, length - 1]);
  for (const y of lines) {
    for (let start = 0; start < length; start += stretch) {
      let [low, high] = [start, start];
      for (let i = start; i < Math.min(length, start + stretch); i++) {
        if (y[i] < y[low] || Number.isNaN(y[low])) low = i;
        if (y[i] > y[high] || Number.isNaN(y[high])) high = i;
      }
      kept.add(low).add(high);
    }
  }
  return [...kept].sort((a, b) => a - b);
}
