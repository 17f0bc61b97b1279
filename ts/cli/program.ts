/** The built program, which lies beside this file with the bytecode that the build kept of it. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

export const PROGRAM = 'program.cjs';
export const BYTECODE = 'program.cache';

/** Another version of V8 rejects the bytecode, and compiles the program as usual. */
export function loadProgram(): { script: Script; run: () => void } {
  const [filename, cache] = [PROGRAM, BYTECODE].map((name) => join(__dirname, name));
  const source = `(function (require, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, {
    filename,
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  return { script, run: () => script.runInThisContext()(require, __dirname) };
}
