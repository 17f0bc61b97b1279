/** The series on which `auto` was tuned, and those kept out of its tuning. The split was fixed before any trial. */
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { ReadOptions, Series } from '../../ts/index.js';
import { COLUMNS } from '../../ts/series/series.js';
import { built, dataPath, readData } from '../lib/package.js';
import { FIRST_TESTED, stocksIn } from './stocks.js';

export interface Case {
  name: string;
  series: Series;
  test: number;
  refit: number;
  /** The dates of its reports, whether or not the series carries them. */
  reports?: number[];
}

export interface Group {
  title: string;
  benchmark: 'log-har' | 'garch:dist=t';
  cases(): Promise<Case[]>;
}

const PANEL = ['DJI', 'FCHI', 'HSI', 'IXIC', 'N225', 'NSEI', 'SPX', 'SSEC'];
const INDICES = ['sp500', 'nasdaq', 'taiex', 'hangseng', 'shanghai', 'nifty50'];
const FUNDS = ['EEM', 'GLD', 'QQQ', 'SPY', 'TLT', 'USO'];
const COINS = ['BTC', 'LTC'];
const COIN_TEST = 1000;
const [PANEL_TEST, DAILY_ROWS] = [750, 4000];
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

async function wide(path: string, options?: ReadOptions): Promise<Case[]> {
  const readings = await (await built()).readColumns(readFileSync(dataPath(`data/${path}`)), 'all', options);
  return readings.map((reading) => {
    if ('error' in reading) throw reading.error;
    return daily(reading.column, reading.series);
  });
}

/** Tested from 2017 on. */
async function recent(path: string): Promise<Case> {
  const series = await readData(`${path}.csv.gz`);
  const test = Array.from(series.time ?? []).filter(
    (time) => Number(time) >= Date.parse(FIRST_TESTED),
  ).length;
  return { name: basename(path), series, test, refit: 250 };
}

export async function stocks(
  folder: 'bars' | 'realized',
  set: 'tuning' | 'test',
  informed = false,
): Promise<Case[]> {
  const { readEvents } = await built();
  const [earnings, implied] = [
    readFileSync(dataPath('data/stocks/earnings.csv')),
    await readData('stocks/vix.csv'),
  ];
  return each(stocksIn(folder, set), async (symbol) => {
    const [own, reports] = [
      await recent(`stocks/${folder}/${symbol}`),
      await readEvents(earnings, { symbol }),
    ];
    return { ...own, reports, series: informed ? { ...own.series, events: reports, implied } : own.series };
  });
}

export const panel = (): Promise<Case[]> => each(PANEL, (name) => realized(`panel/${name}`));
export const indices = (columns?: (keyof Series)[]): Promise<Case[]> =>
  each(INDICES, async (name) => daily(name, await readData(`daily/${name}.csv`), columns));
export const funds = (): Promise<Case[]> => each(FUNDS, (name) => recent(`funds/${name}`));
export const coins = (): Promise<Case[]> =>
  each(COINS, async (name) => ({ ...(await recent(`crypto/${name}`)), test: COIN_TEST }));
/** Every other currency is held out. */
export const currencies = async (set: 'tuning' | 'test'): Promise<Case[]> =>
  (await wide('daily/fx-h10.csv')).filter((_, i) => (i % 2 === 1) === (set === 'test'));

const againstHar = (title: string, cases: Group['cases']): Group => ({ title, benchmark: 'log-har', cases });
const againstGarch = (title: string, cases: Group['cases']): Group => ({
  title,
  benchmark: 'garch:dist=t',
  cases,
});

const stockGroups = (set: 'tuning' | 'test'): Group[] => [
  againstGarch('Stocks, own bars', () => stocks('bars', set)),
  againstGarch('Stocks, with reports and the VIX', () => stocks('bars', set, true)),
  againstHar('Stocks with `rv`', () => stocks('realized', set)),
  againstHar('Stocks with `rv`, reports and the VIX', () => stocks('realized', set, true)),
];

const OTHERS = [
  'daily/vix.csv',
  'returns/nikkei-returns.csv',
  'returns/dem2gbp.csv',
  'intraday/gbpjpy-1h.csv.gz',
];
const other = async (path: string): Promise<Case> => daily(path.split(/[/.]/)[1], await readData(path));

export const TUNING: Group[] = [
  ...stockGroups('tuning'),
  againstHar('Indices with `rv`', panel),
  againstGarch('Indices, bars', indices),
  againstGarch('Indices, closes', () => indices(['prices'])),
  againstGarch('Funds', funds),
  againstGarch('Coins', coins),
  againstGarch('Exchange rates', () => currencies('tuning')),
  againstGarch('Other series', () => each(OTHERS, other)),
];

const OLDER = ['cac40-to-2009', 'ftse100-to-2009', 'usdeur-to-2009', 'harq-sp500'];
/** WTI has a negative price in 2020. */
const commodity = async (name: string): Promise<Case> =>
  daily(name, await readData(`daily/${name}.csv`, name === 'wti' ? { to: '2019-12-31' } : {}));
const hours = async (name: string): Promise<Case> =>
  daily(name, hourly(await readData(`intraday/${name}-1m.csv.gz`)));

export const HELD_OUT: Group[] = [
  ...stockGroups('test'),
  againstGarch('Dow stocks, closes', () => wide('panels/dow29.csv.gz', { returns: true })),
  againstGarch('Exchange rates', () => currencies('test')),
  againstGarch('Oil and gold', () => each(['brent', 'wti', 'gold'], commodity)),
  againstGarch('Hourly exchange rates', () => each(['eurusd', 'gbpusd'], hours)),
  againstHar('Older realized files', () => each(OLDER, realized)),
];
