/** What the models of several papers have in common. */
import { type Context, inParallel, quiet } from '../../engine/context.js';
import type { Matrix } from '../../learn/matrix.js';
import { resolveLearner } from '../../learn/registry.js';
import type { Sample } from '../../learn/sample.js';
import type { Outcome, Setup, StudyModel } from '../paper.js';

/** A model that always runs, and has no options. */
export function baseline<Data extends Setup>(
  name: string,
  run: (data: Data, context: Context) => Outcome | Promise<Outcome>,
): StudyModel<Data> {
  return { name, baseline: true, run: async (data, context) => run(data, context) };
}

/** Runs a model with each value of one option. The first gives the chosen model, and the rest its variants. */
export function variantsOf<Value>(
  option: string,
  values: readonly Value[],
  context: Context,
  run: (value: Value, context: Context) => Promise<Outcome>,
): Promise<Outcome[]> {
  return inParallel(values, context, async (value, inner, index) => ({
    ...(await run(value, inner)),
    ...(index > 0 && { variant: { [option]: value } }),
  }));
}

/** Trains a learner of `volcast/learn`, and scores its predictions for `inputs`. */
export async function learnedOutcome(
  spec: object,
  { training, inputs }: { training: Sample; inputs: Matrix },
  score: (predictions: number[]) => Outcome,
  context: Context,
): Promise<Outcome> {
  const { learner, options } = resolveLearner(spec);
  const { state, details, notes } = await learner.train(training.X, training.y, options, context);
  return { ...score(await learner.predict(state, inputs, options, quiet(context))), details, notes };
}
