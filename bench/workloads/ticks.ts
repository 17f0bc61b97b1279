/** 30 million quotes of CSV to daily 5-minute RV, as whole processes on two threads. */
import { createReadStream, createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { withPage } from '../../scripts/lib/page.js';
import {
  fastest,
  interleave,
  type Measurement,
  type Measurements,
  median,
  peer,
  WATCH_MAIN_THREAD,
} from '../harness.js';
import { agreeOnDays, MOST_MEGABYTES, NAME, ours, type Run, simulatedQuotes, THREADS } from '../quotes.js';

const ROUNDS = 9;
const TARGET = 4;
/** The most that a page may take, as a multiple of Node's whole process. */
const PAGE_SLOWDOWN = 2;

async function against(engine: string, label: string, file: string, target?: number): Promise<Measurement> {
  const job = { engine, file, iso: label.includes('ISO'), threads: THREADS };
  let own = ours(file);
  let theirs: Pick<Run, 'megabytes' | 'rv'> = { megabytes: 0, rv: [] };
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
    let longest = 0;
    const inPage = (): Promise<number> =>
      withPage(browser, isolated, async (page) => {
        await page.evaluate(`document.documentElement.innerHTML = '<input type="file">'`);
        await page.setInputFiles('input', file);
        const [time, wait, rv] = await page.evaluate<[number, number, number[]]>(script);
        agreeOnDays('Chromium', rv, expected);
        longest = Math.max(longest, wait);
        return time;
      });
    const [time, inNode] = (await interleave([inPage, () => Promise.resolve(ours(file).time)], 5)).map(
      median,
    );
    yield {
      workload: `${NAME}, Chromium, ${isolated ? `${THREADS} threads` : 'one worker'}`,
      ours: time,
      ...(isolated && { peer: { name: 'Node', time: inNode }, slowdown: PAGE_SLOWDOWN }),
      note: `longest wait of the page ${longest.toFixed(0)} ms`,
    };
  }
  await browser.close();
}

export default async function* ticks(): Measurements {
  for (const stamps of ['epoch', 'ISO']) {
    const file = simulatedQuotes('--stamps', stamps.toLowerCase());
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
