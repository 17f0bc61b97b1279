/**
 * `tsx scripts/rate-tables.ts [RATE…]` prints the rate models' table of docs/appendix/accuracy.md from the built
 * package. It fails if a model's MSE is not within a factor of 1.3 of the random walk's.
 */
import type { CompareOptions, ModelSpec } from '../ts/index.js';
import { markdownRow, markdownTable } from './lib/markdown.js';
import { built, readData } from './lib/package.js';
import { stop } from './lib/shell.js';
import { THESIS_RATES } from './studies/runs.js';
import { ratioCell } from './studies/tables.js';

const MODELS: ModelSpec[] = ['arma-garch', 'nn-cg', 'nn-ga', 'nn-sa', 'rbf', 'rbf-ma'];
const [FACTOR, TEST_ROWS] = [1.3, 550];
const DESIGN: CompareOptions = { target: 'rate', horizons: [1], test: TEST_ROWS, refit: TEST_ROWS };

const { compare } = await built();
const ratios: number[] = [];

console.log(markdownTable(['Rate', ...MODELS.map((model) => `\`${model}\``)]));
for (const column of process.argv.length > 2 ? process.argv.slice(2) : THESIS_RATES) {
  const series = await readData('daily/fx-h10.csv', { column, from: '2000-01-03', to: '2010-12-24' });
  const { results } = await compare(MODELS, series, DESIGN);
  const scores = results.filter(({ model }) => model !== 'random-walk');
  ratios.push(...scores.map(({ losses }) => (losses.theilU2 ?? NaN) ** 2));
  console.log(markdownRow([column, ...scores.map(({ losses, cw }) => ratioCell(losses.theilU2, cw?.p))]));
}
if (!ratios.every((ratio) => Math.abs(Math.log(ratio)) < Math.log(FACTOR)))
  stop(`A model is not within a factor of ${FACTOR} of the random walk.`);
