/** A file of events, taken as `--events` takes it. */
import { matchEvents, type ReadSeries, VolcastError } from '../../index.js';
import { literal } from '../code.js';
import { chosenFile, type Field, fileField, type Value } from '../fields.js';
import type { Attachment, Prices } from '../task.js';

export const EVENTS_FIELD = fileField('events', 'Events file');
export const EVENTS_SYMBOL_FIELD: Field = { name: 'eventsSymbol', label: 'Events of', empty: 'this symbol' };

interface WithEvents {
  series: ReadSeries;
  notes: string[];
  attachments: Attachment[];
}

/** The reader's advice names its own options. Here the symbol has another field, and the rest are for the prices alone. */
function forThisForm(error: unknown): unknown {
  if (!(error instanceof VolcastError)) return error;
  const message = error.message
    .replace(/`symbol\b/g, `\`${EVENTS_SYMBOL_FIELD.name}`)
    .replace(/(?<=\. )[^.]*`dateOrder\b[^.]*\./, 'Write the dates as YYYY-MM-DD.')
    .replace(/(?<=\. )[^.]*`encoding\b[^.]*\./, 'Save the file as UTF-8.');
  return new VolcastError(error.code, message, { cause: error });
}

/** The series with the events of the form's file, if it has one. */
export async function withEvents(
  { file: priceFile, read, series }: Prices,
  form: HTMLFormElement,
  chosen: Value | undefined,
): Promise<WithEvents> {
  const file = chosenFile(form, 'events');
  if (!file) return { series, notes: [], attachments: [] };
  const names = { column: series.input.column, file: priceFile.name };
  const options = { name: file.name, symbol: (chosen ?? read['symbol']) as string | undefined };
  const { events, symbol, notes } = await matchEvents(file, names, options).catch((error: unknown) =>
    Promise.reject(forThisForm(error)),
  );
  const attachment = {
    name: 'events',
    expression: `await readEvents(await readFile(${literal(file.name)})${symbol ? `, ${literal({ symbol })}` : ''})`,
    imports: ['readEvents'],
    path: symbol ? `${file.name}#${symbol}` : file.name,
  };
  return { series: { ...series, events }, notes, attachments: [attachment] };
}
