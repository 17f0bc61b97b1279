/** The series on which `auto` was tuned, and those kept out of its tuning. The split was fixed before any trial. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { ReadOptions, Series } from '../../ts/index.js';
import { COLUMNS } from '../../ts/series/series.js';
import { dataPath, readData } from '../lib/package.js';

export interface Case {
  name: string;
  series: Series;
  test: number;
  refit: number;
}

export interface Group {
  title: string;
  benchmark: 'log-har' | 'garch:dist=t';
  heldOut?: boolean;
  cases: Case[];
}

export const PANEL = ['DJI', 'FCHI', 'HSI', 'IXIC', 'N225', 'NSEI', 'SPX', 'SSEC'];
export const INDICES = ['sp500', 'nasdaq', 'taiex', 'hangseng', 'shanghai', 'nifty50'];
export const [PANEL_TEST, DAILY_ROWS, DAILY_TEST] = [750, 4000, 2000];
const HOUR = 3_600_000;

/** Rows `start` up to `end`, which count from the end where negative, and only `columns` of them. */
export function part(
  series: Series,
  start: number,
  end?: number,
  columns: readonly (keyof Series)[] = COLUMNS,
): Series {
  const cut = [...columns, 'time' as const].flatMap((name) =>
    series[name] ? [[name, Array.from(series[name] as ArrayLike<unknown>).slice(start, end)]] : [],
  );
  return { ...Object.fromEntries(cut), units: series.units } as Series;
}

/** The last close of each hour. */
function hourly({ time = [], prices = [] }: Series): Series {
  const closes = new Map(
    Array.from(time, (stamp, i) => [Math.floor(new Date(stamp).getTime() / HOUR) * HOUR, prices[i]]),
  );
  return { time: [...closes.keys()], prices: [...closes.values()] };
}

function namesIn(path: string): string[] {
  return readFileSync(dataPath(`data/${path}`), 'utf8')
    .split(/\r?\n/, 1)[0]
    .split(',')
    .slice(1);
}

/** The last half of the last 4,000 rows is tested. */
function daily(name: string, whole: Series, columns?: (keyof Series)[]): Case {
  const series = part(whole, -DAILY_ROWS, undefined, columns);
  return { name, series, test: Math.floor((series.prices ?? series.returns ?? []).length / 2), refit: 250 };
}

const realized = async (path: string): Promise<Case> => ({
  name: basename(path),
  series: await readData(`realized/${path}.csv`),
  test: PANEL_TEST,
  refit: 20,
});
const each = (names: string[], load: (name: string) => Promise<Case>): Promise<Case[]> =>
  Promise.all(names.map(load));
const wide = (path: string, options?: ReadOptions): Promise<Case[]> =>
  each(namesIn(path), async (column) => daily(column, await readData(path, { ...options, column })));

const againstHar = (title: string, cases: Case[]): Group => ({ title, benchmark: 'log-har', cases });
const againstGarch = (title: string, cases: Case[]): Group => ({ title, benchmark: 'garch:dist=t', cases });

export async function tuningGroups(): Promise<Group[]> {
  const indices = (columns?: (keyof Series)[]): Promise<Case[]> =>
    each(INDICES, async (name) => daily(name, await readData(`daily/${name}.csv`), columns));
  const others = [
    'daily/vix.csv',
    'returns/nikkei-returns.csv',
    'returns/dem2gbp.csv',
    'intraday/gbpjpy-1h.csv.gz',
  ];
  const other = async (path: string): Promise<Case> => daily(path.split(/[/.]/)[1], await readData(path));
  return [
    againstHar('Realized panel', await Promise.all(PANEL.map((name) => realized(`panel/${name}`)))),
    againstGarch('Indices, OHLC', await indices()),
    againstGarch('Indices, closes', await indices(['prices'])),
    againstGarch('Other tuning series', await each(others, other)),
  ];
}

export async function heldOutGroups(): Promise<Group[]> {
  const older = ['cac40-to-2009', 'ftse100-to-2009', 'usdeur-to-2009', 'harq-sp500'];
  // WTI has a negative price in 2020.
  const commodity = async (name: string): Promise<Case> =>
    daily(name, await readData(`daily/${name}.csv`, name === 'wti' ? { to: '2019-12-31' } : {}));
  const hours = async (name: string): Promise<Case> =>
    daily(name, hourly(await readData(`intraday/${name}-1m.csv.gz`)));
  return [
    againstHar('Older realized files', await each(older, realized)),
    againstGarch('Exchange rates', await wide('daily/fx-h10.csv')),
    againstGarch('Oil and gold', await each(['brent', 'wti', 'gold'], commodity)),
    againstGarch('Dow stocks', await wide('returns/dow29-returns.csv', { returns: true })),
    againstGarch('Hourly exchange rates', await each(['eurusd', 'gbpusd'], hours)),
  ].map((group) => ({ ...group, heldOut: true }));
}
