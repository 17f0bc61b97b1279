/** The runs behind docs/appendix/studies.md: every study at its paper's size, on the data of VOLCAST_DATA. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { StudyName, StudyResult } from '../../ts/index.js';
import { printed } from '../lib/command.js';
import { dataPath } from '../lib/package.js';

export const THESIS_RATES =
  'AUDUSD USDCAD EURUSD USDHKD USDJPY USDMXN NZDUSD USDSGD USDKRW USDSEK USDTWD GBPUSD'.split(' ');

const rate = (column: string, from: string, to: string): string =>
  `daily/fx-h10.csv --column ${column} --from ${from} --to ${to}`;
const HUNG = '--from 2010-01-01 --to 2013-12-31';
const FX_DAY = '--period 1d --tz America/New_York --day-end 17:00';
const MINUTES = '--input-tz America/New_York --sample 1m';

/** By study and series: a path under data/, then flags. For `nne2c` they are those of `volcast realized`. */
export const RUNS: Record<StudyName, Record<string, string>> = {
  psoqrnn: {
    ...Object.fromEntries(
      ['USDJPY', 'GBPUSD', 'EURUSD', 'USDINR'].map((name) => [name, rate(name, '1990-01-01', '2013-12-31')]),
    ),
    Brent: 'daily/brent.csv --to 2014-05-30',
    Gold: 'daily/gold.csv --from 1984-04-27 --to 2014-05-30',
    'S&P 500': 'daily/sp500.csv --from 1984-05-07 --to 2014-05-30',
    'Nifty 50': 'daily/nifty50.csv',
  },
  'fuzzy-svr': {
    Taiwan: `daily/taiex.csv ${HUNG}`,
    NASDAQ: `daily/nasdaq.csv ${HUNG}`,
    'Hong Kong': `daily/hangseng.csv ${HUNG}`,
    Shanghai: `daily/shanghai.csv ${HUNG}`,
  },
  nne2c: {
    'USDSGD, hourly': 'ticks/usdsgd/* --sample 10ms --period 1h',
    'USDSGD, daily': `ticks/usdsgd/* --sample 10ms ${FX_DAY}`,
    'EURUSD, hourly': `intraday/eurusd-1m.csv.gz ${MINUTES} --period 1h`,
    'GBPUSD, hourly': `intraday/gbpusd-1m.csv.gz ${MINUTES} --period 1h`,
    'EURUSD, daily': `intraday/eurusd-1m.csv.gz ${MINUTES} ${FX_DAY}`,
    'GBPJPY, daily': 'intraday/gbpjpy-1h.csv.gz --sample 1h --period 1d',
  },
  'fx-networks': Object.fromEntries(
    THESIS_RATES.map((name) => [name, rate(name, '2000-01-03', '2010-12-24')]),
  ),
  'rbf-ma': { USDCAD: rate('USDCAD', '2008-10-31', '2012-10-31') },
};

function volcast(command: string[], line: string, input?: string): string {
  const [path, ...flags] = line.split(' ');
  const file = path === '-' ? path : dataPath(`data/${path.replace('/*', '')}`);
  const files = path.endsWith('/*') ? readdirSync(file).map((name) => `${file}/${name}`) : [file];
  return printed([...command, ...files, ...flags], input);
}

/** With a `folder`, a result is kept there, and one that is there already is not run again. */
export function resultOf(name: StudyName, series: string, folder?: string): StudyResult {
  const kept = folder && join(folder, `${name}-${series.replace(/\W+/g, '-')}.json`);
  if (kept && existsSync(kept)) return JSON.parse(readFileSync(kept, 'utf8'));
  const line = RUNS[name][series];
  const rv = name === 'nne2c' ? volcast(['realized'], line) : undefined;
  const json = volcast(['study', name, '--json'], rv ? '-' : line, rv);
  if (kept) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(kept, json);
  }
  return JSON.parse(json);
}
