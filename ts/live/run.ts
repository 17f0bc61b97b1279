/** The loop of `live`: wait for the source, pass on its ticks, and give the rows that they close. */
import { VolcastError } from '../base/errors.js';
import { sum } from '../base/math.js';
import { checkOptions } from '../base/options.js';
import { plural } from '../base/text.js';
import { abortError, throwIfAborted } from '../engine/context.js';
import { MILLISECOND } from '../input/ticks/core.js';
import { rulesOf, settingsOf } from '../realized/options.js';
import { countNotes } from '../realized/result.js';
import { tickOptions } from '../realized/sum-ticks.js';
import { OPTIONS, type Options } from './options.js';
import type { LiveRow } from './rows.js';
import { Session, skippedText } from './session.js';
import { LINE_LENGTH, type Reading, readerOf } from './source.js';

/** Milliseconds between looks at the clock in a silence, and between saves of ticks that have closed nothing. */
const [CLOCK_STEP, SAVE_STEP] = [50, 5000];
const WANTED = 'A tick needs a time, and a price or a bid and an ask.';

/** Waits for one thing after another. It gives nothing after a pause, if one is set, and throws on an abort. */
function waiter({
  signal,
}: Options): [
  wait: <Value>(next: Promise<Value> | Value, pause?: number) => Promise<Value | undefined>,
  end: () => void,
] {
  let fail: ((error: unknown) => void) | undefined;
  const onAbort = (): void => signal && fail?.(abortError(signal));
  signal?.addEventListener('abort', onAbort);
  const wait = <Value>(next: Promise<Value> | Value, pause?: number): Promise<Value | undefined> =>
    new Promise((resolve, reject) => {
      fail = reject;
      if (signal?.aborted) onAbort();
      const timer = pause === undefined ? undefined : setTimeout(resolve, pause, undefined);
      Promise.resolve(next).then(
        (value) => (clearTimeout(timer), resolve(value)),
        (error: Error) => (clearTimeout(timer), reject(error)),
      );
    });
  return [wait, () => signal?.removeEventListener('abort', onAbort)];
}

export async function* runLive(source: unknown, given: unknown): AsyncGenerator<LiveRow, void> {
  const options = checkOptions('live', OPTIONS, given);
  const { signal, clock, onState, onNote = () => undefined } = options;
  throwIfAborted(options);
  const rules = await rulesOf(settingsOf(options));
  const session = new Session(rules, options, onNote);
  const { feed, known } = session;
  const reading: Reading = {
    name: options.name ?? 'The input',
    rules,
    options: tickOptions(options),
    known,
    streams: [],
  };
  const { notes } = reading.options;
  const [wait, endWaiting] = waiter(options);
  // A feed of which nothing can be used gives no row, so what is left out is told at once, and at each tenfold.
  let [toldAt, savedAt, isSaved] = [1, Date.now(), true];
  try {
    await session.prepare();
    yield* session.rows();
    const { items, blockOf } = (await wait(readerOf(source, reading))) ?? ({} as never);
    for (;;) {
      const next = items.next();
      let item = await (signal || clock || onState
        ? wait(next, clock ? CLOCK_STEP : onState && SAVE_STEP)
        : next);
      for (const [since, from] = item ? [0, 0] : [Date.now() - CLOCK_STEP, feed.time]; !item;) {
        if (clock) feed.time = from + MILLISECOND * (Date.now() - since);
        if (feed.isDue()) yield* session.rows();
        if (!isSaved && (!clock || Date.now() - savedAt > SAVE_STEP))
          [isSaved, savedAt] = [(await session.save(), true), Date.now()];
        item = await wait(next, clock ? CLOCK_STEP : undefined);
      }
      if (item.done) break;
      const { lines, symbols, isBars } = blockOf(item.value);
      if (notes.size > 0) for (const note of notes) if (notes.delete(note)) onNote(note);
      for (let at = 0; at < lines.length; at += LINE_LENGTH)
        if (feed.take(symbols[lines[at + 4]], lines[at], lines[at + 1], lines[at + 2], lines[at + 3], isBars))
          yield* session.rows();
      const { late, repeats, bad } = feed.skipped;
      if (late + repeats + bad >= toldAt) {
        onNote(`Left out so far: ${skippedText(feed.skipped)}.${feed.isEmpty() ? ` ${WANTED}` : ''}`);
        toldAt = 10 * (late + repeats + bad);
      }
      isSaved = !!onState && Date.now() - savedAt > SAVE_STEP;
      if (isSaved) savedAt = (await session.save(), Date.now());
    }
    if (feed.isEmpty()) {
      const cause = `${reading.name} has no ticks that can be used${options.symbol ? ` of \`symbol: ${options.symbol}\`` : ''}.`;
      throw new VolcastError('TOO_FEW_ROWS', `${cause} ${WANTED}`);
    }
    yield* session.lastRows();
    if (feed.replayed > 0)
      onNote(
        `Passed over ${plural(feed.replayed, 'tick')} that the state had seen, or that came before its time.`,
      );
    if (sum(Object.values(feed.skipped)) > 0) onNote(`Left out in all: ${skippedText(feed.skipped)}.`);
    for (const note of countNotes(feed.cleaned, false)) onNote(note);
  } finally {
    endWaiting();
    for (const stream of reading.streams) Promise.resolve(stream.return?.()).catch(() => undefined);
  }
}
