/** Each parallel job on two threads and on one. */
import { fastest, interleave, type Measurements, median, same } from '../harness.js';
import { chosenJobs, labelOf } from '../jobs.js';

const TARGET = 1.7;
const ROUNDS = 15;

export default async function* threads(): Measurements {
  for (const job of chosenJobs().filter(({ serial }) => !serial)) {
    const work = await job.prepare(job.size[0]);
    // Where this is near 2 and the speed-up is not, the threads had work and the cores ran slower together.
    const busyCores: number[] = [];
    const onTwo = async (): Promise<number> => {
      const before = process.cpuUsage();
      const time = await fastest(1, () => work({ threads: 2 }));
      const { user, system } = process.cpuUsage(before);
      busyCores.push((user + system) / 1000 / time);
      return time;
    };
    const onOne = (): Promise<number> => fastest(1, () => work({ threads: 1 }));
    const [one, two] = (await interleave([onOne, onTwo], ROUNDS)).map(median);
    same(`${job.name}, on two threads and on one`, await work({ threads: 2 }), await work({ threads: 1 }));
    yield {
      workload: `${labelOf(job)}, 2 threads`,
      ours: two,
      peer: { name: '1 thread', time: one },
      target: TARGET,
      note: `${median(busyCores).toFixed(2)} cores busy`,
    };
  }
}
