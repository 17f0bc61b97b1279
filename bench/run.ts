/** `npm run bench -- NAME…` runs those files of bench/workloads, or all of them, and prints one table. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { run, stop } from '../scripts/lib/shell.js';
import { ABSENT, figure, tableText } from '../ts/report/text/format.js';
import { type Measurement, scratchPath, verdict } from './harness.js';

const all = readdirSync('bench/workloads').flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !all.includes(name));
if (unknown) stop(`There is no workload ${unknown}. Choose from: ${all.join(', ')}.`);

function verdictOf({ ours, limit, peer, target, slowdown }: Measurement): string {
  if (limit) return `≤ ${limit} ${verdict(ours <= limit)}`;
  if (peer && target) return `${target}× ${verdict(peer.time >= target * ours)}`;
  return peer && slowdown ? `≤ ${slowdown}× ${verdict(ours <= slowdown * peer.time)}` : '';
}

function cells(measurement: Measurement): string[] {
  const { workload, ours, unit, peer, slowdown, note = '' } = measurement;
  const ratio = peer && (slowdown ? ours / peer.time : peer.time / ours);
  return [
    workload,
    figure(ours, 3) + (unit ? ` ${unit}` : ''),
    peer?.name ?? ABSENT,
    figure(peer?.time, 3),
    ratio ? `${figure(ratio, 3)}×` : ABSENT,
    verdictOf(measurement),
    note,
  ];
}

run('npm', ['run', '--silent', 'build', '--', '--quick']);
const measurements = (chosen.length > 0 ? chosen : all).flatMap((name) => {
  console.error(`Running ${name}`);
  // In a process of its own, so that none inherits another's heap or workers, and one that fails stops no other.
  const file = scratchPath(name);
  const args = [...process.execArgv, 'bench/run-workload.ts', name, file];
  if (spawnSync(process.execPath, args, { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
  return existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Measurement[]) : [];
});
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
const header = ['Workload', 'volcast, ms', 'Peer', 'Peer, ms', 'Ratio', 'Target', 'Note'];
console.log(tableText({ header, rows: measurements.map(cells), left: [0, 2, 5, 6] }));
