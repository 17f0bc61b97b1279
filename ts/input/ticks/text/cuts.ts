/** Where a text can be cut into splits. */
import type { Seekable } from '../../formats/bytes.js';
import { LONGEST_LINE } from '../faults.js';
import { LINE_END } from './lines.js';

/** The start of a line soon after `position` that is a whole tick, as is the line before it. So it lies in no quotes. */
async function cutNear(
  text: Seekable,
  position: number,
  isTick: (line: string) => boolean,
): Promise<number[]> {
  const bytes = await text.slice(position, position + LONGEST_LINE);
  let followsTick = false;
  for (
    let start = bytes.indexOf(LINE_END) + 1, end;
    (end = bytes.indexOf(LINE_END, start) + 1) > 0;
    start = end
  ) {
    const line = new TextDecoder().decode(bytes.slice(start, end)).trimEnd();
    const isWhole = line.split('"').length % 2 === 1 && isTick(line);
    if (isWhole && followsTick) return [position + start];
    followsTick = isWhole;
  }
  return [];
}

/** About `parts` even parts of the records from `offset` on. The first also holds what comes before them. */
export async function textCuts(
  text: Seekable,
  offset: number,
  parts: number,
  isTick: (line: string) => boolean,
): Promise<number[]> {
  const cuts = new Set([0]);
  for (let part = 1; part < parts; part++)
    for (const cut of await cutNear(text, offset + Math.floor(((text.size - offset) * part) / parts), isTick))
      cuts.add(cut);
  return [...cuts, text.size];
}
