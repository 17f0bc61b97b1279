/** Files to a panel: a wide one, a long one, one for each asset, or realized covariances. */
import * as v from 'valibot';
import { VolcastError } from '../../base/errors.js';
import { commonest } from '../../base/lists.js';
import { type Checked, checkOptions, type Input, listOf, text } from '../../base/options.js';
import { summedNotes } from '../../base/summaries.js';
import { quote } from '../../base/text.js';
import { warningOf } from '../../base/warnings.js';
import { without } from '../../base/objects.js';
import type { Covariances, Panel, PanelInput } from '../../series/panel.js';
import { keyOf } from '../cells/names.js';
import { openSource, type Source } from '../formats/open.js';
import type { Log } from '../log.js';
import { PriceFile } from '../prices/file.js';
import {
  type ColumnReading,
  columnsOf,
  mainSeries,
  READ_OPTIONS,
  readSymbols,
  requestOf,
} from '../prices/read.js';
import { spanOf } from '../prices/span.js';
import { covariancesOf, pairedSymbols } from './covariances.js';

const OPTIONS = {
  ...without(READ_OPTIONS, 'symbol', 'rv', 'regressors', 'implied', 'market', 'events', 'changes'),
  /** The only assets to keep. One that no file has is left for the caller to miss. */
  assets: v.optional(listOf(text)),
};
/** The options of `readPanel`: those of `readSeries` that apply to every asset, and `assets`. */
export type PanelOptions = Input<typeof OPTIONS>;

/** A file's content. One asset to a file needs the file's `name`, which a `File` has. */
export type PanelSource = Source | { name: string; content: Source };

/** A panel from files. Each asset has its own `time`. */
export type ReadPanel = Panel & { input: PanelInput };

/** Gaps are told of once for the whole panel, when it is aligned, and jumps when it is screened. */
const TOLD_LATER = /^Skipped .* with no value in |^At .* the price goes |such jumps in all/;

/** "AAPL" of "prices/AAPL.csv.gz". */
function stemOf(name: string): string {
  return name
    .replace(/^.*[/\\]/, '')
    .replace(/\.(?:gz|zip|zst)$/i, '')
    .replace(/\.(?:csv|tsv|txt|jsonl?|xlsx?|parquet)$/i, '');
}

type Contents = { readings: ColumnReading[]; covariance?: Covariances };

async function readFile(content: Source, options: Checked<typeof OPTIONS>, alone: string): Promise<Contents> {
  const log: Log = { name: options.name, notes: [] };
  const checked = checkOptions('readPanel', READ_OPTIONS, without(options, 'assets'));
  const opened = await openSource(content, checked, log);
  const file = opened.grid && (await PriceFile.open(opened, checked, log));
  const paired = file && pairedSymbols(file);
  if (paired) {
    const span = spanOf(checked);
    return {
      readings: [],
      covariance: await covariancesOf(file, paired, (time) => span.includes(time, 0), log),
    };
  }
  if (
    !file ||
    opened.parts.length > 1 ||
    file.namedSymbols().length > 0 ||
    (await file.symbols(log)).length > 1
  ) {
    const readings = await readSymbols(content, checked);
    return {
      readings: readings.map((reading) => ({
        ...reading,
        column: file ? reading.column : stemOf(reading.column),
      })),
    };
  }
  const request = requestOf(file, checked, log);
  const numbers = file.figures.filter(({ kind }) => kind === 'number');
  // In a wide file, most names mean nothing to the reader, though LOW and MA do.
  const isOne =
    checked.column !== undefined ||
    numbers.filter(({ role }) => role === 'unknown').length < numbers.length / 2;
  const isWide = !isOne || numbers.filter(({ role, plain }) => !plain && role === numbers[0].role).length > 1;
  if (!isWide)
    return { readings: [{ column: alone, series: await mainSeries(file, checked.column, request, log) }] };
  const wanted = options.assets && new Set(options.assets.map(keyOf));
  const columns = file.figures.filter(
    ({ name }) => numbers.length === 1 || (wanted?.has(keyOf(name)) ?? true),
  );
  const readings = await columnsOf(file, columns, { ...request, alone: true }, log);
  const isUnnamed =
    numbers.length === 1 &&
    !wanted?.has(keyOf(numbers[0].name)) &&
    (!file.table.header || wanted?.has(keyOf(alone)));
  return { readings: isUnnamed ? readings.map((reading) => ({ ...reading, column: alone })) : readings };
}

/** The returns of one file are all in the same units, though a calm column alone would not show which. */
function inOneUnit(readings: ColumnReading[]): ColumnReading[] {
  const all = readings.flatMap((reading) =>
    'series' in reading && reading.series.returns ? [reading.series.units] : [],
  );
  const units = commonest(all);
  return readings.map((reading) => {
    if (!('series' in reading && reading.series.returns) || all.length < 2) return reading;
    const { input } = reading.series;
    const notes = input.notes.map((note) =>
      note.replace(/^Returns were taken as \w+/, `Returns were taken as ${units}`),
    );
    return { ...reading, series: { ...reading.series, units, input: { ...input, notes } } };
  });
}

/**
 * Reads many assets: from a wide file, a long file, a list of files with one asset each, or the file of
 * `realized --covariance`, in any mix. A column that cannot be read is left out with a warning, unless it is among
 * `assets`. Throws if two files have the same asset, or if none has any.
 *
 * @example
 * const panel = await readPanel(bytes, { from: '2015-01-01' });
 */
export async function readPanel(
  sources: PanelSource | readonly PanelSource[],
  options?: PanelOptions,
): Promise<ReadPanel> {
  const checked = checkOptions('readPanel', OPTIONS, options);
  const wanted = checked.assets && new Set(checked.assets.map(keyOf));
  const list = (Array.isArray(sources) ? sources : [sources]) as PanelSource[];
  const [assets, failures] = [new Set<string>(), [] as VolcastError[]];
  const found: Extract<ColumnReading, { series: unknown }>[] = [];
  let covariance: Covariances | undefined;
  for (const [at, source] of list.entries()) {
    const { name, content = source as Source } = Object(source) as { name?: string; content?: Source };
    const label = name ?? (list.length > 1 ? `File ${at + 1}` : checked.name);
    const alone = name ?? options?.name ?? `asset ${at + 1}`;
    const read = await readFile(content, { ...checked, name: label }, stemOf(alone));
    covariance = read.covariance ?? covariance;
    for (const reading of inOneUnit(read.readings).filter(
      ({ column }) => wanted?.has(keyOf(column)) ?? true,
    )) {
      if (assets.has(reading.column))
        throw new VolcastError(
          'AMBIGUOUS_INPUT',
          `${label} has ${quote(reading.column)} a second time. Keep one, or rename it.`,
        );
      if ('error' in reading && wanted) throw reading.error;
      if ('error' in reading) failures.push(reading.error);
      else found.push(reading);
      assets.add(reading.column);
    }
  }
  if (found.length === 0 && !covariance) {
    const cause = wanted
      ? `No file has prices of ${checked.assets?.join(', ')}. Check the names.`
      : 'No file has any prices.';
    throw failures[0] ?? new VolcastError('MISSING_COLUMN', cause);
  }
  const inputs = found.map(({ series }) => series.input);
  const ends = [
    ...inputs.flatMap(({ first, last }) => [first.time, last.time]),
    covariance?.periods[0]?.time,
    covariance?.periods.at(-1)?.time,
  ];
  const times = ends.filter((time) => typeof time === 'string').sort();
  return {
    assets: Object.fromEntries(found.map(({ column, series }) => [column, series])),
    ...(covariance && { covariance }),
    ...(checked.periodsPerYear && { periodsPerYear: checked.periodsPerYear }),
    input: {
      assets: found.length || (covariance?.symbols.length ?? 0),
      ...(times.length > 0 && { first: times[0], last: times.at(-1) }),
      notes: summedNotes(
        found.map(({ column, series }) => [
          column,
          series.input.notes.filter((note) => !TOLD_LATER.test(note)),
        ]),
        'asset',
      ),
      ...(failures.length > 0 && {
        warnings: failures.map(({ message }) => warningOf('ASSETS', `Left out: ${message}`)),
      }),
    },
  };
}
