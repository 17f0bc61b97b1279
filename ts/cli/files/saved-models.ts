/** Saved models as files. */
import { VolcastError } from '../../base/errors.js';
import type { FittedModel } from '../../models/api/fitted.js';
import { openModel } from '../../models/api/open.js';
import { readInput } from './read-file.js';
import { writeAtomically } from './write-file.js';

/** `check` throws for what is no model of the kind that is wanted. */
export async function readModel<Model>(path: string, check: (model: Model) => unknown): Promise<Model> {
  const text = new TextDecoder().decode(await readInput(path));
  let model: Model;
  try {
    model = JSON.parse(text) as Model;
  } catch (cause) {
    const problem = `${path} is not a saved model, or was cut short: it is not valid JSON.`;
    throw new VolcastError('INVALID_MODEL', `${problem} Give a file that --save wrote.`, { cause });
  }
  check(model);
  return model;
}

export const loadModel = (path: string): Promise<FittedModel> => readModel(path, openModel);

export function saveModel(path: string, model: object): void {
  writeAtomically(path, `${JSON.stringify(model)}\n`);
}
