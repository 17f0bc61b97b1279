/** A file of positions: a column of assets, and one of values, shares or weights. */
import * as v from 'valibot';
import { best } from '../../base/lists.js';
import { sum } from '../../base/math.js';
import { without } from '../../base/objects.js';
import { checkOptions, type Input, text } from '../../base/options.js';
import { someNames } from '../../base/summaries.js';
import { listNames, quote } from '../../base/text.js';
import { type Book, MOST_LEVERAGE } from '../../series/panel.js';
import { isSummary, looseValueOf } from '../cells/cells.js';
import { keyOf } from '../cells/names.js';
import { DIALECT_OPTIONS } from '../dialect.js';
import { openSource, type Source } from '../formats/open.js';
import { type Log, refusal } from '../log.js';
import { PriceFile } from '../prices/file.js';
import { hasPercentSigns, isNamedPercent } from '../prices/table/choose.js';
import type { Column } from '../prices/table/table.js';

const OPTIONS = { ...without(DIALECT_OPTIONS, 'symbol'), name: v.optional(text, 'The positions') };
/** The options of `readPositions`. */
export type PositionOptions = Input<typeof OPTIONS>;

/** Where a file has several, the first here is taken. */
const SIZES: [keyof Book, RegExp][] = [
  [
    'positions',
    /^(?:market|mkt|current|position|net)?(?:value|val|mv|amount|exposure|notional)(?:[a-z]{3})?$/,
  ],
  ['shares', /^(?:shares|quantity|qty|units)$/],
  ['weights', /^(?:portfolio|target)?(?:weights?|allocation)(?:pct|percent)?$/],
];
const SIDE = /^(?:side|direction|longshort|ls|buysell)$/;
const [LONG, SHORT] = [/^(?:long|l|buy|b|)$/i, /^(?:short|s|sell)$/i];
/** Columns whose rows cannot be added up unless they agree, with what to do about it. */
const MUST_AGREE: [RegExp, string][] = [
  [
    /^(?:local|trade)?(?:currency|ccy)$/,
    'Give every value and price in one currency, and remove that column.',
  ],
  [/^(?:asof|report|position)?date$|^asof$/, 'Keep the rows of one date.'],
  [
    /^(?:contract)?(?:multiplier|mult)$/,
    'Options and futures are not valued: give what each is exposed to, in money.',
  ],
];

function assetColumn({ table }: PriceFile, log: Log): Column {
  const rank = ({ name, role, kind }: Column): number =>
    /^(?:asset|symbol|ticker)$/.test(keyOf(name))
      ? 3
      : role === 'symbol'
        ? 2
        : Number(kind === 'text' && !SIDE.test(keyOf(name)));
  const found = best(table.columns, rank);
  if (found && rank(found) > 0) return found;
  throw refusal('MISSING_COLUMN', log, 'has no column of assets. Name it asset.');
}

function sizeColumn({ table }: PriceFile, log: Log): [keyof Book, Column] {
  const named = SIZES.flatMap(([kind, names]) =>
    table.columns.flatMap((column): [keyof Book, Column][] =>
      names.test(keyOf(column.name)) ? [[kind, column]] : [],
    ),
  );
  if (named.length > 1) log.notes.push(`Took ${quote(named[0][1].name)} as the size of each position.`);
  if (named.length > 0) return named[0];
  const cause = `does not say whether it holds money, shares or weights; its columns are ${listNames(table.columns.map(({ name }) => name))}.`;
  throw refusal('MISSING_COLUMN', log, `${cause} Name one value, shares or weight.`);
}

/**
 * Reads a book: a column `asset`, and one of `value` (money, negative for short), `shares` or `weight`. The result
 * can be spread into the options of `risk` and `portfolio`, once its `notes` are taken out. Rows of one asset are
 * summed. Throws for a position whose size is no number.
 *
 * @example
 * const { notes, ...book } = await readPositions('asset,value\nAAPL,200000\nMSFT,-100000\n');
 */
export async function readPositions(
  source: Source,
  options?: PositionOptions,
): Promise<Book & { notes: string[] }> {
  const checked = checkOptions('readPositions', OPTIONS, options);
  const log: Log = { name: checked.name, notes: [] };
  const file = await PriceFile.open(await openSource(source, checked, log), checked, log);
  const [assets, [kind, sizes]] = [assetColumn(file, log), sizeColumn(file, log)];
  const { grid, start, columns, header, width } = file.table;
  const textAt = (row: number, index = -1): string => String(grid.row(start + row)[index] ?? '').trim();
  const sides = columns.find(
    ({ name, index }) =>
      SIDE.test(keyOf(name)) || (index !== assets.index && /^(?:long|short)$/i.test(textAt(0, index))),
  );
  const otherSizes = columns.filter(({ name }) => SIZES.some(([, names]) => names.test(keyOf(name))));
  const used: number[] = [];
  const [values] = await file.read([sizes], log);
  const [held, repeated] = [new Map<string, number>(), new Set<string>()];
  // The reader of prices takes a first row with no number for one of units.
  const above = Array.from({ length: start }, (_, row) => row - start);
  const named = above.findLast((row) => keyOf(textAt(row, assets.index)) === keyOf(assets.name)) ?? -1;
  const unread = above.find((row) => row > named && /^[\p{L}\p{N}]/u.test(textAt(row, assets.index)));
  if (unread !== undefined)
    throw refusal(
      'INVALID_DATA',
      log,
      `has no number in ${quote(sizes.name)} for ${textAt(unread, assets.index)}. Correct or remove its row.`,
    );
  for (const [row, read] of values.entries()) {
    const cells = grid.row(start + row);
    const [asset, side] = [assets, sides].map((column) => String(cells[column?.index ?? -1] ?? '').trim());
    const isText = cells.filter((cell) => cell !== '').length < 2 && (asset === '' || /\s/.test(asset));
    const isLost = asset === '' && Math.abs(read - sum([...held.values()])) > 1e-6 * Math.abs(read);
    if ((isText && !isLost) || asset === header?.[assets.index]) continue;
    if (isSummary(asset) && asset !== asset.toUpperCase()) {
      log.notes.push(`Skipped ${file.place(row)}, a total.`);
      continue;
    }
    // The reader of prices takes −9999 for a gap.
    const size = Number.isNaN(read) ? looseValueOf(cells[sizes.index]) : read;
    const isRagged = cells.slice(width).some((cell) => cell !== '');
    if (!LONG.test(side) && !SHORT.test(side))
      throw refusal(
        'INVALID_DATA',
        log,
        `${file.place(row)} has the side ${quote(side)}. Write long or short.`,
      );
    const opposite =
      !SHORT.test(side) && otherSizes.find(({ index }) => looseValueOf(cells[index]) * size < 0);
    if (opposite)
      throw refusal(
        'INVALID_DATA',
        log,
        `${file.place(row)} has opposite signs in ${quote(opposite.name)} and ${quote(sizes.name)}. Make both negative for a short position.`,
      );
    if (asset === '' || isRagged || !Number.isFinite(size)) {
      const cause = `${file.place(row)} is ${quote(cells.join(' '))}, where an asset and a number in ${quote(sizes.name)} are expected.`;
      throw refusal('INVALID_DATA', log, `${cause} Correct or remove it.`);
    }
    used.push(row);
    if (held.has(asset)) repeated.add(asset);
    held.set(asset, (held.get(asset) ?? 0) + (SHORT.test(side) ? -Math.abs(size) : size));
  }
  for (const { name, index } of columns) {
    const remedy = MUST_AGREE.find(([names]) => names.test(keyOf(name)))?.[1];
    const found = new Set(remedy ? used.map((row) => textAt(row, index)).filter(Boolean) : []);
    if (found.size > 1)
      throw refusal('INVALID_DATA', log, `has ${someNames([...found])} in ${quote(name)}. ${remedy}`);
  }
  if (repeated.size > 0) log.notes.push(`Summed the rows of ${someNames([...repeated])}.`);
  const isPercent =
    kind === 'weights' &&
    (hasPercentSigns(sizes) ||
      isNamedPercent(sizes) ||
      sum([...held.values()].map(Math.abs)) > MOST_LEVERAGE);
  if (isPercent) log.notes.push('The weights were taken as percent.');
  return {
    [kind]: Object.fromEntries([...held].map(([asset, size]) => [asset, isPercent ? size / 100 : size])),
    notes: log.notes,
  };
}
