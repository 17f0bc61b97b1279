/** Which models of a comparison must not be recommended, whatever their rank. */
import { mean } from '../base/math.js';
import { count, plural } from '../base/text.js';
import { type Warning, warningOf } from '../base/warnings.js';
import type { Backtest } from './backtest.js';
import { qlike, mse } from './stats/losses.js';

/** Losses have blown up when outcomes average this many times their forecasts. */
const WORST_RATIO = 10;
/** Or when QLIKE lies this far above the best, as that of a variance 20 times too high does, or the MSE this many times. */
const [QLIKE_GAP, TIMES_MSE] = [2, 25];

/** For each model's forecasts of `actual`, whether its losses blew up. */
export function blownUp(actual: Float64Array, forecasts: Float64Array[], isRate: boolean): boolean[] {
  const errors = forecasts.map((forecast) => mse(actual, forecast));
  const losses = forecasts.map((forecast) => (isRate ? 0 : qlike(actual, forecast, 'log')));
  const [leastError, leastLoss] = [Math.min(...errors), Math.min(...losses)];
  return forecasts.map(
    (forecast, i) =>
      (leastError > 0 && errors[i] > TIMES_MSE * leastError) ||
      losses[i] > leastLoss + QLIKE_GAP ||
      (!isRate && mean(actual.map((value, row) => value / forecast[row])) > WORST_RATIO),
  );
}

/** One warning for each model with an implausible forecast, and one for all the others whose losses blew up. */
export function soundnessWarnings(
  runs: Backtest[],
  unsound: boolean[],
  origins: (string | number)[],
): Warning[] {
  const warnings = runs.flatMap(({ model, implausible }) => {
    if (implausible.size === 0) return [];
    const first = [...implausible.keys()].reduce((a, b) => Math.min(a, b));
    const origin = origins[first];
    const where = typeof origin === 'string' ? origin : `row ${count(origin)}`;
    const cause = `${model} was implausible at ${plural(implausible.size, 'origin')}. At ${where} it gave ${implausible.get(first)}.`;
    const time = typeof origin === 'string' ? origin : undefined;
    return [warningOf('IMPLAUSIBLE', `${cause} Do not use it on this series.`, time)];
  });
  const blown = runs.filter(({ implausible }, i) => unsound[i] && implausible.size === 0);
  if (blown.length === 0) return warnings;
  const cause = `The losses of ${blown.map(({ model }) => model).join(', ')} blew up: some forecasts were far from what came.`;
  const remedy = 'Look for those rows with `forecasts`, or test other dates.';
  return [...warnings, warningOf('IMPLAUSIBLE', `${cause} ${remedy}`)];
}
