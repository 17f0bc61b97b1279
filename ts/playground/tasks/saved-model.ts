/** A saved model, taken as `--load` takes it. */
import { type FittedModel, forecast, type ReadOptions, readSeries, VolcastError } from '../../index.js';
import { literal } from '../code.js';
import type { Attachment, Prices } from '../task.js';

async function readModel(file: File): Promise<FittedModel> {
  const refusal = (text: string, cause: unknown): VolcastError =>
    new VolcastError('INVALID_MODEL', `${file.name}${text}`, { cause });
  try {
    const model = JSON.parse(await file.text()) as FittedModel;
    // Any use of a model checks the whole of it first.
    await forecast(model, { horizon: 1 });
    return model;
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw refusal(`: ${(cause as Error).message}`, cause);
    const problem = 'is not a saved model, or was cut short: it is not valid JSON.';
    throw refusal(` ${problem} Choose a file that the Model button or --save wrote.`, cause);
  }
}

/** The prices again, where the model was fitted on changes or on further columns. */
async function pricesFor({ units, sample: { regressors } }: FittedModel, prices: Prices): Promise<Prices> {
  const needs = {
    ...(units === 'changes' && { changes: true }),
    ...(regressors.length > 0 && { regressors }),
  };
  if (Object.keys(needs).length === 0) return prices;
  const { file } = prices;
  const read = { ...prices.read, ...needs };
  return { file, read, series: await readSeries(file, { ...(read as ReadOptions), name: file.name }) };
}

export async function openSaved(
  file: File,
  prices: Prices,
): Promise<{ model: FittedModel; prices: Prices; attachment: Attachment }> {
  const model = await readModel(file);
  const expression = `JSON.parse(await readFile(${literal(file.name)}, 'utf8'))`;
  return {
    model,
    prices: await pricesFor(model, prices),
    attachment: { name: 'load', expression, imports: [], path: file.name },
  };
}
