/** Time and peak memory of each job at its usual size and at ten times that, each in a process of its own. */
import { type Measurement, runNode } from '../harness.js';
import { chosenJobs, labelOf } from '../jobs.js';

const FACTOR = 10;

export default function scaling(): Measurement[] {
  return chosenJobs().map((job) => {
    const [usual, large] = [1, FACTOR].map((factor) =>
      runNode([...process.execArgv, 'bench/run-job.ts', job.name, String(factor * job.size[0])]),
    );
    const ours = Number(large.stdout);
    const growth = `${(ours / Number(usual.stdout)).toFixed(1)}× the time${job.growth ? ` (${job.growth})` : ''}`;
    const note = `${growth}; ${usual.megabytes.toFixed(0)} to ${large.megabytes.toFixed(0)} MB`;
    return { workload: `${labelOf(job)} × ${FACTOR}`, ours, note };
  });
}
