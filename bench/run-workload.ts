/** `run-workload.ts NAME FILE` runs one file of bench/workloads, and writes its measurements as JSON. */
import { writeFileSync } from 'node:fs';
import type { Measurement } from './harness.js';

const [name, file] = process.argv.slice(2);
const workload = await import(`./workloads/${name}.js`);
const measurements: Measurement[] = [];
for await (const measurement of await workload.default()) measurements.push(measurement);
writeFileSync(file, JSON.stringify(measurements));
