import { workload } from './workload.mjs';

console.log(await workload());
