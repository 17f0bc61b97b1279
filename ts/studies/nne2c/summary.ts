/** The summary statistics of realized variance that Yao and others give. */
import { acf, ljungBox } from '../../diagnose/correlation.js';
import { jarqueBera, moments } from '../../diagnose/moments.js';
import type { Setup } from '../paper.js';

/** The paper's Table 2 shows this many autocorrelations. */
const LAGS = 6;

export async function summaryOf(values: Float64Array): Promise<Pick<Setup, 'details' | 'tables'>> {
  const { mean, standardDeviation, skewness, kurtosis } = moments(values);
  const excessKurtosis = kurtosis === null ? null : kurtosis - 3;
  const autocorrelations = (await acf(values, { lags: LAGS })).slice(1);
  const [normality, independence] = [await jarqueBera(values), await ljungBox(values, { lags: LAGS })].map(
    ({ statistic, p }) => ({ statistic, p }),
  );
  const shape = { mean, standardDeviation, skewness, excessKurtosis };
  return {
    details: { ...shape, jarqueBera: normality, autocorrelations, ljungBox: independence },
    tables: [
      {
        title: 'Moments of rv',
        header: ['mean', 'standard deviation', 'skewness', 'excess kurtosis', 'Jarque–Bera', 'p'],
        rows: [[...Object.values(shape), normality.statistic, normality.p]],
      },
      {
        title: 'Autocorrelations of rv',
        header: [...autocorrelations.map((_, lag) => `lag ${lag + 1}`), 'Ljung–Box', 'p'],
        rows: [[...autocorrelations, independence.statistic, independence.p]],
      },
    ],
  };
}
