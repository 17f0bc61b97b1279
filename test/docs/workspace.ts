/** Where an example runs: a user's folder, with the package installed and the files that the example names. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { expect } from 'vitest';
import { simulated } from '../portfolio/panels.js';
import { CLI, scratchFolder } from '../support/cli.js';
import { dataPath, SP500_FILE } from '../support/data.js';
import { market } from '../support/market.js';
import { seeded } from '../support/random.js';
import { read } from './pages.js';

const DAYS = 600;
const MINUTE = 60_000;

function csv(columns: Record<string, number[]>, stamp = 'YYYY-MM-DD'): string {
  const { time, ...values } = columns;
  const lines = time.map((at, row) => [
    new Date(at).toISOString().slice(0, stamp.length),
    ...Object.values(values).map((column) => column[row]),
  ]);
  return [['time', ...Object.keys(values)], ...lines].map((cells) => `${cells.join()}\n`).join('');
}

function realizedFile(): string {
  const { prices, ...measures } = market(DAYS);
  return csv({ close: prices, ...measures });
}

function ratesFile(): string {
  const [euro, yen] = [market(DAYS, 2), market(DAYS, 3)];
  return csv({ time: euro.time, EURUSD: euro.prices.map((price) => price / 100), USDJPY: yen.prices });
}

function stocksFile(): string {
  const { time, assets } = simulated(3, DAYS);
  return csv({
    time: time.map(Date.parse),
    AAPL: assets.S0.prices,
    MSFT: assets.S1.prices,
    XOM: assets.S2.prices,
  });
}

/** A trade every five minutes, for the first 80 days of a year. */
function tickFile(year: number): string {
  const [{ normal }, length, step] = [seeded(year), 80 * 288, 5 * MINUTE];
  const start = Date.UTC(year, 0, 1);
  const time = Array.from({ length }, (_, i) => start + i * step);
  let price = 100;
  return csv({ time, price: time.map(() => (price *= 1 + 5e-4 * normal())) }, 'YYYY-MM-DDTHH:MM:SS');
}

/** By path. An example gets those whose file or folder it names. */
const SAMPLES: Record<string, () => string> = {
  'prices.csv': () => read(SP500_FILE),
  'rv.csv': realizedFile,
  'fx.csv': ratesFile,
  'stocks.csv': stocksFile,
  'ticks/2020.csv': () => tickFile(2020),
  '2023/trades.csv': () => tickFile(2023),
  '2024/trades.csv': () => tickFile(2024),
};

export const readsMarketData = (code: string) => /[ ']data\//.test(code);

function workspace(code: string): string {
  const folder = scratchFolder();
  const place = (path: string) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    return join(folder, path);
  };
  symlinkSync(resolve('.'), place('node_modules/volcast'));
  symlinkSync(resolve('node_modules/vega-datasets'), place('node_modules/vega-datasets'));
  symlinkSync(CLI, place('node_modules/.bin/volcast'));
  if (readsMarketData(code)) symlinkSync(resolve(dataPath('data')), place('data'));
  for (const [path, content] of Object.entries(SAMPLES)) {
    if (code.includes(path.replace(/\/.*/, '/'))) writeFileSync(place(path), content());
  }
  return folder;
}

/**
 * What a shell script or a JavaScript module prints. It must succeed. A server that asks for Ctrl+C gets it,
 * once it has served its page.
 */
export async function run(language: 'sh' | 'js', code: string): Promise<string> {
  const cwd = workspace(code);
  const PATH = [join(cwd, 'node_modules/.bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
  const [command, ...args] =
    language === 'sh' ? ['bash', '-euo', 'pipefail', '-c'] : ['node', '--input-type=module', '--eval'];
  const child = spawn(command, [...args, code], {
    cwd,
    env: { ...process.env, PATH },
    stdio: ['ignore', 'pipe', 'pipe'],
    // Its own process group, which Ctrl+C reaches as a whole.
    detached: true,
  });
  const closed = once(child, 'close');
  let [printed, errors, served] = ['', '', false];
  child.stderr.setEncoding('utf8').on('data', (text) => (errors += text));
  for await (const text of child.stdout.setEncoding('utf8')) {
    printed += text;
    const address = /(http:\/\/127\.0\.0\.1:\d+\/)\n.*Ctrl\+C/.exec(printed)?.[1];
    if (address && !served)
      served = (await fetch(address).finally(() => process.kill(-child.pid!, 'SIGINT'))).ok;
  }
  const [status] = await closed;
  if (!served) expect(status, `${code}\n${errors}`).toBe(0);
  return printed;
}
