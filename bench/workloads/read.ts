/** Large and hostile price files, each through a whole `volcast forecast` process. */
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { CLI } from '../../scripts/lib/command.js';
import { built } from '../../scripts/lib/package.js';
import { stop } from '../../scripts/lib/shell.js';
import { type Measurements, type NodeRun, runNode, scratchPath, verdict } from '../harness.js';

const ROWS = 1_000_000;
const MOST_MEGABYTES = 500;
const MOST_GROWTH = 12;
const [BOMB_MEGABYTES, BOMB_MILLISECONDS] = [512, 2000];

/** Runs the command twice on a file, for the shorter time and the higher peak. Both must end with `status`. */
function forecast(name: string, content: string | Uint8Array, status = 0, nodeFlags: string[] = []): NodeRun {
  const file = scratchPath(name);
  writeFileSync(file, content);
  const [a, b] = [0, 1].map(() => runNode([...nodeFlags, CLI, 'forecast', file, '--json'], { status }));
  return { ...a, time: Math.min(a.time, b.time), megabytes: Math.max(a.megabytes, b.megabytes) };
}

/** One-minute bars with a volume, about 65 bytes to a line. */
async function minuteBars(): Promise<string[]> {
  const { simulate } = await built();
  const { returns } = await simulate({ rows: ROWS });
  let close = 1000;
  return Array.from(returns, (change, row) => {
    const open = close;
    close *= Math.exp(change / 40);
    const prices = [open, 1.0001 * Math.max(open, close), 0.9999 * Math.min(open, close), close];
    const time = new Date(Date.UTC(2020, 0, 1) + 60_000 * row).toISOString().slice(0, 19);
    return `${time},${prices.map((price) => price.toFixed(4)).join(',')},${1000 + (row % 8999)}\n`;
  });
}

const peak = ({ megabytes }: NodeRun): string => `peak ${megabytes.toFixed(0)} MB`;

export default async function* readWorkload(): Measurements {
  const lines = await minuteBars();
  const [small, large] = [ROWS / 10, ROWS].map((rows) => {
    const run = forecast('bars.csv', `time,open,high,low,close,volume\n${lines.slice(0, rows).join('')}`);
    if (!run.stdout.includes(`"observations": ${rows},`)) stop(`Not all of ${rows} rows were read.`);
    return run;
  });
  const growth = large.time / small.time;
  const memory = `${peak(large)} (under ${MOST_MEGABYTES}: ${verdict(large.megabytes < MOST_MEGABYTES)})`;
  const scaling = `${growth.toFixed(1)}× the time (at most ${MOST_GROWTH}×: ${verdict(growth <= MOST_GROWTH)})`;
  yield { workload: 'Read and fit 100,000 bars', ours: small.time, note: peak(small) };
  yield { workload: 'Read and fit 1,000,000 bars', ours: large.time, note: `${memory}; ${scaling}` };

  // Ten gigabytes in members of ten megabytes, so that no stated size gives it away.
  const archive = Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(1e7, '2020-01-01,1.25\n'))));
  const bomb = forecast('bomb.csv.gz', archive, 2, [`--max-old-space-size=${BOMB_MEGABYTES}`]);
  if (!bomb.stderr.includes('unpacks to more than')) stop(`The archive was refused wrongly: ${bomb.stderr}`);
  const met = bomb.megabytes < BOMB_MEGABYTES && bomb.time < BOMB_MILLISECONDS;
  const note = `${peak(bomb)} (under ${BOMB_MEGABYTES} and 2 s: ${verdict(met)})`;
  yield { workload: 'Refuse a gzip of 10 GB', ours: bomb.time, note };
}
