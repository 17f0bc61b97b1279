/** 30 million quotes of CSV to daily 5-minute RV, as whole processes on two threads. */
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { CLI, printed } from '../../scripts/lib/command.js';
import { withPage } from '../../scripts/lib/page.js';
import type { Realized } from '../../ts/index.js';
import {
  agree,
  fastest,
  interleave,
  type Measurement,
  type Measurements,
  median,
  peer,
  plainEnvironment,
  runNode,
  scratchPath,
  WATCH_MAIN_THREAD,
} from '../harness.js';

const NAME = '30 M quotes to RV';
const QUOTES = 30_000_000;
const THREADS = 2;
const ROUNDS = 9;
const [TARGET, MOST_MEGABYTES] = [4, 300];

type Run = { time: number; megabytes: number; rv: number[] };

function ours(file: string, ...flags: string[]): Run {
  const args = [CLI, 'realized', file, '--threads', String(THREADS), '--json', ...flags];
  const { time, megabytes, stdout } = runNode(args, { env: plainEnvironment() });
  return { time, megabytes, rv: (JSON.parse(stdout) as Realized).periods.map(({ rv }) => rv) };
}

function agreeOnDays(name: string, own: number[], theirs: number[]): void {
  agree(`The number of days of ${name}`, own.length, theirs.length, 0);
  own.forEach((rv, day) => agree(`The RV of day ${day + 1} of ${name}`, rv, theirs[day], 1e-9));
}

async function against(engine: string, label: string, file: string, target?: number): Promise<Measurement> {
  const job = { engine, file, iso: label.includes('ISO'), threads: THREADS };
  let own = ours(file);
  let theirs: Omit<Run, 'time'> = { megabytes: 0, rv: [] };
  const timers = [
    () => Promise.resolve((own = ours(file)).time),
    () => fastest(1, () => (theirs = peer('ticks', job, THREADS))),
  ];
  const [ourTime, time] = (await interleave(timers, target ? ROUNDS : 1)).map(median);
  agreeOnDays(engine, own.rv, theirs.rv);
  const note = `${own.megabytes.toFixed(0)} MB against ${theirs.megabytes.toFixed(0)} MB`;
  return { workload: `${NAME}, ${label}`, ours: ourTime, peer: { name: engine, time }, target, note };
}

async function* inChromium(file: string, expected: number[]): Measurements {
  const script = `(async () => {
    ${WATCH_MAIN_THREAD}
    const start = performance.now();
    const { periods } = await volcast.realized(document.querySelector('input').files[0], { threads: ${THREADS} });
    return [performance.now() - start, longestWait, periods.map(({ rv }) => rv)];
  })()`;
  const browser = await launchBrowser();
  for (const isolated of [true, false]) {
    const [time, longest, rv] = await withPage(browser, isolated, async (page) => {
      await page.evaluate(`document.documentElement.innerHTML = '<input type="file">'`);
      await page.setInputFiles('input', file);
      return page.evaluate<[number, number, number[]]>(script);
    });
    agreeOnDays('Chromium', rv, expected);
    const workload = `${NAME}, Chromium, ${isolated ? `${THREADS} threads` : 'one worker'}`;
    yield { workload, ours: time, note: `longest wait of the page ${longest.toFixed(0)} ms` };
  }
  await browser.close();
}

export default async function* ticks(): Measurements {
  for (const stamps of ['epoch', 'ISO']) {
    const file = scratchPath('quotes.csv');
    printed(['simulate', '--ticks', String(QUOTES), '--stamps', stamps.toLowerCase(), '--out', file]);
    const own = ours(file);
    const label = `${stamps} stamps`;
    yield await against('DuckDB', label, file, TARGET);
    yield await against('Polars', label, file);
    yield {
      workload: `${NAME}, ${label}, peak memory`,
      ours: own.megabytes,
      unit: 'MB',
      limit: MOST_MEGABYTES,
    };
    if (stamps !== 'epoch') continue;
    const gzip = createGzip({ level: 1, chunkSize: 1 << 20 });
    await pipeline(createReadStream(file), gzip, createWriteStream(`${file}.gz`));
    const fine = ours(file, '--sample', '10ms');
    yield await against('DuckDB', 'gzip', `${file}.gz`);
    yield { workload: `${NAME}, 10 ms sampling`, ours: fine.time, note: `${fine.megabytes.toFixed(0)} MB` };
    yield* inChromium(file, own.rv);
  }
}
