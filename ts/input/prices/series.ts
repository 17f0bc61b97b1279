/** From one column of an open file to a checked series. */
import { plural, quote } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { yieldToEventLoop } from '../../engine/local.js';
import { checkColumns } from '../../series/check.js';
import type { OutsideName } from '../../series/outside.js';
import { scaleOf } from '../../series/prepare.js';
import { WHOLE } from '../../series/screen/partial.js';
import { COLUMNS, type InputSummary, isMeasure, type Series, type Units } from '../../series/series.js';
import { formatTime } from '../../series/time.js';
import { closeCall, typicalVariance } from '../../series/units.js';
import {
  columnNamed,
  type Companions,
  hasPercentSigns,
  isNamedBasisPoints,
  isNamedPercent,
} from './table/choose.js';
import type { PriceFile } from './file.js';
import { type Log, refusal } from '../log.js';
import { flaggedTimes, outsideValues } from './outside.js';
import { matchRanges } from './ranges.js';
import { checkSigns, on } from './signs.js';
import { undatedDoubt } from './time/undated.js';
import { PRICE_ROLES } from '../cells/roles.js';
import { inSequence, pick, type Sequence } from './sequence.js';
import type { Span } from './span.js';
import { foldStubs, lastCoverage, type Values } from './stubs.js';
import type { Column } from './table/table.js';
import { timesOf } from './time/time-columns.js';
import { type Main, Skipped, tolerated, usableRows } from './usable.js';
import { UNREADABLE } from './table/values.js';
import { gapNotes, jumpNotes } from './oddities.js';

/** A series from a file. Its columns are `Float64Array`s, and `time` is in epoch milliseconds. */
export type ReadSeries = Series & { input: InputSummary };

export interface Request {
  span: Span;
  returns?: boolean;
  rv?: Column;
  regressors?: string[];
  outside: Partial<Record<OutsideName, Column>>;
  units?: Exclude<Units, 'changes'>;
  periodsPerYear?: number;
  changes?: boolean;
  /** Whether each column is a series of its own, though its name be HIGH or LOW. */
  alone?: boolean;
}

type Basis = 'prices' | 'returns' | 'rv';

const FEWEST_TO_JUDGE = 20;
/** Returns change sign about every other row; a price or a rate that crosses zero does so rarely. */
const SIGN_CHANGES = 0.25;

function basisOf(
  { column, values }: Main,
  rows: Uint32Array,
  { returns, rv, changes }: Request,
  log: Log,
): Basis {
  if (returns) return 'returns';
  if (column === rv || isMeasure(column.role)) return 'rv';
  if (returns === false || (PRICE_ROLES.includes(column.role) && column.role !== 'price')) return 'prices';
  if (column.role === 'returns') return 'returns';
  if (changes) return 'prices';
  let [moves, turns, last] = [0, 0, 0];
  for (let at = 0; at < rows.length; at++) {
    const value = values[rows[at]];
    if (value === 0) continue;
    if (value * last < 0) turns++;
    moves++;
    last = value;
  }
  if (moves < FEWEST_TO_JUDGE || turns < SIGN_CHANGES * moves) return 'prices';
  log.notes.push('The values keep changing sign, and were read as returns.');
  return 'returns';
}

function withoutZeros(file: PriceFile, { column, values }: Main, rows: Uint32Array, log: Log): Uint32Array {
  if (!values.includes(0)) return rows;
  const zeros = new Skipped();
  const kept = rows.filter((row) => values[row] !== 0 || void zeros.add(row));
  if (kept.length === 0)
    throw refusal(
      'INVALID_DATA',
      log,
      `has only zeros in ${quote(column.name)}. Choose another with \`column\`.`,
    );
  const hint = zeros.count > 1 ? ' If zero is a true value, set `changes`.' : '';
  if (zeros.count > 0)
    log.notes.push(`Skipped ${zeros.describe(file, 'row', 'with a price of zero')} as missing.${hint}`);
  return kept;
}

/** The screen sees only a gap where such a bar was, so the warning comes from here. */
function badBars(file: PriceFile, sequence: Sequence, wrong: number[]): Warning[] {
  const at = wrong.at(-1);
  if (at === undefined) return [];
  const others = wrong.length > 1 ? ` Before it: ${plural(wrong.length - 1, 'more such bar')}.` : '';
  const cause = `At ${file.place(sequence.rows[at])}${on(sequence, at)} the high is below the low, or a price is negative.`;
  const time = sequence.time && formatTime(sequence.time[at], sequence.intraday);
  return [warningOf('BAD_BAR', `${cause} It counts as not measured.${others}`, time)];
}

/** A companion's values in the chosen rows. A cell that is no number becomes a gap, with a note. */
function companionValues(
  file: PriceFile,
  column: Column,
  all: Float64Array,
  rows: Uint32Array,
  log: Log,
): Float64Array {
  const values = pick(all, rows);
  const bad = new Skipped();
  for (let at = 0; at < values.length; at++) {
    if (values[at] !== UNREADABLE) continue;
    values[at] = NaN;
    bad.add(rows[at]);
  }
  if (bad.count === 0) return values;
  const cause = `${bad.describe(file, 'cell', `of ${quote(column.name)} with no number, such as ${file.shown(bad.first, column)}`)}`;
  if (column.role === 'rv' && bad.count > tolerated(rows.length))
    throw refusal('INVALID_DATA', log, `has ${cause}. Correct them, or check \`decimal\`.`);
  log.notes.push(`Left a gap for ${cause}.`);
  return values;
}

function regressorValues(
  file: PriceFile,
  column: Column,
  all: Float64Array,
  sequence: Sequence,
  log: Log,
): Float64Array {
  const values = pick(all, sequence.rows);
  const at = values.findIndex((value) => !Number.isFinite(value));
  if (at < 0) return values;
  const cause = `${file.place(sequence.rows[at])}: the regressor ${quote(column.name)} has no number${on(sequence, at)}.`;
  throw refusal('INVALID_DATA', log, `${cause} Fill it in, or leave that row out with \`from\` or \`to\`.`);
}

export async function seriesOf(
  file: PriceFile,
  column: Column,
  request: Request,
  log: Log,
): Promise<ReadSeries> {
  const companions: Companions = {
    ...(!request.changes && !request.alone && file.companionsOf(column)),
    ...(request.rv && { rv: request.rv }),
  };
  const others = Object.entries(companions).filter(([, other]) => other && other !== column);
  const regressors = (request.regressors ?? []).map((name) =>
    columnNamed(file.table, file.figures, name, '`regressors`', log),
  );
  const timeColumns = timesOf(file.timeColumns, column);
  const times = timeColumns && { ...timeColumns, ...(await file.times(timeColumns, log)) };
  const [all, ...rest] = await file.read([column, ...others.map(([, other]) => other), ...regressors], log);

  const main: Main = { column, values: all, times };
  const usable = usableRows(file, main, request.span, log);
  const basis = basisOf(main, usable, request, log);
  await yieldToEventLoop();
  let sequence = await inSequence(
    file,
    main,
    basis === 'prices' && !request.changes ? withoutZeros(file, main, usable, log) : usable,
    log,
  );
  await yieldToEventLoop();

  const { close, coverage, ...columns }: Values & Partial<Record<'close' | 'coverage', Float64Array>> =
    Object.fromEntries(
      others.map(([role, other], at) => [role, companionValues(file, other, rest[at], sequence.rows, log)]),
    );
  const values: Values = { ...columns, [basis]: pick(all, sequence.rows) };
  checkSigns(file, column, values, sequence, log, request.changes);
  Object.assign(values, await outsideValues(file, request.outside, sequence, log));
  const gaps = values.rv?.filter(Number.isNaN).length;
  if (gaps) log.notes.push(`rv is missing in ${plural(gaps, 'row')}.`);
  const warnings =
    values.prices && !request.changes
      ? badBars(file, sequence, matchRanges(values, values.prices, close, log.notes))
      : [];
  if (!values.prices) Object.assign(values, { open: undefined, high: undefined, low: undefined });
  let covered = 1;
  if (coverage && values.rv && sequence.time && !sequence.intraday) {
    const kept = foldStubs(values, coverage, log.notes);
    covered = lastCoverage(pick(coverage, kept));
    for (const name of COLUMNS) values[name] &&= pick(values[name], kept);
    const { rows, time } = sequence;
    sequence = { rows: kept.map((at) => rows[at]), time: pick(time, kept), intraday: false };
  }
  const { time, rows: places } = sequence;
  const where = (at: number): string =>
    `${file.place(places[at])}${time ? ` (${formatTime(time[at], sequence.intraday)})` : ''}`;
  await yieldToEventLoop();

  const series: Series = Object.fromEntries(
    Object.entries({ time, ...values }).filter(([, present]) => present),
  );
  if (request.regressors) {
    const read = regressors.map((regressor, at) =>
      regressorValues(file, regressor, rest[others.length + at], sequence, log),
    );
    series.regressors = Object.fromEntries(request.regressors.map((name, at) => [name, read[at]]));
  }
  if (request.changes) series.changes = true;
  if (request.outside.events) series.events = flaggedTimes(file, request.outside.events, times, log);
  const checked = checkColumns(series);
  const named = basis === 'returns' && !request.units && !request.changes && isNamedPercent(column);
  const isPercent = named || (basis === 'returns' && hasPercentSigns(column));
  const units = request.units ?? (isPercent ? 'percent' : undefined);
  if (request.changes && basis === 'prices' && /change|chg|diff/i.test(column.name)) {
    const cause = `${quote(column.name)} is named as changes, and its own differences were taken.`;
    warnings.push(warningOf('UNITS', `${cause} If it holds the changes themselves, set \`returns\` too.`));
  }
  if (column.crsp === 'return')
    log.notes.push(`${quote(column.name)} holds simple returns, which stand in for log returns.`);
  const sampled = others.find(([role, other]) => role === 'rv' && !other.plain && other !== request.rv)?.[1];
  if (sampled)
    log.notes.push(`Took ${quote(sampled.name)} as the realized variance. Set \`rv\` if that is wrong.`);
  const doubt = !time && undatedDoubt(file.table);
  if (doubt && request.periodsPerYear) log.notes.push(doubt);
  else if (doubt)
    warnings.push(warningOf('UNITS', `${doubt} Write dates as YYYY-MM-DD, or set \`periodsPerYear\`.`));
  const { periodsPerYear, intraday, notes, ...scale } = scaleOf(checked, {
    units,
    periodsPerYear: request.periodsPerYear,
    changes: request.changes,
  });
  warnings.push(...scale.warnings);
  if (named && !hasPercentSigns(column)) {
    notes.push(
      `Returns were taken as percent, judging by the name ${quote(column.name)}. Set \`units\` if that is wrong.`,
    );
    warnings.push(...closeCall(typicalVariance(checked), periodsPerYear, 'percent', true));
  }
  if (basis === 'returns' && !request.changes && isNamedBasisPoints(column)) {
    const cause = `The name ${quote(column.name)} says basis points, and the values were taken as ${scale.units}.`;
    warnings.push(
      warningOf('UNITS', `${cause} Set \`changes\`, or divide them by 100 and set \`units: percent\`.`),
    );
  }
  if (!request.changes)
    log.notes.push(...jumpNotes({ ...checked, units: scale.units, periodsPerYear, intraday }, where));
  if (time) log.notes.push(...gapNotes(time, where));
  const point = (at: number): InputSummary['first'] => ({
    ...(time && { time: formatTime(time[at], intraday) }),
    value: series[basis]?.[at] ?? NaN,
  });
  const observations = places.length;
  const input = {
    column: column.name,
    observations,
    periodsPerYear,
    notes: [...log.notes, ...notes],
    ...(warnings.length > 0 && { warnings }),
    first: point(0),
    last: { ...point(observations - 1), ...(covered < WHOLE && { coverage: covered }) },
  };
  const stated = request.changes ? undefined : basis === 'prices' ? units : scale.units;
  return { ...series, ...(stated && { units: stated }), periodsPerYear, input };
}
