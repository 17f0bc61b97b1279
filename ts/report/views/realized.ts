/** Realized measures: their path, the signature plot, and the rows. */
import { mean } from '../../base/math.js';
import { count } from '../../base/text.js';
import type { Realized } from '../../realized/rows.js';
import { chartHtml, trace } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card, notes, tableCard, tile, tiles, type View } from '../html/parts.js';
import { type Signature, SIGNATURE_ADVICE, signatureTable, TICK_NOUNS } from '../text/realized.js';
import { type Column, figure, fixed, percent, tableOf } from '../text/format.js';
import { axisOf } from './common.js';

const PER_PERIOD = { label: 'Volatility, % a period', suffix: '%', fromZero: true };

type Period = Realized['periods'][number];

/** One variance of each row, as a volatility in percent. */
function volatilities<Name extends string>(rows: Record<Name, number>[], name: Name): number[] {
  return rows.map((row) => 100 * Math.sqrt(row[name]));
}

function signatureCards(signature: Signature): Content {
  const names = signature.map(({ sample }) => sample);
  const chart = chartHtml({
    x: { label: 'Sampling step', kind: 'count', values: [...signature.keys()], names },
    y: PER_PERIOD,
    traces: [trace('Root of the mean RV', volatilities(signature, 'rv'), 'blue', 'linked')],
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
  const highest = periods.reduce((most, period) => (period.rv > most.rv ? period : most));
  const traces = [
    trace('Bipower, which ignores jumps', volatilities(periods, 'bv'), 'orange', 'dashed'),
    trace('Realized', volatilities(periods, 'rv'), 'blue'),
  ];
  return {
    title: 'Realized volatility',
    subtitle: [symbol, `${first.time} to ${last.time}`].filter(Boolean).join(' · '),
    body: [
      tiles([
        tile('Ticks', count(ticks), `${TICK_NOUNS[priceKind]}s; ${count(skipped)} left out`),
        tile('Periods', count(periods.length), `from ${periods[0].time}`),
        tile('Last price', figure(last.price, 6), `the first was ${figure(first.price, 6)}`),
        tile('Mean volatility', percent(Math.sqrt(mean(periods.map(({ rv }) => rv)))), 'for one period'),
        tile('Highest', percent(Math.sqrt(highest.rv)), highest.time),
      ]),
      notes(input.notes),
      card({ title: 'Realized volatility of each period' }, chartHtml({ x, y: PER_PERIOD, traces })),
      signature && signatureCards(signature),
      tableCard({ title: 'Periods', ...tableOf(periods, PERIOD_COLUMNS) }),
    ],
  };
}
