/** Lines of text or totals after the last tick. */
import { isSummary } from '../../cells/cells.js';
import { hasTime, type TimeColumns } from '../layout/times.js';
import { LINE_END } from './lines.js';

/**
 * How many of the last bytes of `tail` follow its last tick and are plainly words. A line that starts as a tick does,
 * and is cut short or damaged, is left for the scan to report.
 */
export function footerLength(
  tail: Uint8Array,
  cellsIn: (line: string) => string[],
  { time, example }: { time: TimeColumns; example: string[] },
): number {
  let hasWords = false;
  for (let end = tail.length; end > 0;) {
    const start = end > 1 ? tail.lastIndexOf(LINE_END, end - 2) + 1 : 0;
    const line = new TextDecoder().decode(tail.slice(start, end)).trimEnd();
    const cells = cellsIn(line);
    if (hasTime(cells, time) && !cells.some(isSummary)) return hasWords ? tail.length - end : 0;
    const isBlank = cells.every((cell) => cell === '');
    const startsAsTick = /^\d/.test(example[0])
      ? /^[\d\s:./T-]+$/.test(cells[0])
      : example[0].startsWith(cells[0]);
    const isWords = /\p{L}{2}|[^\0-\x7f]|^[-=*_` ]+$/u.test(line) && !line.includes('\0');
    if (!isBlank && !cells.some(isSummary) && (startsAsTick || !isWords)) return 0;
    hasWords ||= !isBlank;
    end = start;
  }
  return 0;
}
