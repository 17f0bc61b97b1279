/**
 * `tsx scripts/learned-accuracy.ts [MODEL…]` prints the learned models' table of docs/appendix/accuracy.md, from the
 * built package and the eight indices of data/realized/panel. With no name it takes every learned model.
 * REFIT sets the rows between fits.
 */
import { readdirSync } from 'node:fs';
import { mean } from '../ts/base/math.js';
import type { ModelSpec, Series } from '../ts/index.js';
import { markdownRow, markdownTable } from './lib/markdown.js';
import { built, dataPath, readData } from './lib/package.js';

const WALK = { horizons: [1, 5, 22], test: 500, refit: Number(process.env['REFIT'] ?? 100) };

const { compare, models } = await built();
const files = readdirSync(dataPath('data/realized/panel'));
const panel = await Promise.all(files.map((file) => readData(`realized/panel/${file}`)));
const closes = panel.map(({ time, prices }) => ({ time, prices }));

/** For each horizon, the mean QLIKE over the indices. */
async function losses(model: string, indices: Series[]): Promise<number[]> {
  const all: number[][] = [];
  for (const series of indices) {
    const { results } = await compare([model as ModelSpec], series, WALK);
    if (results.some(({ failed }) => failed > 0)) throw new Error(`${model} failed at some origins.`);
    all.push(results.map((result) => result.losses.qlike ?? NaN));
  }
  return WALK.horizons.map((_, k) => mean(all.map((row) => row[k])));
}

const learned = models().filter(({ options }) =>
  options.some(({ name }) => name === 'maxRows' || name === 'form'),
);
const names = process.argv.length > 2 ? process.argv.slice(2) : learned.map(({ name }) => name);
const [logHar, ewma] = [await losses('log-har', panel), await losses('ewma', closes)];
const header = ['rv', 'closes'].flatMap((input) => WALK.horizons.map((horizon) => `${input}, ${horizon}`));
console.log(markdownTable(['Model', ...header]));
for (const name of names) {
  const ratios = (await losses(name, panel)).map((loss, k) => (loss / logHar[k]).toFixed(3));
  // Against squared returns QLIKE has no natural zero, so only differences mean anything.
  const gaps = (await losses(name, closes)).map((loss, k) => (loss - ewma[k]).toFixed(3));
  console.log(markdownRow([`\`${name}\``, ...ratios, ...gaps]));
}
