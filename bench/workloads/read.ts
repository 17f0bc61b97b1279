/** Large and hostile price files, each through a whole `volcast forecast` process. */
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { CLI } from '../../scripts/lib/command.js';
import { built } from '../../scripts/lib/package.js';
import { peakMegabytes, REPORT_PEAK } from '../../scripts/lib/peak-memory.js';
import { stop } from '../../scripts/lib/shell.js';
import { type Measurement, scratchPath } from '../harness.js';

const ROWS = 1_000_000;
const MOST_MEGABYTES = 500;
const MOST_GROWTH = 12;
const [BOMB_MEGABYTES, BOMB_MILLISECONDS] = [512, 2000];

interface Run {
  time: number;
  megabytes: number;
  output: string;
}

/** The fastest of two runs, which must end with `status`. */
function forecast(file: string, status: number, nodeFlags: string[] = []): Run {
  const runs = [0, 1].map(() => {
    const start = performance.now();
    const args = [...nodeFlags, ...REPORT_PEAK, CLI, 'forecast', file, '--json'];
    const result = spawnSync(process.execPath, args, { encoding: 'utf8' });
    if (result.status !== status) stop(`${file} ended with status ${result.status}: ${result.stderr}`);
    const megabytes = peakMegabytes(result.stderr);
    return { time: performance.now() - start, megabytes, output: result.stdout + result.stderr };
  });
  return {
    ...runs[0],
    time: Math.min(runs[0].time, runs[1].time),
    megabytes: Math.max(runs[0].megabytes, runs[1].megabytes),
  };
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

const verdict = (met: boolean): string => (met ? 'met' : 'MISSED');

function saved(name: string, content: string | Uint8Array): string {
  writeFileSync(scratchPath(name), content);
  return scratchPath(name);
}

export default async function readWorkload(): Promise<Measurement[]> {
  const lines = await minuteBars();
  const [small, large] = [ROWS / 10, ROWS].map((rows) => {
    const run = forecast(
      saved('bars.csv', `time,open,high,low,close,volume\n${lines.slice(0, rows).join('')}`),
      0,
    );
    if (!run.output.includes(`"observations": ${rows},`)) stop(`Not all of ${rows} rows were read.`);
    return run;
  });
  // Ten gigabytes in members of ten megabytes, so that no stated size gives it away.
  const member = gzipSync(Buffer.alloc(1e7, '2020-01-01,1.25\n'));
  const bomb = forecast(saved('bomb.csv.gz', Buffer.concat(Array(1000).fill(member))), 2, [
    `--max-old-space-size=${BOMB_MEGABYTES}`,
  ]);
  if (!bomb.output.includes('unpacks to more than')) stop(`The archive was refused wrongly: ${bomb.output}`);
  const growth = large.time / small.time;
  return [
    {
      workload: 'Read and fit 100,000 bars',
      ours: small.time,
      note: `peak ${small.megabytes.toFixed(0)} MB`,
    },
    {
      workload: 'Read and fit 1,000,000 bars',
      ours: large.time,
      note:
        `peak ${large.megabytes.toFixed(0)} MB (under ${MOST_MEGABYTES}: ${verdict(large.megabytes < MOST_MEGABYTES)}); ` +
        `${growth.toFixed(1)}× the time (at most ${MOST_GROWTH}×: ${verdict(growth <= MOST_GROWTH)})`,
    },
    {
      workload: 'Refuse a gzip of 10 GB',
      ours: bomb.time,
      note: `peak ${bomb.megabytes.toFixed(0)} MB (under ${BOMB_MEGABYTES} and 2 s: ${verdict(bomb.megabytes < BOMB_MEGABYTES && bomb.time < BOMB_MILLISECONDS)})`,
    },
  ];
}
