/** DCC beside multigarch, on one thread, and a large panel from its file to the figures. */
import { readFileSync, writeFileSync } from 'node:fs';
import { CLI } from '../../scripts/lib/command.js';
import { built, dataPath } from '../../scripts/lib/package.js';
import { agree, fastest, type Measurements, peer, runNode, scratchPath, verdict } from '../harness.js';

const DAYS = 2785;
const [MANY, MANY_DAYS, MOST_MEGABYTES] = [500, 2500, 1000];

const { fit, readPanel } = await built<typeof import('../../ts/portfolio.js')>('portfolio');

/** The last returns, in percent, of each asset that has every row. */
async function returnsIn(file: string): Promise<number[][]> {
  const { assets = {} } = await readPanel(readFileSync(dataPath(`data/panels/${file}.csv.gz`)));
  const columns = Object.values(assets).map(({ prices, returns = [] }) =>
    prices
      ? Array.from(prices, (price, i) => 100 * Math.log(Number(price) / Number(prices[i - 1])))
      : Array.from(returns, Number),
  );
  const longest = Math.max(...columns.map(({ length }) => length));
  return columns.filter(({ length }) => length === longest).map((column) => column.slice(-DAYS));
}

async function* dcc(returns: number[][], likelihood: string, method: string): Measurements {
  const panel = { assets: Object.fromEntries(returns.map((own, i) => [`S${i}`, { returns: own }])) };
  const work = (): ReturnType<typeof fit> =>
    fit({ model: 'dcc', likelihood, shrink: false }, panel, { threads: 1, screen: false });
  const ours = await fastest(7, work);
  const theirs = peer<{ time: number; a: number; b: number }>('dcc', { returns, method });
  const { a, b } = (await work()).parameters;
  // Its margins take the sample mean, and start otherwise.
  agree('a + b', a + b, theirs.a + theirs.b, 0.005);
  yield {
    workload: `DCC, ${returns.length} assets, ${likelihood} likelihood`,
    ours,
    peer: { name: 'multigarch', time: theirs.time },
    target: 4,
  };
}

/** Each is a mix of two real stocks. */
function manyPrices(stocks: number[][]): string {
  const columns = Array.from({ length: MANY }, (_, i) => {
    const [one, other] = [i, 7 * i + 1 + Math.floor(i / stocks.length)].map(
      (at) => stocks[at % stocks.length],
    );
    let price = 100;
    return one
      .slice(-MANY_DAYS)
      .map((change, row) => (price *= Math.exp((0.7 * change + 0.7 * other[row]) / 100)).toPrecision(7));
  });
  const dayOf = (row: number): string =>
    new Date(Date.UTC(2001, 0, 1 + row + 2 * Math.floor(row / 5))).toISOString().slice(0, 10);
  const lines = columns[0].map((_, row) => `${dayOf(row)},${columns.map((column) => column[row])}\n`);
  return `date,${columns.map((_, i) => `S${i}`)}\n${lines.join('')}`;
}

export default async function* portfolioWorkload(): Measurements {
  const stocks = await returnsIn('us-stocks');
  yield* dcc(await returnsIn('dow29'), 'full', 'full');
  yield* dcc(stocks.slice(0, 100), 'composite', 'cl');
  const path = scratchPath('many.csv');
  writeFileSync(path, manyPrices(stocks));
  const { time, megabytes } = runNode([
    CLI,
    'portfolio',
    path,
    '--weights',
    'min-variance',
    '--threads',
    '2',
  ]);
  const note = `peak ${megabytes.toFixed(0)} MB (at most ${MOST_MEGABYTES}: ${verdict(megabytes <= MOST_MEGABYTES)})`;
  yield { workload: `auto, ${MANY} assets, file to figures, 2 threads`, ours: time, limit: 10_000, note };
}
