/** A diagnosis: moments, correlograms, quantile plots and tests. */
import type { Correlogram, Diagnosis, Subject } from '../../diagnose/diagnose.js';
import { toPercent } from '../../series/series.js';
import { summaryTable, testTables } from '../text/diagnose.js';
import { chartHtml } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card, notes, tableCard, type View } from '../html/parts.js';
import { inputLine, LOG_RETURN } from './common.js';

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
  return card(
    { title: `Autocorrelation of ${NAMES[on]}`, caption, half: true },
    chartHtml({
      x: { label: 'Lag, in periods', kind: 'count', values: lags },
      y: { label: 'Correlation' },
      traces: [
        { label: 'ACF', values: acf.slice(1), colour: 'blue', mark: 'bars' },
        {
          label: 'Partial ACF',
          values: lags.map((lag) => pacf[lag] ?? NaN),
          colour: 'orange',
          mark: 'points',
        },
      ],
      band: {
        label: '95% band of white noise',
        colour: 'grey',
        lower: lags.map(() => -band),
        upper: lags.map(() => band),
      },
    }),
  );
}

function quantileCard(
  { on, normal, sample }: Diagnosis['quantilePlots'][number],
  { summary, units }: Diagnosis,
): Content {
  const { mean = 0, standardDeviation = 1 } = summary[on] ?? {};
  const factor = on === 'returns' ? toPercent(units) : 1;
  const y =
    on === 'returns'
      ? LOG_RETURN
      : { label: on === 'rv' ? `Variance, ${units} squared` : 'Standard deviations' };
  return card(
    {
      title: `QQ plot of ${NAMES[on]}`,
      caption: 'Ends that bend away from the line are heavy tails.',
      half: true,
    },
    chartHtml({
      x: { label: 'Normal quantile', kind: 'number', values: normal },
      y,
      traces: [
        {
          label: 'Normal law',
          values: normal.map((z) => factor * (mean + standardDeviation * z)),
          colour: 'grey',
        },
        { label: 'Sample', values: sample.map((value) => factor * value), colour: 'blue', mark: 'points' },
      ],
    }),
  );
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
