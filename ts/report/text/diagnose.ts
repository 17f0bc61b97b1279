/** A diagnosis as plain text. */
import { count } from '../../base/text.js';
import type { Diagnosis, DiagnosisTest, Subject } from '../../diagnose/diagnose.js';
import type { Moments } from '../../diagnose/moments.js';
import {
  ABSENT,
  figure,
  inputText,
  LEAST_P,
  pValue,
  sections,
  type TitledTable,
  tableText,
} from './format.js';

const SHOWN_LAGS = 10;

const MOMENTS: [keyof Moments, string][] = [
  ['mean', 'Mean'],
  ['standardDeviation', 'Std. dev.'],
  ['skewness', 'Skewness'],
  ['kurtosis', 'Kurtosis'],
  ['minimum', 'Minimum'],
  ['median', 'Median'],
  ['maximum', 'Maximum'],
];

const TITLES: Record<DiagnosisTest['test'], string> = {
  adf: 'ADF',
  pp: 'Phillips–Perron',
  kpss: 'KPSS',
  dfgls: 'DF-GLS',
  'ljung-box': 'Ljung–Box',
  'jarque-bera': 'Jarque–Bera',
  'arch-lm': 'ARCH-LM',
  bds: 'BDS',
  'sign-bias': 'Sign bias',
};

function testRow({ test, on, lags, dimension, statistic, p, bound, ...words }: DiagnosisTest): string[] {
  const detail = dimension ? `, m = ${dimension}` : on.startsWith('squared') ? ', squares' : '';
  const sign = bound && p !== null && p >= LEAST_P ? { 'at-most': '≤', 'at-least': '≥' }[bound] : '';
  const shown = statistic === null ? ABSENT : statistic.toFixed(Math.abs(statistic) < 1000 ? 3 : 0);
  return [TITLES[test] + detail, String(lags ?? ABSENT), shown, sign + pValue(p), words.null, words.reading];
}

function correlogramTable({ correlograms }: Diagnosis): TitledTable {
  const lags = Math.min(SHOWN_LAGS, ...correlograms.map(({ acf }) => acf.length - 1));
  const rows = correlograms.flatMap(({ on, band, ...kinds }) =>
    (['acf', 'pacf'] as const).map((kind) => [
      `${kind.toUpperCase()} ${on.replace('-', ' ')}`,
      ...kinds[kind].slice(1, lags + 1).map((rho) => `${rho.toFixed(3)}${Math.abs(rho) > band ? '*' : ' '}`),
    ]),
  );
  const header = ['Lag', ...Array.from({ length: lags }, (_, i) => `${i + 1} `)];
  return { title: 'Autocorrelation (* is outside the 95% band of white noise)', header, rows };
}

export function summaryTable({ summary, units }: Diagnosis): TitledTable {
  const rows = Object.entries(summary).map(([on, found]) => [
    on,
    count(found.observations),
    ...MOMENTS.map(([key]) => figure(found[key])),
  ]);
  return {
    title: `Summary (${summary.returns ? `${units} log returns; ` : ''}a normal law has kurtosis 3)`,
    header: ['', 'Rows', ...MOMENTS.map(([, title]) => title)],
    rows,
  };
}

export function testTables({ summary, tests, fit }: Diagnosis): TitledTable[] {
  return (Object.keys(summary) as Subject[]).map((subject) => {
    const title = subject === 'residuals' ? `the standardised residuals of ${fit?.model}` : subject;
    const rows = tests.filter(({ on }) => on.endsWith(subject)).map(testRow);
    const header = ['Test', 'Lags', 'Statistic', 'p', 'Null', 'Reading at 5%'];
    return { title: `Tests on ${title}`, header, rows, left: [0, 4, 5] };
  });
}

export function diagnosisText(diagnosis: Diagnosis): string {
  const tables = [summaryTable(diagnosis), correlogramTable(diagnosis), ...testTables(diagnosis)];
  return sections(diagnosis.input && inputText(diagnosis.input), ...tables.map(tableText));
}
