/**
 * `tsx scripts/rate-tables.ts TABLE [RATE…]` prints a table of the docs from the built package: `models` for
 * docs/models/rates.md, and `fx-networks` for its study, or `fx-networks-full` at the thesis's settings. It fails if
 * a causal model's MSE is not within a factor of 1.3 of the random walk's.
 */
import type { CompareOptions, ModelSpec, Series } from '../ts/index.js';
import { markdownRow, markdownTable } from './lib/markdown.js';
import { built, readData } from './lib/package.js';
import { stop } from './lib/shell.js';

const RATES = 'AUDUSD USDCAD EURUSD USDHKD USDJPY USDMXN NZDUSD USDSGD USDKRW USDSEK USDTWD GBPUSD';
const MODELS: ModelSpec[] = ['arma-garch', 'nn-cg', 'nn-ga', 'nn-sa', 'rbf', 'rbf-ma'];
const SMALLER_NETWORKS = ['nn-cg', 'nn-ga', 'nn-sa'].map((name) => `${name}:hidden=2+4+6`);
const [FACTOR, SIGNIFICANCE, TEST_ROWS] = [1.3, 0.05, 550];

const { compare, study } = await built();

interface Ratio {
  model: string;
  protocol: string;
  ratio: number;
  p?: number | null;
}

async function compared(series: Series): Promise<Ratio[]> {
  const design: CompareOptions = { target: 'rate', horizons: [1], test: TEST_ROWS, refit: TEST_ROWS };
  const { results } = await compare(MODELS, series, design);
  return results
    .filter(({ model }) => model !== 'random-walk')
    .map(({ model, losses, cw }) => ({
      model,
      protocol: 'causal',
      ratio: (losses.theilU2 ?? NaN) ** 2,
      p: cw?.p,
    }));
}

async function studied(series: Series, models?: string[]): Promise<Ratio[]> {
  const { results } = await study('fx-networks', series, { models });
  return results
    .filter(({ model }) => model !== 'no-change')
    .map(({ model, protocol, metrics }) => ({
      model: model.split(':')[0] + (model.includes('start=cg') ? ':start=cg' : ''),
      protocol,
      ratio: (metrics['theil_u2'] ?? NaN) ** 2,
      p: metrics['clark_west_p'],
    }));
}

const TABLES: Record<string, (series: Series) => Promise<Ratio[]>> = {
  models: compared,
  'fx-networks': (series) => studied(series, [...SMALLER_NETWORKS, 'arma-garch:ma=1,p=1,q=1']),
  'fx-networks-full': studied,
};

const [name, ...chosen] = process.argv.slice(2);
const measure = TABLES[name] ?? stop(`Name a table: ${Object.keys(TABLES).join(', ')}.`);
const cell = ({ ratio, p }: Ratio): string =>
  ratio.toFixed(3) + (ratio < 1 && (p ?? 1) < SIGNIFICANCE ? '†' : '');
const all: Ratio[] = [];

for (const column of chosen.length > 0 ? chosen : RATES.split(' ')) {
  const ratios = await measure(
    await readData('daily/fx-h10.csv', { column, from: '2000-01-03', to: '2010-12-24' }),
  );
  const models = [...new Set(ratios.map(({ model }) => model))];
  const cellOf = (model: string): string =>
    ratios
      .filter((found) => found.model === model)
      .map(cell)
      .join(' → ');
  if (all.length === 0) console.log(markdownTable(['Rate', ...models.map((model) => `\`${model}\``)]));
  console.log(markdownRow([column, ...models.map(cellOf)]));
  all.push(...ratios);
}
const isNear = ({ ratio }: Ratio): boolean => Math.abs(Math.log(ratio)) < Math.log(FACTOR);
if (!all.filter(({ protocol }) => protocol === 'causal').every(isNear))
  stop(`A causal model is not within a factor of ${FACTOR} of the random walk.`);
