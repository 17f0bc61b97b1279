/** `npm run bench -- NAME…` runs those files of bench/workloads, or all of them, and prints one table. */
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { run, stop } from '../scripts/lib/shell.js';
import { ABSENT, figure, table } from '../ts/report/text.js';
import type { Measurement } from './harness.js';

const all = readdirSync('bench/workloads').flatMap((file) => /^(.*)\.ts$/.exec(file)?.[1] ?? []);
const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !all.includes(name));
if (unknown) stop(`There is no workload ${unknown}. Choose from: ${all.join(', ')}.`);

function cells({ workload, ours, unit, limit, peer, target, note = '' }: Measurement): string[] {
  const ratio = peer && peer.time / ours;
  const outcome = (met: boolean): string => (met ? 'met' : 'MISSED');
  const bound = limit ? `≤ ${limit} ${outcome(ours <= limit)}` : '';
  const verdict = target && ratio ? `${target}× ${outcome(ratio >= target)}` : bound;
  return [
    workload,
    figure(ours, 3) + (unit ? ` ${unit}` : ''),
    peer?.name ?? ABSENT,
    figure(peer?.time, 3),
    ratio ? `${figure(ratio, 3)}×` : ABSENT,
    verdict,
    note,
  ];
}

run('npm', ['run', '--silent', 'build', '--', '--quick']);
const measurements: Measurement[] = [];
for (const name of chosen.length > 0 ? chosen : all) {
  console.error(`Running ${name}`);
  const workload = (await import(`./workloads/${name}.js`)) as { default: () => Promise<Measurement[]> };
  measurements.push(...(await workload.default()));
}
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
console.log(
  table(
    ['Workload', 'volcast, ms', 'Peer', 'Peer, ms', 'Ratio', 'Target', 'Note'],
    measurements.map(cells),
    [0, 2, 5, 6],
  ),
);
