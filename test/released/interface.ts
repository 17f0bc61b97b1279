/** The parts of a release's interface. Each is read from a built package, and kept as VERSION/PART.json. */
import { commandResultNames } from './command-results.js';
import { commandNames } from './commands.js';
import { declaredNames } from './declarations.js';
import { exportedNames } from './exports.js';
import { functionResultNames } from './function-results.js';
import type { Names } from './names.js';

export const INTERFACE_FOLDER = 'test/fixtures/interface';

export const INTERFACE_PARTS: Record<string, (root: string) => Names | Promise<Names>> = {
  exports: exportedNames,
  declarations: declaredNames,
  commands: commandNames,
  'command-results': commandResultNames,
  'function-results': functionResultNames,
};
