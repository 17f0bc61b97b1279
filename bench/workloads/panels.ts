/** Reading files of many series: wide ones beside pandas, and a long one as Parquet beside the same as CSV. */
import { writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { built } from '../../scripts/lib/package.js';
import { agree, fastest, type Measurements, peer, runNode, same, scratchPath, verdict } from '../harness.js';

const [ROWS, COLUMNS, SYMBOLS] = [2500, 500, 400];
const MOST_GROWTH = 12;

const { readColumns, readSeries, simulate } = await built();
const { returns } = await simulate({ rows: ROWS + 10 * COLUMNS });
const dayOf = (row: number): string => new Date(Date.UTC(2010, 0, 1 + row)).toISOString().slice(0, 10);

function pricesOf(column: number): string[] {
  let price = 100 + column;
  return Array.from({ length: ROWS }, (_, row) => (price *= Math.exp(returns[column + row])).toFixed(4));
}

function wideFile(width: number): string {
  const columns = Array.from({ length: width }, (_, column) => pricesOf(column));
  const lines = Array.from({ length: ROWS }, (_, row) => `${dayOf(row)},${columns.map((all) => all[row])}\n`);
  const path = scratchPath(`wide-${width}.csv`);
  writeFileSync(path, `date,${columns.map((_, column) => `S${column}`)}\n${lines.join('')}`);
  return path;
}

/** The peak memory of a process that reads every column, or with no path reads nothing. */
function megabytes(path = ''): number {
  const read = `await volcast.readColumns(await (await import('node:fs/promises')).readFile(process.argv[1]), 'all')`;
  const program = `import * as volcast from '${pathToFileURL('dist/node/index.js')}'; ${path && read}`;
  return runNode(['--input-type=module', '--eval', program, path]).megabytes;
}

async function* wide(): Measurements {
  const [small, large] = [COLUMNS, 10 * COLUMNS].map(wideFile);
  const read = async (path: string): ReturnType<typeof readColumns> =>
    readColumns(await readFile(path), 'all');
  const [ours, tenfold] = [await fastest(7, () => read(small)), await fastest(3, () => read(large))];
  const theirs = peer<{ time: number; last: number }>('wide', small);
  const last = (await read(small)).at(-1);
  agree('The last price', last && 'series' in last ? last.series.input.last.value : NaN, theirs.last, 1e-15);
  yield {
    workload: 'Read 500 columns of 2,500 rows',
    ours,
    peer: { name: 'pandas', time: theirs.time },
    target: 1,
  };

  const [idle, ...peaks] = ['', small, large].map(megabytes);
  const growths = [tenfold / ours, (peaks[1] - idle) / (peaks[0] - idle)];
  const [time, memory] = growths.map((growth) => `${growth.toFixed(1)}×`);
  const met = verdict(growths.every((growth) => growth <= MOST_GROWTH));
  const note = `${time} the time and ${memory} the memory, peak ${peaks[1].toFixed(0)} MB (at most ${MOST_GROWTH}×: ${met})`;
  yield { workload: 'Read 5,000 columns of 2,500 rows', ours: tenfold, note };
}

async function* long(): Measurements {
  const [text, parquet] = ['long.csv', 'long.parquet'].map(scratchPath);
  const lines = Array.from({ length: SYMBOLS }, (_, symbol) =>
    pricesOf(symbol)
      .map((price, row) => `S${symbol},${dayOf(row)},${price}\n`)
      .join(''),
  );
  writeFileSync(text, `symbol,date,close\n${lines.join('')}`);
  peer('to_parquet', [text, parquet]);
  const read = async (path: string): ReturnType<typeof readSeries> =>
    readSeries(await readFile(path), { symbol: 'S7' });
  same('Parquet and CSV', (await read(parquet)).prices, (await read(text)).prices);
  const [ours, time] = [await fastest(3, () => read(parquet)), await fastest(3, () => read(text))];
  yield {
    workload: 'Read one of 400 symbols from Parquet',
    ours,
    peer: { name: 'volcast, CSV', time },
    target: 1,
  };
}

export default async function* panelsWorkload(): Measurements {
  yield* wide();
  yield* long();
}
