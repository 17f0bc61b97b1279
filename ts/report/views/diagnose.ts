/** A diagnosis: moments, correlograms, quantile plots and tests. */
import type { Correlogram, Diagnosis, Subject } from '../../diagnose/diagnose.js';
import { toPercent } from '../../series/series.js';
import { summaryTable, testTables } from '../text/diagnose.js';
import { chartHtml, trace } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card, notes, tableCard, type View } from '../html/parts.js';
import { inputLine, returnAxis } from './common.js';

const NAMES: Record<Subject, string> = {
  prices: 'prices',
  returns: 'returns',
  'squared-returns': 'squared returns',
  residuals: 'standardised residuals',
  'squared-residuals': 'squared standardised residuals',
  rv: 'realized variance',
};

function correlogramCard({ on, acf, pacf, band }: Correlogram): Content {
  const lags = acf.slice(1).map((_, i) => i + 1);
  const caption = on.startsWith('squared')
    ? 'Bars outside the band mean that volatility clusters.'
    : 'Where volatility clusters, chance alone puts more bars outside the band.';
  const partial = lags.map((lag) => pacf[lag] ?? NaN);
  const [lower, upper] = [-band, band].map((edge) => lags.map(() => edge));
  const chart = chartHtml({
    x: { label: 'Lag, in periods', kind: 'count', values: lags },
    y: { label: 'Correlation' },
    traces: [trace('ACF', acf.slice(1), 'blue', 'bars'), trace('Partial ACF', partial, 'orange', 'points')],
    band: { label: '95% band of white noise', colour: 'grey', lower, upper },
  });
  return card({ title: `Autocorrelation of ${NAMES[on]}`, caption, half: true }, chart);
}

function quantileCard(
  { on, normal, sample }: Diagnosis['quantilePlots'][number],
  { summary, units }: Diagnosis,
): Content {
  const { mean = 0, standardDeviation = 1 } = summary[on] ?? {};
  const factor = on === 'returns' ? toPercent(units) : 1;
  const expected = normal.map((z) => factor * (mean + standardDeviation * z));
  const observed = sample.map((value) => factor * value);
  const label = on === 'rv' ? `Variance, ${units} squared` : 'Standard deviations';
  const chart = chartHtml({
    x: { label: 'Normal quantile', kind: 'number', values: normal },
    y: on === 'returns' ? returnAxis(units) : { label },
    traces: [trace('Normal law', expected, 'grey'), trace('Sample', observed, 'blue', 'points')],
  });
  const caption = 'Ends that bend away from the line are heavy tails.';
  return card({ title: `QQ plot of ${NAMES[on]}`, caption, half: true }, chart);
}

export function diagnoseView(diagnosis: Diagnosis): View {
  const { input, correlograms, quantilePlots } = diagnosis;
  return {
    title: 'Diagnostics',
    subtitle: inputLine(input),
    body: [
      notes([...(input?.notes ?? []), ...diagnosis.notes]),
      tableCard(summaryTable(diagnosis)),
      correlograms.filter(({ on }) => on !== 'prices').map(correlogramCard),
      quantilePlots.map((plot) => quantileCard(plot, diagnosis)),
      testTables(diagnosis).map((tests) => tableCard(tests)),
    ],
  };
}
