/**
 * `tsx scripts/study-tables.ts NAME [SERIES…]` prints a study's tables of docs/appendix/studies.md, by running the
 * built command on the data of VOLCAST_DATA, which takes up to about two minutes a series. RESULTS names a folder that
 * keeps each run, so that a stopped script can go on.
 */
import type { StudyName } from '../ts/index.js';
import { stop } from './lib/shell.js';
import { resultOf, RUNS } from './studies/runs.js';
import { TABLES } from './studies/tables.js';

const [name, ...chosen] = process.argv.slice(2) as [StudyName, ...string[]];
if (!Object.hasOwn(RUNS, name)) stop(`Name a study: ${Object.keys(RUNS).join(', ')}.`);
const names = Object.keys(RUNS[name]).filter((series) => chosen.length === 0 || chosen.includes(series));
const runs = names.map((series) => ({ series, ...resultOf(name, series, process.env['RESULTS']) }));
console.log(TABLES[name](runs).join('\n\n'));
