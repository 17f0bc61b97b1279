/** The screen's findings as warnings: one for each kind, so that they are few enough to be read. */
import { quantile } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import { type Warning, type WarningCode, warningOf } from '../../base/warnings.js';
import { DEVIATION_PER_ABSOLUTE } from '../history.js';
import { PRICES } from '../series.js';
import { formatTime } from '../time.js';
import { type Finding, KINDS } from './findings.js';
import type { Memory } from './memory.js';

/** With this share of zero returns, a series' smallest price step says more than its volatility does. */
const MOSTLY_ZERO = 0.4;
/** Returns that grow or shrink by this factor may have changed between decimal and percent. */
const OTHER_UNITS = 20;
/** Over a month, rv stays within this factor of its usual share of the squared returns. */
const WIDEST_DRIFT = 8;
const FEWEST_PAIRS = 60;

/** For each kind: its code, what several are called, and what is done about one. An outlier gets only a note. */
const TREATMENT: Record<Finding['kind'], [code: WarningCode | undefined, noun: string, done: string]> = {
  start: ['STALE_PRICES', 'start', 'Those rows were left out.'],
  halt: ['STALE_PRICES', 'stretch', 'Those rows were left out, so the figures are for periods of trading.'],
  spike: ['SPIKE', 'spike', 'It was left out. If it is real, set `screen: false`.'],
  split: ['SPLIT', 'jump', 'It was adjusted for. If the move is real, set `screen: false`.'],
  jump: ['SPLIT', 'jump', 'That return was left out. If it is real, set `screen: false`.'],
  bar: ['BAD_BAR', 'bar', 'It counts as not measured.'],
  outlier: [undefined, 'row', 'It counts as not measured.'],
  measure: ['BAD_BAR', 'row', 'It counts as not measured.'],
};

function shown(value = NaN): number {
  return Number(value.toPrecision(7));
}

function splitName(ratio = NaN): string {
  if (ratio < 1) return `1-for-${Math.round(1 / ratio)}`;
  return Number.isInteger(ratio) ? `${ratio}-for-1` : `${2 * ratio}-for-2`;
}

/** One sentence on what was found at `place`. */
export function describe(finding: Finding, place: string): string {
  const { kind, length = 1, column, value, against, ratio } = finding;
  const move =
    column === 'returns'
      ? `At ${place} the return is ${shown(value)}`
      : `At ${place} the price goes from ${shown(against)} to ${shown(value)}`;
  const isPrice = PRICES.some((name) => name === column);
  const cell = isPrice
    ? `At ${place} the ${column} is ${shown(value)} and the close ${shown(against)}`
    : `At ${place} ${column} is ${shown(value)} and the usual about ${Number(against?.toPrecision(2))}`;
  switch (kind) {
    case 'start':
      return `The series opens with ${plural(length, 'unchanged row')}, as when its start was filled in.`;
    case 'halt':
      return `The series does not change for ${plural(length, 'row')} from ${place}, as in a halt or a peg.`;
    case 'spike':
      return `${move}, and straight back or outside its own bar, which looks like a wrong value.`;
    case 'split':
      return `${move}, which looks like an unadjusted ${splitName(ratio)} split.`;
    case 'jump':
      return `${move}, which may be an unadjusted split, a spin-off or a change of units.`;
    case 'bar':
    case 'measure':
      return `${cell}, which looks like a wrong value.`;
    case 'outlier':
      return `${cell}, too far apart to say much of later rows.`;
  }
}

/** What the rows show as a whole. `blocks` are mean squared returns over equal spans, where those are known. */
function driftWarnings(memory: Memory, priced: boolean, blocks: number[]): Warning[] {
  const { history, move, pairs, unmeasured } = memory;
  const warnings: Warning[] = [];
  const times = (ratio: number): string => `${Number(ratio.toPrecision(2))} times`;
  if (history.zeros >= MOSTLY_ZERO * history.count && history.zeros > 0) {
    const cause = `${Math.round((100 * history.zeros) / history.count)}% of the returns are zero, as under a peg or with few trades`;
    warnings.push(warningOf('STALE_PRICES', `${cause}, so the figures are rough. Try longer periods.`));
  }
  if (unmeasured >= memory.shortestHalt) {
    const cause = `The last ${count(unmeasured)} rows have no new ${memory.rv.slow > 0 ? 'rv' : 'range'}.`;
    const remedy = 'A model that reads it can only guess: fill it in, or choose one of returns, such as gjr.';
    warnings.push(warningOf('STALE_PRICES', `${cause} ${remedy}`));
  }
  // Rows in larger units soon make most of a mean, and leave the calmer blocks as they were.
  const calm = blocks.length > 0 ? Math.sqrt(quantile(blocks, 0.25)) / DEVIATION_PER_ABSOLUTE : 0;
  const growth = (move.fast * (history.count - history.zeros)) / history.absolute;
  const rise = Math.max(growth, calm > 0 ? move.fast / calm / 2 : 0);
  if (!priced && rise > OTHER_UNITS) {
    const cause = `The latest returns are over ${OTHER_UNITS} times the size of earlier ones.`;
    warnings.push(warningOf('UNITS', `${cause} Check that all are in the same units.`));
  } else if (growth > 0 && growth < 1 / OTHER_UNITS) {
    const cause = `The latest returns are ${times(growth)} the size of the rest`;
    const remedy = 'as under a peg or in a halt. The figures hold only while that lasts.';
    if (priced) warnings.push(warningOf('STALE_PRICES', `${cause}, ${remedy}`));
    else warnings.push(warningOf('UNITS', `${cause}. Check that all are in the same units.`));
  }
  const drift = ((pairs.lastRoots * pairs.moves) / (pairs.lastMoves * pairs.roots)) ** 2;
  if (history.count > FEWEST_PAIRS && (drift > WIDEST_DRIFT || drift < 1 / WIDEST_DRIFT)) {
    const cause = `Beside the returns, the latest rv is ${times(drift)} what it has been.`;
    warnings.push(warningOf('UNITS', `${cause} Check that it is still a variance, in the same units.`));
  }
  return warnings;
}

/** What a screen has found so far. `priced` says that the returns come from prices. */
export function findingsText(
  memory: Memory,
  { intraday, priced, blocks = [] }: { intraday: boolean; priced: boolean; blocks?: number[] },
): { warnings: Warning[]; notes: string[] } {
  const { found, halted } = memory;
  const [warnings, notes]: [Warning[], string[]] = [[], []];
  for (const kind of KINDS) {
    const tally = found[kind];
    if (!tally) continue;
    const { latest } = tally;
    const [code, noun, done] = TREATMENT[kind];
    const time = latest.time === undefined ? undefined : formatTime(latest.time, intraday);
    const others = tally.count - 1;
    const plurals = noun === 'stretch' ? 'stretches' : `${noun}s`;
    const sentences = [
      describe(latest, time ?? `row ${count(latest.row + 1)}`),
      kind === 'halt' && halted > 0 && 'It has not moved since.',
      latest.kept ? 'The model took it in as it is. If it is wrong, correct it and refit.' : done,
      others > 0 && `Before it: ${count(others)} more such ${others === 1 ? noun : plurals}.`,
    ];
    const message = sentences.filter(Boolean).join(' ');
    if (code) warnings.push(warningOf(code, message, time));
    else if (!latest.kept) notes.push(message);
  }
  return { warnings: [...warnings, ...driftWarnings(memory, priced, blocks)], notes };
}
