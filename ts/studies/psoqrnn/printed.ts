/** What Pradeepkumar and Ravi (2017) print: Tables 1 and 4 to 10, and the hidden units of section 5.3. */
import type { Metrics } from '../paper.js';

const MODELS = ['garch', 'mlp', 'grnn', 'gmdh', 'forest', 'quantile-forest', 'qrnn', 'pso-qrnn'];

interface Printed {
  series: string;
  /** What a file's column must be called, where the count of rows does not tell the series apart. */
  column?: RegExp;
  rows: number;
  lastYear: string;
  /** Of the quantile networks, and of the MLP. */
  hidden: [quantile: number, mlp: number];
  /** On the test set, in the order of `MODELS`. */
  mse: number[];
  dstat: number[];
}

// prettier-ignore
const PRINTED: Printed[] = [
  { series: 'USD–JPY', column: /jpy|yen/i, rows: 6036, lastYear: '2013', hidden: [3, 5],
    mse: [2.68e-4, 5.05e-4, 2.47e-4, 2.43e-4, 2.72e-4, 1.729e-6, 5.145e-7, 1.027e-6],
    dstat: [51.61, 47.14, 52.19, 54.68, 55.09, 98.09, 95.6, 99.58] },
  { series: 'USD–GBP', column: /gbp|pound/i, rows: 6036, lastYear: '2013', hidden: [2, 4],
    mse: [1.24e-4, 2.92e-4, 1.017e-4, 1.02e-4, 1.181e-4, 2.05e-7, 7.56e-7, 9.8e-8],
    dstat: [48.38, 48.05, 50.04, 51.2, 51.53, 98.84, 95.36, 99.17] },
  { series: 'USD–EUR', column: /eur/i, rows: 3772, lastYear: '2013', hidden: [5, 3],
    mse: [1.38e-4, 2.31e-4, 1.27e-4, 1.25e-4, 1.43e-4, 1.564e-7, 4.03e-7, 6.12e-7],
    dstat: [47.74, 48.4, 52.25, 53.05, 53.84, 98.01, 95.88, 98.48] },
  { series: 'USD–INR', column: /inr|rupee/i, rows: 6028, lastYear: '2013', hidden: [4, 5],
    mse: [3.32e-4, 2.32e-4, 1.96e-4, 1.89e-4, 2.62e-4, 1.373e-6, 4.7722e-5, 8.38e-7],
    dstat: [52.95, 50.37, 53.44, 50.12, 49.54, 97.75, 95.42, 98.17] },
  { series: 'gold', rows: 7602, lastYear: '2014', hidden: [3, 4],
    mse: [1.1e-3, 3.2e-3, 9.18e-4, 9.03e-4, 1.1e-3, 2.2427e-5, 1.229e-4, 2.05e-6],
    dstat: [49.5, 47.92, 49.63, 50.42, 51.08, 96.64, 93.75, 98.51] },
  { series: 'crude oil', rows: 6857, lastYear: '2014', hidden: [5, 5],
    mse: [2.351e-3, 2.7e-3, 1.8e-3, 1.8e-3, 2e-3, 1.488e-5, 5.18e-6, 3.69e-6],
    dstat: [49.05, 51.27, 49.74, 51.86, 56.3, 95.04, 96.2, 97.69] },
  { series: 'S&P 500', rows: 7581, lastYear: '2014', hidden: [3, 5],
    mse: [6.61e-4, 1.4e-3, 3.74e-4, 3.65e-4, 4.34e-4, 1.676e-5, 9.28e-6, 8.15e-6],
    dstat: [49.1, 50.65, 51.64, 51.71, 54.68, 97.49, 95.11, 96.83] },
];

/** The paper's series that has this many rows, ends in the same year and, for a currency, has its name. */
export function findPrinted(
  rows: number,
  lastTime = '',
  column = '',
): { series: string; hidden: Printed['hidden']; metrics: Record<string, Metrics> } | undefined {
  const found = PRINTED.find(
    (printed) =>
      printed.rows === rows &&
      lastTime.startsWith(printed.lastYear) &&
      (printed.column?.test(column) ?? true),
  );
  if (!found) return undefined;
  const { series, hidden, mse, dstat } = found;
  const metrics = Object.fromEntries(MODELS.map((model, i) => [model, { mse: mse[i], dstat: dstat[i] }]));
  return { series, hidden, metrics: { ...metrics, 'pso-qrnn:draws=particle': metrics['pso-qrnn'] } };
}
