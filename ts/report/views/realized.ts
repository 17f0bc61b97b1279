/** Realized measures: their path, the signature plot, and the rows. */
import { mean } from '../../base/math.js';
import { count } from '../../base/text.js';
import type { Realized } from '../../realized/rows.js';
import { chartHtml } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card, notes, tableCard, tiles, type View } from '../html/parts.js';
import { SIGNATURE_ADVICE, signatureTable, TICK_NOUNS } from '../text/realized.js';
import { type Column, figure, fixed, percent, tableOf } from '../text/format.js';
import { axisOf } from './common.js';

const PER_PERIOD = { label: 'Volatility, % a period', suffix: '%', fromZero: true };

type Period = Realized['periods'][number];

const inPercent = (variance: number): number => 100 * Math.sqrt(variance);

function signatureCards(signature: NonNullable<Realized['signature']>): Content {
  const chart = chartHtml({
    x: {
      label: 'Sampling step',
      kind: 'count',
      values: [...signature.keys()],
      names: signature.map(({ sample }) => sample),
    },
    y: PER_PERIOD,
    traces: [
      {
        label: 'Root of the mean RV',
        values: signature.map(({ rv }) => inPercent(rv)),
        colour: 'blue',
        mark: 'linked',
      },
    ],
  });
  return [
    card({ title: 'Signature plot', caption: SIGNATURE_ADVICE, half: true }, chart),
    tableCard(signatureTable(signature), { title: 'The mean period at each step', half: true }),
  ];
}

const PERIOD_COLUMNS: Column<Period>[] = [
  ['Time', ({ time }) => time],
  ['Close', ({ close }) => figure(close, 6)],
  ['Ticks', ({ ticks }) => count(ticks)],
  ['Coverage', ({ coverage }) => `${Math.round(100 * coverage)}%`],
  ['Volatility', ({ rv }) => percent(Math.sqrt(rv))],
  ...(['rv', 'bv', 'rk'] as const).map((name): Column<Period> => [
    name,
    (period) => period[name].toExponential(3),
  ]),
  ['Jump z', ({ jump }) => fixed(jump, 2)],
  ['Overnight', ({ overnight }) => percent(overnight)],
];

export function realizedView({ input, periods, signature }: Omit<Realized, 'series'>): View {
  const { ticks, priceKind, symbol, first, last, skipped } = input;
  const x = axisOf(periods.map(({ time }) => time));
  const wildest = periods.reduce((most, period) => (period.rv > most.rv ? period : most));
  const path = chartHtml({
    x,
    y: PER_PERIOD,
    traces: [
      {
        label: 'Bipower, which ignores jumps',
        values: periods.map(({ bv }) => inPercent(bv)),
        colour: 'orange',
        mark: 'dashed',
      },
      { label: 'Realized', values: periods.map(({ rv }) => inPercent(rv)), colour: 'blue' },
    ],
  });
  return {
    title: 'Realized volatility',
    subtitle: [symbol, `${first.time} to ${last.time}`].filter(Boolean).join(' · '),
    body: [
      tiles([
        {
          label: 'Ticks',
          value: count(ticks),
          hint: `${TICK_NOUNS[priceKind]}s; ${count(skipped)} left out`,
        },
        { label: 'Periods', value: count(periods.length), hint: `from ${periods[0].time}` },
        {
          label: 'Last price',
          value: figure(last.price, 6),
          hint: `the first was ${figure(first.price, 6)}`,
        },
        {
          label: 'Mean volatility',
          value: percent(Math.sqrt(mean(periods.map(({ rv }) => rv)))),
          hint: 'for one period',
        },
        { label: 'Highest', value: percent(Math.sqrt(wildest.rv)), hint: wildest.time },
      ]),
      notes(input.notes),
      card({ title: 'Realized volatility of each period' }, path),
      signature && signatureCards(signature),
      tableCard({ title: 'Periods', ...tableOf(periods, PERIOD_COLUMNS) }),
    ],
  };
}
