/** Opening partials, checking that they agree, and joining them. */
import { VolcastError } from '../../base/errors.js';
import { quiet } from '../../engine/context.js';
import { EVERY_SYMBOL } from '../../input/dialect.js';
import { type Bytes, peek, readWhole } from '../../input/formats/bytes.js';
import { gunzipped } from '../../input/formats/gzip.js';
import { containerOf } from '../../input/formats/signature.js';
import { refusal } from '../../input/log.js';
import type { Piece } from '../../input/ticks/core.js';
import type { Opened } from '../../input/ticks/sources.js';
import { noSymbol, withSymbol } from '../../input/ticks/symbols.js';
import { commonDescription } from '../description.js';
import { type Options, rulesOf, SETTINGS, type Settings } from '../options.js';
import type { Summed } from '../sum-ticks.js';
import { addAll, SOLE, Summary } from '../summary.js';
import { damaged, type OpenPartial, openPartial } from './format.js';
import { checkReadings, joinReadings } from './readings.js';

/** The partials in a text: one document, or one to a line. */
async function partialsIn(source: Bytes): Promise<OpenPartial[]> {
  const bytes = containerOf(await peek(source, 2)) === 'gzip' ? gunzipped(source) : source;
  const { name } = bytes;
  if (!/^\s*(?:\{|$)/.test(new TextDecoder().decode((await peek(bytes, 1)).slice(0, 100))))
    throw damaged(name, 'it is not JSON');
  const content = await readWhole(bytes, 'is larger than', 'Give each partial a file of its own.');
  const documents = new TextDecoder().decode(content).split(/\n(?=\{)/);
  return documents.map((text, at) => {
    const place = documents.length > 1 ? `${name} line ${at + 1}` : name;
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      throw damaged(place, 'its JSON is cut short or broken');
    }
    return openPartial(place, value);
  });
}

function checkSettings(partials: OpenPartial[], options: Options): void {
  for (const key of Object.keys(SETTINGS) as (keyof Settings)[]) {
    // Covariances that partials could give need not be asked for.
    if (key === 'covariance' && options.covariance === false) continue;
    const wanted = options[key] ?? partials[0].settings[key];
    const odd = partials.find(({ settings }) => settings[key] !== wanted);
    if (!odd) continue;
    if (key === 'covariance') {
      const without = partials.find(({ settings }) => !settings.covariance) ?? odd;
      throw refusal(
        'INVALID_OPTION',
        without,
        'holds no returns for covariances. Make every partial with `covariance`.',
      );
    }
    const cause = `${odd.name} was made with ${key} ${odd.settings[key] ?? 'unset'}, not ${wanted ?? 'unset'}.`;
    throw new VolcastError(
      'INVALID_OPTION',
      `${cause} Make all partials with the same options; merging needs none.`,
    );
  }
}

/** A partial of one symbol, among those of many. */
function underItsSymbol(partial: OpenPartial): OpenPartial {
  const [piece, { symbol }] = [partial.pieces.get(SOLE), partial.about];
  if (!piece) return partial;
  if (symbol === undefined && piece.head.length > 0)
    throw refusal('AMBIGUOUS_INPUT', partial, 'does not name its symbol. Make it again with `symbol: all`.');
  return { ...partial, pieces: new Map<string, Piece>(symbol === undefined ? [] : [[symbol, piece]]) };
}

/** The partials as if each had been made of one symbol alone. */
function ofOneSymbol(partials: OpenPartial[], wanted: string): OpenPartial[] {
  const known = partials.flatMap(({ pieces }) => [...pieces.keys()]);
  const [symbol] = withSymbol(known, String, wanted);
  if (symbol === undefined) throw noSymbol(wanted, known);
  return partials.map((partial) => {
    const piece = partial.pieces.get(symbol);
    return { ...partial, about: { ...partial.about, symbol }, pieces: new Map(piece && [[SOLE, piece]]) };
  });
}

export async function sumPartials(sources: Opened[], options: Options): Promise<Summed> {
  const opened: OpenPartial[][] = [];
  for (const source of sources)
    opened.push(
      'object' in source ? [openPartial(source.name, source.object)] : await partialsIn(source.bytes),
    );
  let partials = opened.flat().sort((a, b) => a.start - b.start);
  if (partials.length === 0)
    throw new VolcastError('INVALID_OPTION', 'There is nothing to merge. Give some partials.');
  checkSettings(partials, options);
  checkReadings(partials);
  const { symbol = EVERY_SYMBOL } = options;
  const areMany = options.symbol === EVERY_SYMBOL || partials.some(({ bySymbol }) => bySymbol);
  const bySymbol = areMany && symbol === EVERY_SYMBOL;
  if (areMany) partials = partials.map(underItsSymbol);
  if (areMany && !bySymbol) partials = ofOneSymbol(partials, symbol);
  const { covariance, ...rest } = partials[0].settings;
  const settings = { ...rest, ...(covariance && bySymbol && options.covariance !== false && { covariance }) };
  const about = commonDescription(
    partials.map(({ name, about }) => ({ name, ...about })),
    bySymbol,
  );
  const summary = new Summary(await rulesOf(settings), quiet(options), !options.partial);
  if (!bySymbol) summary.hold(SOLE);
  await addAll(summary, partials, options.onProgress);
  const notes = [...new Set(partials.flatMap((partial) => partial.notes))];
  const readings = joinReadings(partials.flatMap((partial) => partial.readings));
  return { ...(await summary.finish()), settings, about, bySymbol, notes, readings };
}
