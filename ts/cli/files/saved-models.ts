/** Saved models as files. */
import { VolcastError } from '../../base/errors.js';
import type { FittedModel } from '../../models/api/fitted.js';
import { openModel } from '../../models/api/open.js';
import { readInput } from './read-file.js';
import { writeAtomically } from './write-file.js';

export async function loadModel(path: string): Promise<FittedModel> {
  const text = new TextDecoder().decode(await readInput(path));
  let model: FittedModel;
  try {
    model = JSON.parse(text) as FittedModel;
  } catch (cause) {
    const problem = `${path} is not a saved model, or was cut short: it is not valid JSON.`;
    throw new VolcastError('INVALID_MODEL', `${problem} Give a file that --save wrote.`, { cause });
  }
  openModel(model);
  return model;
}

export function saveModel(path: string, model: FittedModel): void {
  writeAtomically(path, `${JSON.stringify(model)}\n`);
}
