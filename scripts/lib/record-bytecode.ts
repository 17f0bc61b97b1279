/** Run by the build in place of the command. It adds the functions that this run compiled to the cache. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BYTECODE, loadProgram } from '../../ts/cli/program.js';

const { script, run } = loadProgram();
process.on('exit', () => writeFileSync(join(__dirname, BYTECODE), script.createCachedData()));
run();
