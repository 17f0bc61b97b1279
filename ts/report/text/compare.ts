/** The league table of a comparison. */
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

export function breachTable({ results }: Summary): TitledTable {
  const rows = ranked(results, 1).flatMap(({ model, risk = [] }) =>
    risk.map(({ level, breaches, expected, kupiec, independence, conditionalCoverage }) => [
      model,
      share(level),
      count(breaches),
      expected.toFixed(1),
      ...[kupiec, independence, conditionalCoverage].map((test) => pValue(test?.p)),
    ]),
  );
  const header = ['Model', 'Level', 'Breaches', 'Expected', 'Kupiec p', 'Independence p', 'Both p'];
  return { title: 'Value at risk, 1 step ahead', header, rows };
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
  const breaches = breachTable(summary);
  return sections(
    summary.input && inputText(summary.input),
    designLines(summary).join('\n  '),
    ...leagues.map((league) => tableText(league) + (league.test ? `\n  ${league.test}` : '')),
    breaches.rows.length > 0 &&
      tableText({ ...breaches, title: `${breaches.title}; a small p rejects the model` }),
    wrap(legend(summary)),
    warningsText(summary.warnings),
    wrap(summary.verdict),
  );
}
