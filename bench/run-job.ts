/** `run-job.ts NAME SIZE` prints the milliseconds that one job takes on one thread. */
import { stop } from '../scripts/lib/shell.js';
import { fastest, interleave, least } from './harness.js';
import { JOBS } from './jobs.js';

const [name, size] = process.argv.slice(2);
const job = JOBS.find((job) => job.name === name) ?? stop(`There is no job ${name}.`);
const work = await job.prepare(Number(size));
const [times] = await interleave([() => fastest(1, () => work({ threads: 1 }))], 1);
console.log(least(times));
