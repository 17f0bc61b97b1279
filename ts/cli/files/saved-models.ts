/** Saved models as files. */
import { VolcastError } from '../../base/errors.js';
import type { FittedModel } from '../../models/api/fitted.js';
import { openModel } from '../../models/api/open.js';
import { readInput } from './read-file.js';
import { writeWhole } from './write-file.js';

export async function loadModel(path: string): Promise<FittedModel> {
  const text = new TextDecoder().decode(await readInput(path));
  let model: FittedModel;
  try {
    model = JSON.parse(text) as FittedModel;
  } catch (cause) {
    throw new VolcastError(
      'INVALID_MODEL',
      `${path} is not a saved model, or was cut short: it is not valid JSON. Give a file that --save wrote.`,
      { cause },
    );
  }
  openModel(model);
  return model;
}

export function saveModel(path: string, model: FittedModel): void {
  writeWhole(path, `${JSON.stringify(model)}\n`);
}
