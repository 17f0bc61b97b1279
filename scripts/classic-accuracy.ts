/** `tsx scripts/classic-accuracy.ts` prints the table of docs/appendix/accuracy.md on models of closes alone. */
import { mean, quantile } from '../ts/base/math.js';
import type { ModelSpec } from '../ts/index.js';
import { type Case, currencies, funds, indices } from './auto/series.js';
import { markdownRow, markdownTable } from './lib/markdown.js';
import { built } from './lib/package.js';

const HORIZONS = [1, 22];
const WITH_T = ['garch', 'gjr', 'ngarch', 'fiaparch', 'harch', 'midas', 'riskmetrics', 'garch-midas'];
const MODELS = [
  'auto',
  ...WITH_T.map((name) => `${name}:dist=t`),
  ...['ms-garch', 'ms-garch:recursion=gjr,dist=t', 'sv', 'sv:leverage=true,dist=t'],
];

const { compare } = await built();
const groups = { Indices: await indices(), Funds: await funds(), Currencies: await currencies('test') };

/** QLIKE at each horizon, and the share of days that broke the 1% value at risk. */
async function walk(model: string, { series: { time, prices }, test, refit }: Case): Promise<number[]> {
  // fiaparch simulates every forecast past one step, which would take hours.
  const horizons = model.startsWith('fiaparch') ? [1] : HORIZONS;
  const { results } = await compare([model as ModelSpec], { time, prices }, { horizons, test, refit });
  const [{ breaches = NaN, origins = NaN } = {}] = results[0].risk ?? [];
  if (results[0].failed > 0) console.error(`${model} failed at ${results[0].failed} origins.`);
  return [...HORIZONS.map((_, k) => results[k]?.losses.qlike ?? NaN), breaches / origins];
}

const header = Object.entries(groups).flatMap(([name, { length }]) => [`${name} (${length}), 1`, '22']);
console.log(markdownTable(['Model', ...header, 'Breaches']));
let ofAuto: number[][][] | undefined;
for (const model of MODELS) {
  const own: number[][][] = [];
  for (const cases of Object.values(groups))
    own.push(await Promise.all(cases.map((each) => walk(model, each))));
  const base = (ofAuto ??= own);
  // The median, since one broken peg would decide a mean.
  const gaps = own.flatMap((rows, g) =>
    HORIZONS.map((_, k) =>
      quantile(
        rows.map((row, i) => row[k] - base[g][i][k]),
        0.5,
      ),
    ),
  );
  const breaches = mean(own.flat().map((row) => row[HORIZONS.length]));
  const cells = gaps.map((gap) => (Number.isNaN(gap) ? '–' : gap.toFixed(3)));
  console.log(markdownRow([`\`${model}\``, ...cells, `${(100 * breaches).toFixed(2)}%`]));
}
