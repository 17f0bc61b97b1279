/** Everything that the command prints. Control characters from a file are replaced here. */
import { causeOf } from '../base/errors.js';
import { type Mention, reword } from '../base/mentions.js';
import { printable } from '../base/text.js';
import type { Progress } from '../engine/context.js';
import { reworded } from '../report/reword.js';
import { STDOUT, writeToDescriptor } from './files/descriptors.js';

export const BAD_INPUT = 2;
export const FAILURE = 1;

const BAR_WIDTH = 24;
/** Milliseconds before the bar first shows, and between redraws. */
const [BAR_DELAY, BAR_INTERVAL] = [400, 100];
let barShown = false;

function clearBar(): void {
  if (barShown) process.stderr.write('\r\x1b[K');
  barShown = false;
}

/** An option of the library as the flag that sets it. A flag that can be repeated is in the singular. */
export function asFlag({ option, value }: Mention): string {
  const name = option
    .replace(/^(level|regressor)s$/, '$1')
    .replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return value === 'false' ? `--no-${name}` : value ? `--${name} ${value}` : `--${name}`;
}

export function warn(text: string): void {
  clearBar();
  process.stderr.write(`${printable(reword(text, asFlag))}\n`);
}

export function warnNotes(notes: readonly string[]): void {
  for (const note of notes) warn(`note: ${note}`);
}

/** Ends the command when standard output fails. A pipe that was closed early, as by `head`, is not an error. */
export function stopOnOutputError(error: unknown): never {
  if ((error as NodeJS.ErrnoException).code === 'EPIPE') process.exit(0);
  warn(`volcast: Cannot write standard output: ${causeOf(error)}.`);
  process.exit(FAILURE);
}

export function print(text: string): void {
  clearBar();
  try {
    writeToDescriptor(STDOUT, printable(text.endsWith('\n') ? text : `${text}\n`));
  } catch (error) {
    stopOnOutputError(error);
  }
}

/** Prints a result as one JSON document, or else as the text that `render` makes of it. */
export function printResult<Result>(
  given: Result,
  json: boolean | undefined,
  render: (result: Result) => string,
): void {
  const result = reworded(given, asFlag);
  if (!json) return print(render(result));
  // Control characters are escaped, so that a program reads them intact and a terminal ignores them.
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  print(JSON.stringify(result, null, 2).replace(/[\u007f-\u009f\u202a-\u202e\u2066-\u2069]/g, escape));
}

/** A progress bar on standard error, if that is a terminal. A fraction of NaN shows the stage alone. */
export function progressBar(): ((progress: Progress) => void) | undefined {
  if (!process.stderr.isTTY) return undefined;
  const start = performance.now();
  let nextDraw = start + BAR_DELAY;
  return ({ fraction, stage = '' }) => {
    const now = performance.now();
    if (now < nextDraw) return;
    nextDraw = now + BAR_INTERVAL;
    const bar = '█'.repeat(Math.round(BAR_WIDTH * (fraction || 0))).padEnd(BAR_WIDTH, '░');
    const left = Math.ceil(((now - start) * (1 - fraction)) / fraction / 1000);
    const line = fraction > 0 ? `${bar} ${Math.floor(100 * fraction)}%, ${left} s left  ${stage}` : stage;
    process.stderr.write(`\r\x1b[K${printable(line).slice(0, (process.stderr.columns || 80) - 1)}`);
    barShown = true;
  };
}
