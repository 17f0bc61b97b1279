/** Every real series behind VOLCAST_DATA that has five years of rows. */
import { readdirSync, readFileSync } from 'node:fs';
import { readColumns, readSeries, type Series } from '../../ts/index.js';
import { TIMED_COLUMNS } from '../../ts/series/series.js';
import { dataPath } from '../support/data.js';

export const YEAR = 252;
export const WINDOW = 5 * YEAR;

const FOLDERS = [
  'daily',
  'returns',
  'realized',
  'realized/panel',
  'stocks/bars',
  'stocks/realized',
  'funds',
  'crypto',
];
const SINGLE = [
  'stocks/vix.csv',
  'intraday/gbpjpy-1h.csv.gz',
  'intraday/eurusd-1m.csv.gz',
  'intraday/gbpusd-1m.csv.gz',
];
/** Files with a series in each column, and those columns where it is not all of them. */
const WIDE: Record<string, string[] | 'all'> = {
  'daily/fx-h10.csv': 'all',
  'panels/dow29.csv.gz': 'all',
  'panels/us-stocks.csv.gz': 'all',
  'benchmarks/stata-stocks.csv.gz': 'all',
  'benchmarks/smi.csv.gz': 'all',
  'benchmarks/shortfall.csv.gz': ['r'],
  'benchmarks/sp500-nfci.csv.gz': ['return'],
};
/** An older copy of the data may still hold this file, which runs backwards with its signs flipped. */
const FAULTY = 'returns/dow29-returns.csv';

export const filesIn = (folder: string) =>
  readdirSync(dataPath(`data/${folder}`))
    .filter((name) => name.includes('.csv'))
    .map((name) => `${folder}/${name}`);

export const allFiles = () =>
  [...new Set([...FOLDERS.flatMap(filesIn), ...SINGLE, ...Object.keys(WIDE)])].filter(
    (file) => file !== FAULTY,
  );

export async function seriesIn(file: string): Promise<[name: string, series: Series][]> {
  const bytes = readFileSync(dataPath(`data/${file}`));
  if (file in WIDE) {
    return (await readColumns(bytes, WIDE[file])).map((reading) => {
      if ('error' in reading) throw reading.error;
      return [reading.column, reading.series];
    });
  }
  // WTI has a negative price in April 2020.
  const spans = file.includes('wti') ? [{ to: '2020-04-17' }, { from: '2020-04-22' }] : [{}];
  return Promise.all(spans.map(async (span) => [file, await readSeries(bytes, span)] as [string, Series]));
}

export const lengthOf = ({ prices, returns, rv }: Series) => (prices ?? returns ?? rv)!.length;

/** A copy of rows `start` up to `end`. */
export function cut(series: Series, start: number, end: number): Series {
  const columns = TIMED_COLUMNS.flatMap((name) =>
    series[name] ? [[name, (series[name] as Float64Array).slice(start, end)]] : [],
  );
  return { ...Object.fromEntries(columns), units: series.units };
}

/** Windows of five years of days, `stride` rows apart, and at most fifty. The last ends with the series. */
export function windowsOf(series: Series, stride: number): [end: number, window: Series][] {
  const length = lengthOf(series);
  const step = Math.max(stride, Math.ceil((length * stride) / (50 * YEAR)));
  const windows: [number, Series][] = [];
  for (let end = length; end >= WINDOW; end -= step) windows.push([end, cut(series, end - WINDOW, end)]);
  return windows;
}
