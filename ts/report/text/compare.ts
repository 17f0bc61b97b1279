/** The league table of a comparison. */
import { ascending } from '../../base/math.js';
import { count, plural } from '../../base/text.js';
import type { Comparison, ComparisonResult } from '../../evaluate/comparison.js';
import { ranked } from '../../evaluate/verdict.js';
import {
  ABSENT,
  type Column,
  figure,
  fixed,
  inputText,
  pValue,
  sections,
  share,
  tableOf,
  type TitledTable,
  tableText,
  wrap,
  warningsText,
} from './format.js';

type Summary = Omit<Comparison, 'forecasts'>;
type ResultColumn = Column<ComparisonResult>;

const PROXIES = { rv: 'rv', 'squared-returns': 'squared returns', price: 'the price' };

function testColumns(title: string, key: 'dm' | 'cw'): ResultColumn[] {
  return [
    [title, (result) => (result[key]?.tie ? 'tie' : fixed(result[key]?.statistic, 2))],
    ['p', (result) => pValue(result[key]?.p)],
  ];
}

function columnsOf({ target, results, against }: Summary): ResultColumn[] {
  const mse: ResultColumn = ['MSE', ({ losses }) => figure(losses.mse)];
  const mae: ResultColumn = ['MAE', ({ losses }) => figure(losses.mae)];
  const variance: ResultColumn[] = [
    ['QLIKE', ({ losses }) => fixed(losses.qlike, 4)],
    mse,
    mae,
    ['R²', ({ mincerZarnowitz }) => fixed(mincerZarnowitz?.rSquared, 2)],
    ...testColumns('DM', 'dm'),
  ];
  const rate: ResultColumn[] = [
    mse,
    mae,
    ['U2', ({ losses }) => fixed(losses.theilU2, 4)],
    ['Direction', ({ losses: { directionAccuracy: hits } }) => (hits ? `${fixed(100 * hits, 1)}%` : ABSENT)],
    ...testColumns('CW', 'cw'),
    ...(results.some(({ cw }) => cw && cw.against !== against) ? testColumns('DM', 'dm') : []),
  ];
  const failed: ResultColumn = ['Failed', (result) => count(result.failed)];
  return [
    ['#', ({ rank }) => count(rank)],
    ['Model', ({ model, sound }) => (sound === false ? `${model} (ruled out)` : model)],
    ...(target === 'rate' ? rate : variance),
    ['MCS p', ({ mcs }) => `${pValue(mcs?.p)}${mcs?.included ? '*' : ' '}`],
    ...(results.some((result) => result.failed > 0) ? [failed] : []),
  ];
}

export function leagueTable(summary: Summary, horizon: number): TitledTable & { test?: string } {
  const results = ranked(summary.results, horizon);
  const columns = columnsOf(summary);
  if (horizon === summary.horizons[0]) columns.push(['Seconds', ({ seconds }) => seconds.toFixed(2)]);
  const spa = summary.spa.find((test) => test.horizon === horizon);
  return {
    title: `${plural(horizon, 'step')} ahead, ${plural(results[0].origins, 'forecast')}`,
    ...tableOf(results, columns),
    left: [1],
    test: spa && `That no model beats ${spa.against}: p ${pValue(spa.p)} (Hansen's SPA test)`,
  };
}

/** A table for each horizon at which risk was tested. */
export function breachTables({
  results,
  side,
}: {
  results: Pick<ComparisonResult, 'model' | 'rank' | 'risk'>[];
  side?: 'short';
}): TitledTable[] {
  const records = [...results]
    .sort((a, b) => a.rank - b.rank)
    .flatMap(({ model, risk = [] }) =>
      // A result that release 0.1 wrote has only one horizon, and does not name it.
      risk.map((record) => ({ model, ...record, horizon: record.horizon ?? 1 })),
    );
  return ascending(records.map(({ horizon }) => horizon)).map((horizon) => {
    const own = records.filter((record) => record.horizon === horizon);
    const windows = horizon > 1 ? `, on ${plural(own[0].origins, 'window')} that do not overlap` : '';
    const table = tableOf(own, [
      ['Model', ({ model }) => model],
      ['Level', ({ level }) => share(level)],
      ['Breaches', ({ breaches }) => count(breaches)],
      ['Expected', ({ expected }) => expected.toFixed(1)],
      ['Light', ({ trafficLight }) => trafficLight ?? ABSENT],
      ['Kupiec p', ({ kupiec }) => pValue(kupiec.p)],
      ['Independence p', ({ independence }) => pValue(independence?.p)],
      ['Both p', ({ conditionalCoverage }) => pValue(conditionalCoverage?.p)],
      ['Shortfall p', ({ shortfall }) => pValue(shortfall?.p)],
      ['FZ0', ({ fz0 }) => fixed(fz0, 4)],
    ]);
    const whose = side === 'short' ? ' of a short position' : '';
    return { title: `Value at risk${whose}, ${plural(horizon, 'step')} ahead${windows}`, ...table };
  });
}

export function legend({ target, against, confidence }: Summary): string {
  const test =
    target === 'rate'
      ? 'U2 is the RMSE over that of no change. CW is the Clark–West test against the random walk: positive is better.'
      : `DM is the Diebold–Mariano test against ${against}: negative is better.`;
  return `Lower losses are better. ${test} A * marks the ${share(confidence)} model confidence set: the models that cannot be told from the best.`;
}

/** What was done, in two lines. */
export function designLines({ test, refit, window, windows, proxy, loss }: Summary): string[] {
  const rows = window ? `the latest ${count(window)}` : 'all earlier';
  return [
    `Forecast the last ${plural(test, 'row')}, ranked by ${loss.toUpperCase()} against ${PROXIES[proxy]}`,
    `${plural(windows, 'fit')} of each model, ${plural(refit, 'row')} apart, on ${rows} rows`,
  ];
}

export function compareText(summary: Summary): string {
  const leagues = summary.horizons.map((horizon) => leagueTable(summary, horizon));
  return sections(
    summary.input && inputText(summary.input),
    designLines(summary).join('\n  '),
    ...leagues.map((league) => tableText(league) + (league.test ? `\n  ${league.test}` : '')),
    ...breachTables(summary).map((table) =>
      tableText({ ...table, title: `${table.title}; a small p rejects the model` }),
    ),
    wrap(legend(summary)),
    warningsText(summary.warnings),
    wrap(summary.verdict),
  );
}
