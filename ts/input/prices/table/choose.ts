/** Which column is the series, and which others go with it. */
import { VolcastError } from '../../../base/errors.js';
import { best, share, shareOfSteps } from '../../../base/lists.js';
import { listNames, plural, quote, suggest } from '../../../base/text.js';
import { type ColumnName, isMeasure, MEASURES } from '../../../series/series.js';
import { ambiguity, type Log, refusal } from '../../log.js';
import { defaultName, keyOf, wordsOf } from '../../cells/names.js';
import { PRICE_ROLES, RANGE_ROLES, type Role } from '../../cells/roles.js';
import { type Column, columnsNamed, isUnnamed, numbersOf, OPENING_ROWS, type Table } from './table.js';
import { crspReturn } from './crsp.js';
import { ALSO_SYMBOLS, VOLUME } from '../../cells/vocabulary.js';

/** The columns that go with the main one. `close` is the unadjusted close beside an adjusted one. */
export type Companions = Partial<Record<ColumnName | 'close' | 'coverage', Column>>;

const MAIN_ROLES: readonly Role[] = [...PRICE_ROLES, 'returns', 'rv'];

/** Whether a column only numbers the rows. */
export function isCounter(column: Column): boolean {
  const values = numbersOf(column);
  // DD and COIN are also symbols, so the name alone does not decide.
  if (!values.every(Number.isInteger)) return false;
  if (['counter', 'year', 'month', 'day', 'hour', 'date', 'time', 'symbol'].includes(column.role))
    return true;
  if (column.role !== 'unknown' || values.length < 3) return false;
  const opening = values.slice(0, OPENING_ROWS);
  const byOne = [1, -1].some((step) => shareOfSteps(opening, (a, b) => b === a + step) >= 0.9);
  return byOne || (column.index === 0 && values.length > 10 && shareOfSteps(values, (a, b) => b > a) === 1);
}

/** Whether a column is plainly a flag, a constant or a count of trades. */
function isNoSeries(column: Column): boolean {
  const values = numbersOf(column);
  if (values.length < 8) return false;
  const rough = shareOfSteps(values.slice(0, OPENING_ROWS), (a, b) => !(Math.abs(b / a - 1) < 0.12)) > 0.5;
  const isFlag = values.every((value) => value === 0 || value === 1);
  const isCount =
    values.every(Number.isInteger) || (isUnnamed(column) && values.every((value) => value >= 0));
  return isFlag || (isCount && rough) || (isUnnamed(column) && new Set(values).size === 1);
}

function ask(candidates: Column[], log: Log): VolcastError {
  const owners = [...new Set(candidates.map(({ owner }) => owner))];
  const bySymbol =
    owners.length === candidates.length &&
    owners.every(Boolean) &&
    candidates.every(({ aliases }) => aliases.length > 1 && aliases[0] === candidates[0].aliases[0]);
  const cause = `has ${plural(candidates.length, 'column')} that could be the prices`;
  const counts = new Map<string, number>();
  for (const { name } of candidates) counts.set(name, (counts.get(name) ?? 0) + 1);
  const ownName = ({ name, index }: Column): string => (counts.get(name) === 1 ? name : defaultName(index));
  const names = bySymbol ? owners : candidates.map(ownName);
  return ambiguity(log, cause, bySymbol ? '`symbol`' : '`column`, by name or by number', names);
}

/** Of one measure at several samplings: the plain one, or else that of five minutes or the Parzen kernel. */
function usualMeasure(columns: Column[]): Column | undefined {
  return best(columns, ({ name, plain }) =>
    plain ? 2 : Number(/^(?:rv5(?:m|min)?|rkparzen)$/.test(keyOf(name))),
  );
}

/** The columns of the best role, and of those the ones whose names say nothing else. */
function bestNamed(columns: Column[]): Column[] {
  const ranked = columns.filter(({ role }) => MAIN_ROLES.includes(role));
  // An unqualified price outranks "Close of benchmark".
  const plain = ranked.filter(({ role, owner }) => owner === '' && PRICE_ROLES.includes(role));
  const pool = plain.length > 0 ? plain : ranked;
  const role = MAIN_ROLES.find((wanted) => pool.some((column) => column.role === wanted));
  const found = pool.filter((column) => column.role === role);
  return role === 'rv' && found.every(({ owner }) => owner === '')
    ? [usualMeasure(found) ?? []].flat()
    : found;
}

/** The one column that an option names. */
export function columnNamed(table: Table, within: Column[], given: string, option: string, log: Log): Column {
  const named = columnsNamed(table, given);
  const narrowed = named.filter((column) => within.includes(column));
  const found = narrowed.length > 0 ? narrowed : named;
  const likeliest = found.length > 1 ? bestNamed(found) : found;
  if (likeliest.length === 1) return likeliest[0];
  if (found.length > 1) throw ask(found, log);
  const names = within.map(({ name }) => name);
  const remedy =
    names.length > 0 ? `Give ${option} one of: ${listNames(names)}.` : 'It has no column of numbers.';
  throw refusal(
    'MISSING_COLUMN',
    log,
    `has no column ${quote(given)}.${suggest(given, names.slice(0, 2000))} ${remedy}`,
  );
}

/** The column to read when none is named. `figures` are the columns that could hold a series. */
export function mainColumn(
  table: Table,
  figures: Column[],
  { rv, changes }: { rv?: Column; changes?: boolean },
  log: Log,
): Column {
  const filled = figures.filter((column) => column.kind === 'number' && column !== rv);
  const adjusted = crspReturn(filled);
  if (adjusted) {
    const price = filled.find(({ crsp, role }) => crsp && role === 'close');
    if (price)
      log.notes.push(`Took ${quote(adjusted.name)}, since ${quote(price.name)} is not adjusted for splits.`);
    return adjusted;
  }
  const unknown = filled.filter(({ role }) => role === 'unknown');
  const candidates =
    unknown.length > 1 || unknown.length < filled.length
      ? unknown.filter((column) => !isNoSeries(column))
      : unknown;
  const named = bestNamed(filled);
  // "Gold price" says no more than "Silver" beside it does, nor SPOT than AAPL.
  const isWeak =
    named.some(({ role, plain }) => role === 'price' && !plain) ||
    (named.length === 1 && ALSO_SYMBOLS.test(named[0].name));
  const found =
    named.length === 0 || isWeak ? [...named, ...candidates].sort((a, b) => a.index - b.index) : named;
  if (rv && !found.some(({ role }) => role !== 'unknown' && role !== 'rv')) return rv;
  if (found.length > 1) throw ask(found, log);
  // A long name may hold any word. Only "Volume" and the like, and nothing more, rules the column out.
  if (found.length === 0 && filled.length === 1 && (changes || !filled[0].plain)) {
    log.notes.push(`Took ${quote(filled[0].name)}, the only column of numbers, as the series.`);
    return filled[0];
  }
  if (found.length === 0) {
    const names = listNames((filled.length > 0 ? filled : table.columns).map(({ name }) => name));
    const remedy =
      filled.length > 0 ? 'Choose one with `column`' : 'Give a file with a column of numbers; this one has';
    throw refusal('MISSING_COLUMN', log, `has no price column. ${remedy}: ${names}.`);
  }
  const [main] = found;
  const passed = figures.find(
    ({ role, kind }) =>
      kind !== 'number' &&
      MAIN_ROLES.indexOf(role) >= 0 &&
      MAIN_ROLES.indexOf(role) < MAIN_ROLES.indexOf(main.role),
  );
  if (passed)
    log.notes.push(`${quote(passed.name)} has no numbers, so ${quote(main.name)} was read instead.`);
  else if (
    main.plain ? main.role === 'price' && candidates.length > 0 : main.role !== 'returns' && filled.length > 1
  )
    log.notes.push(`Took ${quote(main.name)} as the series. Set \`column\` if that is wrong.`);
  return main;
}

/** `figures` are the columns that could hold a series. Those of no known role are set aside once, for all the calls. */
export function companionFinder(figures: Column[]): (main: Column) => Companions {
  const filled = figures.filter(({ kind }) => kind === 'number');
  const owned = new Map<string, Column[]>();
  for (const column of filled) {
    const own = owned.get(column.owner) ?? [];
    owned.set(column.owner, own);
    if (column.role !== 'unknown') own.push(column);
  }
  const shared = filled.filter(({ role, name }) => isMeasure(role) || keyOf(name) === 'coverage');
  const counts = new Map<string, number>();
  for (const { owner } of filled) counts.set(owner, (counts.get(owner) ?? 0) + 1);
  return (main) => {
    const isAlone = (counts.get(main.owner) ?? 0) <= Number(main.kind === 'number');
    const [sameOwner, others] = [owned.get(main.owner) ?? [], shared].map((all) =>
      all.filter((column) => column !== main),
    );
    return companionsOf(main, sameOwner, isAlone ? others : sameOwner, others);
  };
}

export function isVolume(name: string): boolean {
  return VOLUME.test(keyOf(name));
}

/** Realized measures come from `pool`. */
function companionsOf(main: Column, sameOwner: Column[], pool: Column[], others: Column[]): Companions {
  const found: Companions = {};
  const hasRange = ['high', 'low'].every((role) => sameOwner.some((column) => column.role === role));
  if (PRICE_ROLES.includes(main.role) || (main.role === 'unknown' && hasRange)) {
    for (const role of RANGE_ROLES) {
      const all = sameOwner.filter((column) => column.role === role);
      const fitting = all.filter(({ adjusted }) => adjusted === (main.role === 'adjusted'));
      const [only, second] = fitting.length > 0 || main.role !== 'adjusted' ? fitting : all;
      if (only && !second) found[role] = only;
    }
    const unadjusted = RANGE_ROLES.some((role) => found[role]?.adjusted === false);
    if (main.role === 'adjusted' && unadjusted)
      found.close = bestNamed(
        sameOwner.filter(({ role }) => role !== 'adjusted' && PRICE_ROLES.includes(role)),
      )[0];
  }
  for (const role of MEASURES) found[role] = usualMeasure(pool.filter((column) => column.role === role));
  const volumes = sameOwner.filter(
    ({ role, name, aliases }) => role === 'other' && [name, ...aliases].some(isVolume),
  );
  found.volume = best(volumes, (column) => Number(numbersOf(column).some((value) => value > 0)));
  found.coverage = others.find(({ name }) => keyOf(name) === 'coverage');
  return found;
}

/** Whether returns are written as 0.5%. */
export function hasPercentSigns({ cells }: Column): boolean {
  return share(cells.filter(Boolean), (cell) => String(cell).includes('%')) > 0.5;
}

/** Whether a column's name says percent. `pct_change` does not: pandas gives that name to decimal returns. */
export function isNamedPercent({ name }: Column): boolean {
  return (
    !/pctch(?:ange|g)/.test(keyOf(name)) &&
    (name.includes('%') || wordsOf(name).some((word) => /^(?:pct|perc|percent|percentage)$/.test(word)))
  );
}

export function isNamedBasisPoints({ name }: Column): boolean {
  return wordsOf(name).some((word) => /^bps?$/.test(word));
}
