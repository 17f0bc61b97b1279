/** An open file: its table, and whatever has been worked out from it and can serve several columns. */
import { shareOfSteps } from '../../base/lists.js';
import { listNames, quote, suggest } from '../../base/text.js';
import { nameBars } from './table/bars.js';
import { companionFinder, type Companions, isCounter } from './table/choose.js';
import { markCrsp } from './table/crsp.js';
import { chooseTable, type Tables } from './table/several.js';
import { decimalFinder } from './table/decimal.js';
import type { Dialect } from '../dialect.js';
import { gridOf, type Opened } from '../formats/open.js';
import { type Log, refusal } from '../log.js';
import { fold, keyOf } from '../cells/names.js';
import type { DecimalMark } from '../cells/numbers.js';
import { PRICE_ROLES } from '../cells/roles.js';
import { labelColumns, type Labels, namesSymbols, readLabels } from './table/symbols.js';
import { type Column, columnsNamed, isUnnamed, OPENING_ROWS, type Table, tableOf } from './table/table.js';
import { findTimeColumns, type TimeColumns } from './time/time-columns.js';
import { readTimes, type Times } from './time/times.js';
import { readValues } from './table/values.js';

/** Keeps the result of work, with the notes that it made, to give to each series that needs it. */
function remember<Key, Value>(
  name: string,
  work: (key: Key, log: Log) => Promise<Value>,
): (key: Key, log: Log) => Promise<Value> {
  const results = new Map<Key, { notes: string[]; value: Promise<Value> }>();
  return async (key, log) => {
    const notes = results.get(key)?.notes ?? [];
    const value = results.get(key)?.value ?? work(key, { name, notes });
    results.set(key, { notes, value });
    await value;
    log.notes.push(...notes);
    return value;
  };
}

/** A spreadsheet drops the leading zeros of a code. */
const withoutZeros = (name: string): string => name.replace(/^0+(?=\d+$)/, '');

export class PriceFile {
  readonly table: Table;
  /** Those of all the file's tables, where it has several. */
  readonly titles: string[];
  readonly timeColumns: TimeColumns[];
  /** The columns that could hold a series: no times, counters or text. Narrowed by `symbol` in a wide file. */
  figures: Column[];
  /** The rows of `symbol`, in a long file. */
  chosen?: { labels: Labels; id: number };
  readonly times: (columns: TimeColumns, log: Log) => Promise<Times>;
  readonly labels: (column: Column, log: Log) => Promise<Labels>;
  private readonly decimal: (column: Column, log: Log) => Promise<DecimalMark>;
  private findCompanions?: (main: Column) => Companions;
  private symbolColumns?: Column[];
  private readonly values = new Map<Column, Float64Array>();
  private readonly rows: { states: Uint8Array } = { states: new Uint8Array() };

  private constructor({ grid, titles }: Tables, options: Dialect, log: Log) {
    const table = (this.table = tableOf(grid, log));
    this.titles = titles;
    markCrsp(table.columns);
    this.timeColumns = findTimeColumns(table, log);
    const times = new Set(this.timeColumns.flatMap(({ date, parts, clock }) => [date, ...parts, clock]));
    const holdsFigures = (column: Column): boolean =>
      column.kind === 'number' || (column.kind === 'missing' && !isUnnamed(column));
    this.figures = table.columns.filter(
      (column) => holdsFigures(column) && !times.has(column) && !isCounter(column),
    );
    const findDecimal = decimalFinder(table, this.figures);
    this.decimal = remember(log.name, async (column, own) => options.decimal ?? findDecimal(column, own));
    this.times = remember(log.name, (columns, own) => readTimes(table, columns, options.dateOrder, own));
    this.labels = remember(log.name, (column) => readLabels(table, column));
  }

  static async open(opened: Opened, options: Dialect & { table?: string }, log: Log): Promise<PriceFile> {
    const tables = await chooseTable(gridOf(opened, log), opened.isTable ? undefined : options.table, log);
    const file = new PriceFile(tables, options, log);
    await nameBars(file.figures, () => file.runsNewestFirst(log), log);
    if (options.symbol !== undefined && !opened.chosen) await file.choose(options.symbol, opened.parts, log);
    return file;
  }

  /** What each row is; known once any column has been read. */
  get states(): Uint8Array {
    return this.rows.states;
  }

  /** The file as it would be if opened with `symbol`. All that either reads is shared. */
  async withSymbol(symbol: string, log: Log): Promise<PriceFile> {
    const narrowed: PriceFile = Object.create(this);
    await narrowed.choose(symbol, [], log);
    return narrowed;
  }

  private async runsNewestFirst({ name }: Log): Promise<boolean> {
    if (this.timeColumns.length === 0) return false;
    const { local } = await this.times(this.timeColumns[0], { name, notes: [] });
    return shareOfSteps([...local.subarray(0, OPENING_ROWS)], (a, b) => b < a) > 0.5;
  }

  /** The symbols of a wide file's header, or of the column that tells a long file's rows apart. */
  async symbols(log: Log): Promise<string[]> {
    const owners = new Set(
      this.table.columns.flatMap(({ owner, role }) => (owner && PRICE_ROLES.includes(role) ? [owner] : [])),
    );
    if (owners.size > 1) return [...owners];
    for (const column of labelColumns(this.table)) {
      const { names, ids } = await this.labels(column, log);
      const repeats = names.length > 1 && names.length <= ids.length / 2;
      // Of numbers, 0 and 1 make a flag and not a pair of codes.
      if (repeats && !names.includes('0')) return names;
    }
    return [];
  }

  private async choose(symbol: string, parts: string[], log: Log): Promise<void> {
    for (const simplify of [String, fold, keyOf, withoutZeros]) {
      for (const column of labelColumns(this.table)) {
        const labels = await this.labels(column, log);
        const id = labels.names.findIndex((name) => simplify(name) === simplify(symbol));
        if (id < 0 || simplify(symbol) === '') continue;
        this.chosen = { labels, id };
        return void (this.figures = this.figures.filter((other) => other !== column));
      }
    }
    const owned = this.figures.filter(({ owner }) => owner !== '' && keyOf(owner) === keyOf(symbol));
    const named =
      owned.length > 0
        ? owned
        : columnsNamed(this.table, symbol).filter((column) => this.figures.includes(column));
    if (named.length > 0) return void (this.figures = named);
    const [first] = labelColumns(this.table);
    const several = [...parts, ...(await this.symbols(log))];
    const known = several.length > 0 || !first ? several : (await this.labels(first, log)).names;
    const remedy =
      known.length > 0
        ? `Give \`symbol\` one of: ${listNames(known)}.`
        : 'It names no symbols: leave `symbol` out, or use `column`.';
    throw refusal(
      'INVALID_OPTION',
      log,
      `has no symbol ${quote(symbol)}.${suggest(symbol, known.slice(0, 2000))} ${remedy}`,
    );
  }

  companionsOf(main: Column): Companions {
    return (this.findCompanions ??= companionFinder(this.figures))(main);
  }

  /** The columns that are named as columns of symbols. */
  namedSymbols(): Column[] {
    return (this.symbolColumns ??= this.table.columns.filter(namesSymbols));
  }

  /** The numbers of some columns, for every row of the body. Those not yet known are read in one pass. */
  async read(columns: Column[], log: Log): Promise<Float64Array[]> {
    const wanted: { column: Column; decimal: DecimalMark }[] = [];
    for (const [at, column] of columns.entries()) {
      // The first column's note on the decimal mark stands for all the columns.
      const decimal = await this.decimal(column, at === 0 ? log : { ...log, notes: [] });
      if (!this.values.has(column)) wanted.push({ column, decimal });
    }
    if (wanted.length > 0) {
      const { values, states } = await readValues(this.table, wanted);
      wanted.forEach(({ column }, at) => this.values.set(column, values[at]));
      this.rows.states = states;
    }
    return columns.flatMap((column) => this.values.get(column) ?? []);
  }

  /** Where a row of the body is, as "line 12". */
  place(row: number): string {
    return this.table.grid.place(this.table.start + row);
  }

  /** A cell of the body, quoted for a message. */
  shown(row: number, { index }: Column): string {
    return quote(this.table.grid.row(this.table.start + row)[index] ?? '');
  }
}
