/** Realized measures: their path, the signature plot, and the rows. */
import { mean } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import type { Realized } from '../../realized/rows.js';
import { chartHtml, PALETTE, trace } from '../html/chart.js';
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

type Own = { symbol: string; input: Realized['input']; periods: Period[] };

const SYMBOL_COLUMNS: Column<Own>[] = [
  ['Symbol', ({ symbol }) => symbol],
  ['Ticks', ({ input }) => count(input.ticks)],
  ['Left out', ({ input }) => count(input.skipped)],
  ['Periods', ({ periods }) => count(periods.length)],
  ['Last price', ({ input }) => figure(input.last.price, 6)],
  ['Mean volatility', ({ periods }) => percent(Math.sqrt(mean(periods.map(({ rv }) => rv))))],
];

/** The busiest symbols, one for each colour. */
function busiestCard(all: Own[]): Content {
  const shown = all.toSorted((a, b) => b.input.ticks - a.input.ticks).slice(0, PALETTE.length);
  const times = [...new Set(shown.flatMap(({ periods }) => periods.map(({ time }) => time)))].sort();
  const traces = shown.map(({ symbol, periods }, at) => {
    const known = new Map(periods.map(({ time, rv }) => [time, rv]));
    const values = volatilities(
      times.map((time) => ({ rv: known.get(time) ?? NaN })),
      'rv',
    );
    return trace(symbol, values, PALETTE[at], times.length > 1 ? 'line' : 'points');
  });
  const title = `Realized volatility of ${shown.length < all.length ? `the ${shown.length} busiest symbols` : 'each symbol'}`;
  return card({ title }, chartHtml({ x: axisOf(times), y: PER_PERIOD, traces }));
}

function symbolsView({ input, periods, signature, symbols = [] }: Omit<Realized, 'series'>): View {
  const all = new Map(
    symbols.map(({ symbol, input }): [string | undefined, Own] => [symbol, { symbol, input, periods: [] }]),
  );
  for (const period of periods) all.get(period.symbol)?.periods.push(period);
  return {
    title: 'Realized volatility',
    subtitle: `${plural(all.size, 'symbol')} · ${input.first.time} to ${input.last.time}`,
    body: [
      notes(input.notes),
      busiestCard([...all.values()]),
      tableCard({ title: 'Symbols', ...tableOf([...all.values()], SYMBOL_COLUMNS) }),
      signature && signatureCards(signature),
      tableCard({
        title: 'Periods',
        ...tableOf(periods, [['Symbol', ({ symbol = '' }) => symbol], ...PERIOD_COLUMNS]),
      }),
    ],
  };
}

export function realizedView(result: Omit<Realized, 'series'>): View {
  if (result.symbols) return symbolsView(result);
  const { input, periods, signature } = result;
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
