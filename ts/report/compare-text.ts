/** The league table of a comparison, and its forecasts as CSV. */
import { csvLine } from '../base/csv.js';
import { count, plural } from '../base/text.js';
import type { Comparison, ComparisonResult } from '../evaluate/comparison.js';
import { ranked } from '../evaluate/verdict.js';
import {
  ABSENT,
  figure,
  inputText,
  pValue,
  share,
  type Table,
  tableText,
  type TitledTable,
  titledText,
  wrap,
} from './text.js';

type Summary = Omit<Comparison, 'forecasts'>;
type Column = [title: string, cell: (result: ComparisonResult) => string];

const PROXIES = { rv: 'rv', 'squared-returns': 'squared returns', price: 'the price' };

const fixed = (value: number | undefined, digits: number): string => value?.toFixed(digits) ?? ABSENT;

function testColumns(title: string, key: 'dm' | 'cw'): Column[] {
  return [
    [title, (result) => (result[key]?.tie ? 'tie' : fixed(result[key]?.statistic, 2))],
    ['p', (result) => pValue(result[key]?.p)],
  ];
}

function columnsOf({ target, results, against }: Summary): Column[] {
  const mse: Column = ['MSE', ({ losses }) => figure(losses.mse)];
  const mae: Column = ['MAE', ({ losses }) => figure(losses.mae)];
  const variance: Column[] = [
    ['QLIKE', ({ losses }) => fixed(losses.qlike, 4)],
    mse,
    mae,
    ['R²', ({ mincerZarnowitz }) => fixed(mincerZarnowitz?.rSquared, 2)],
    ...testColumns('DM', 'dm'),
  ];
  const rate: Column[] = [
    mse,
    mae,
    ['U2', ({ losses }) => fixed(losses.theilU2, 4)],
    [
      'Direction',
      ({ losses: { directionAccuracy } }) =>
        directionAccuracy ? `${fixed(100 * directionAccuracy, 1)}%` : ABSENT,
    ],
    ...testColumns('CW', 'cw'),
    ...(results.some(({ cw }) => cw && cw.against !== against) ? testColumns('DM', 'dm') : []),
  ];
  const failed: Column = ['Failed', (result) => count(result.failed)];
  return [
    ['#', ({ rank }) => count(rank)],
    ['Model', ({ model }) => model],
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
    header: columns.map(([title]) => title),
    rows: results.map((result) => columns.map(([, cell]) => cell(result))),
    left: [1],
    test: spa && `That no model beats ${spa.against}: p ${pValue(spa.p)} (Hansen's SPA test)`,
  };
}

function leagueText(summary: Summary, horizon: number): string {
  const league = leagueTable(summary, horizon);
  return [titledText(league), ...(league.test ? [`  ${league.test}`] : [])].join('\n');
}

export function breachTable({ results }: Summary): Table {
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
  return { header, rows };
}

function riskText(summary: Summary): string[] {
  const breaches = breachTable(summary);
  return breaches.rows.length > 0
    ? [`Value at risk, 1 step ahead; a small p rejects the model\n${tableText(breaches)}`]
    : [];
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
  const fits = `${plural(windows, 'fit')} of each model, ${plural(refit, 'row')} apart, on ${window ? `the latest ${count(window)}` : 'all earlier'} rows`;
  return [
    `Forecast the last ${plural(test, 'row')}, ranked by ${loss.toUpperCase()} against ${PROXIES[proxy]}`,
    fits,
  ];
}

export function compareText(summary: Summary): string {
  return [
    ...(summary.input ? [inputText(summary.input)] : []),
    designLines(summary).join('\n  '),
    ...summary.horizons.map((horizon) => leagueText(summary, horizon)),
    ...riskText(summary),
    wrap(legend(summary)),
    wrap(summary.verdict),
  ].join('\n\n');
}

/**
 * Every forecast of a comparison as CSV at full precision: what `--forecasts` writes.
 *
 * @example
 * const csv = forecastsCsv(await compare(['garch', 'ewma'], series));
 */
export function forecastsCsv({ forecasts }: Comparison): string {
  const columns = ['model', 'origin', 'horizon', 'forecast', 'actual'] as const;
  return csvLine(columns) + forecasts.map((row) => csvLine(columns.map((name) => row[name]))).join('');
}
