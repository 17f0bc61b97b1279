/**
 * What WebAssembly costs. The requests of each job are recorded once, and then answered in turn by the same crate
 * built natively with 128-bit vectors, by Node and by Chromium.
 */
import { spawn } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { buildSync } from 'esbuild';
import type { Page } from 'playwright-core';
import { launchBrowser } from '../../scripts/lib/browser.js';
import { ISOLATION, withSite } from '../../scripts/lib/page.js';
import { rustEnvironment } from '../../scripts/lib/rust.js';
import { run, stop } from '../../scripts/lib/shell.js';
import { decode, encodeRequest } from '../../ts/engine/wire.js';
import { agree, interleave, least, type Measurement, same, scratchPath } from '../harness.js';
import { chosenJobs, labelOf } from '../jobs.js';
import { record } from '../record.js';
import { replayer } from '../replay.js';

const CORE = 'ts/engine/core/single.wasm';
const TARGET = resolve('target/native');
/** SSE4.2 and NEON are what WebAssembly's vectors map to. */
const FLAGS = process.arch === 'x64' ? '-Ctarget-cpu=x86-64-v2' : '';
const MOST_SLOWDOWN = 1.3;
/** Natively, a few functions come from the system's maths library, whose last bits differ. */
const SAME_NUMBER = 1e-6;

/** The wire form of a list, which is that of a request without its name. */
function encodeList(list: unknown[]): Uint8Array {
  const nameLength = encodeRequest('', null).length - 1;
  return encodeRequest('', list).slice(nameLength);
}

/** The largest difference between matching numbers of two answers, relative to 1 + their absolute value. */
function widestGap(ours: unknown, theirs: unknown): number {
  if (Object.is(ours, theirs)) return 0;
  if (typeof ours === 'number' && typeof theirs === 'number')
    return Math.abs(ours - theirs) / (1 + Math.abs(theirs));
  if (ours !== Object(ours) || theirs !== Object(theirs)) return Infinity;
  const [first, second] = [Object.values(ours as object), Object.values(theirs as object)];
  if (first.length !== second.length) return Infinity;
  return first.reduce<number>((widest, value, i) => Math.max(widest, widestGap(value, second[i])), 0);
}

function buildNative(): void {
  const args = '--quiet --release --locked --package volcast-wasm --example replay'.split(' ');
  run('cargo', ['build', ...args], { ...rustEnvironment(), CARGO_TARGET_DIR: TARGET, RUSTFLAGS: FLAGS });
}

function buildPage(): void {
  const contents = `import { replayer } from './bench/replay.js';
    const get = async (path) => new Uint8Array(await (await fetch(path)).arrayBuffer());
    window.ready = Promise.all([get('core'), get('requests')]).then((files) => replayer(...files));`;
  buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, outfile: scratchPath('page.js') });
  writeFileSync(scratchPath('index.html'), '<!doctype html><script src="page.js"></script>');
  copyFileSync(CORE, scratchPath('core'));
}

async function measure(
  workload: string,
  recording: Uint8Array,
  page: Page,
  url: string,
): Promise<Measurement[]> {
  const file = scratchPath('requests');
  writeFileSync(file, recording);
  const child = spawn(`${TARGET}/release/examples/replay`, [file], { stdio: ['pipe', 'pipe', 'inherit'] });
  const printed = createInterface(child.stdout)[Symbol.asyncIterator]();
  const replay = await replayer(readFileSync(CORE), recording);
  await page.goto(url);

  const times = await interleave([
    async () => {
      child.stdin.write('\n');
      return Number((await printed.next()).value);
    },
    async () => (await replay()).time,
    () => page.evaluate<number>('ready.then(async (replay) => (await replay()).time)'),
  ]);
  child.stdin.end();
  const [native, ...ours] = times.map(least);

  const inNode = (await replay()).answers.map(decode);
  if (inNode.length === 0 || inNode.some((answer) => (answer as unknown[])[0] !== null))
    stop(`${workload} sent the core no request, or one that failed.`);
  const inPage = await page.evaluate<Uint8Array[]>('ready.then(async (replay) => (await replay()).answers)');
  same(`${workload}, in Chromium and Node`, inPage.map(decode), inNode);
  const natively = decode(new Uint8Array(readFileSync(`${file}.answers`))) as Uint8Array[];
  const gap = widestGap(inNode, natively.map(decode));
  agree(`${workload}: 1 + the widest gap from native`, 1 + gap, 1, SAME_NUMBER);
  return ['Node', 'Chromium'].map((host, i) => ({
    workload: `${workload}, ${host}`,
    ours: ours[i],
    peer: { name: 'native', time: native },
    slowdown: MOST_SLOWDOWN,
  }));
}

export default async function native(): Promise<Measurement[]> {
  buildNative();
  buildPage();
  const browser = await launchBrowser();
  // Isolation gives the page a fine clock.
  const measurements = await withSite({ folder: scratchPath(''), headers: ISOLATION }, async (url) => {
    const [page, found] = [await browser.newPage(), [] as Measurement[]];
    for (const job of chosenJobs().filter(({ composite }) => !composite)) {
      const work = await job.prepare(job.size[0]);
      const recording = encodeList(await record(() => work({ threads: 1 })));
      found.push(...(await measure(labelOf(job), recording, page, url)));
    }
    return found;
  });
  await browser.close();
  return measurements;
}
