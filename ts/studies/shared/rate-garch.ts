/** The ARMA-GARCH baseline of the two studies of exchange rates. */
import { VolcastError } from '../../base/errors.js';
import { exp, ln } from '../../base/math.js';
import { type Context, inParallel } from '../../engine/context.js';
import { mape, mse } from '../../evaluate/stats/losses.js';
import type { FitSummary, SamplePath } from '../../models/forecaster.js';
import { formatSpec } from '../../models/spec-text.js';
import { sliceRows } from '../../series/rows.js';
import type { StudyTable } from '../paper.js';
import type { RateSetup } from './rate-setup.js';
import { fitBaseline } from './walk.js';

interface GarchForecast extends Pick<FitSummary, 'logLikelihood' | 'aic' | 'bic'> {
  label: string;
  forecast: Float64Array;
  parameters: number;
}

async function garchForecast(options: object, data: RateSetup, context: Context): Promise<GarchForecast> {
  const { rows, first, scored } = data;
  const spec = { model: 'arma-garch', ...options };
  const {
    forecaster,
    options: checked,
    estimate,
  } = await fitBaseline(spec, sliceRows(rows, 0, first), context);
  // The forecast log change is the actual one less its residual.
  const { residuals } = (await forecaster.inSample?.(estimate.state, rows, checked, context)) as SamplePath;
  const forecast = Float64Array.from(scored, (row) => {
    const before = rows.prices[row - 1];
    return before * exp(ln(rows.prices[row] / before) - residuals[row - 1]);
  });
  if (!forecast.every(Number.isFinite)) throw new VolcastError('FIT_FAILED', 'The forecasts are not finite.');
  const parameters = Object.keys(estimate.parameters).length;
  const { logLikelihood, aic, bic } = estimate;
  return { label: formatSpec(spec), forecast, parameters, logLikelihood, aic, bic };
}

/** Fits `arma-garch` with each set of options, and leaves out those that fail. */
export async function fitGarchVariants(
  candidates: object[],
  data: RateSetup,
  context: Context,
): Promise<GarchForecast[]> {
  const fits = await inParallel(candidates, context, (options, inner) =>
    garchForecast(options, data, inner).catch((error: unknown) => {
      if (error instanceof VolcastError && error.code === 'FIT_FAILED') return [];
      throw error;
    }),
  );
  return fits.flat();
}

/** The papers keep the best on the test rows; `causal` goes by BIC. */
export function chooseGarch(fits: GarchForecast[], data: RateSetup): GarchForecast {
  const score = ({ forecast, bic = Infinity }: GarchForecast): number =>
    data.protocol === 'causal' ? bic : mse(data.actual, forecast);
  const [best] = fits.toSorted((a, b) => score(a) - score(b));
  if (best) return best;
  throw new VolcastError('FIT_FAILED', 'No ARMA-GARCH model could be fitted on the training rows.');
}

export function garchTable(fits: GarchForecast[], { actual }: RateSetup): StudyTable {
  const rows = fits.map(({ label, logLikelihood = NaN, aic = NaN, bic = NaN, forecast }) => [
    label.slice(label.indexOf(':') + 1),
    ...[logLikelihood, aic, bic, mse(actual, forecast), mape(actual, forecast)],
  ]);
  const header = ['variant', 'log-likelihood', 'aic', 'bic', 'mse', 'mape'];
  return {
    title: 'GARCH variants: the fit on the training rows, and the errors on the test rows',
    header,
    rows,
  };
}
