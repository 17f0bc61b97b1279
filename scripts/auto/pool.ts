/**
 * `npm run auto:pool` fits the coefficients that `auto` shrinks towards, and writes ts/models/auto/pooled.json.
 * It uses tuning series only, and of those no row that `npm run auto:results` tests on.
 */
import { writeFileSync } from 'node:fs';
import { format } from 'prettier';
import '../../ts/index.js';
import { mean } from '../../ts/base/math.js';
import { DEFAULT_SEED } from '../../ts/engine/context.js';
import { sampleOf } from '../../ts/models/auto/estimate.js';
import {
  featureNames,
  type PoolName,
  ratiosOf,
  DIRECT_HORIZONS,
  solve,
  WARM_UP,
} from '../../ts/models/auto/log-linear.js';
import { measuresOf } from '../../ts/models/auto/measure.js';
import { prepare } from '../../ts/series/prepare.js';
import { withReturns } from '../../ts/series/rows.js';
import { MEASURES, type Series } from '../../ts/series/series.js';
import { readData } from '../lib/package.js';
import { DAILY_ROWS, DAILY_TEST, INDICES, PANEL, PANEL_TEST, part } from './series.js';

/** The ridge penalty, as a number of rows for each step of the horizon. */
const STRENGTH = 300;
/** Ratios are capped at this when each series' mean level is estimated. */
const LARGEST_RATIO = 5;
const context = { seed: DEFAULT_SEED };

/** One regression for all the series, each centred on its own means. A feature that a series lacks is 0 there. */
async function pool(all: Series[]): Promise<Record<string, number[]>> {
  const samples = await Promise.all(
    all.map(async (series) => {
      const rows = withReturns(prepare(series).rows);
      const reading = measuresOf(rows);
      return { names: featureNames(reading), ...(await sampleOf(rows, reading, context)) };
    }),
  );
  const stack = (values: (sample: (typeof samples)[0]) => ArrayLike<number>): Float64Array =>
    Float64Array.from(samples.flatMap((sample) => Array.from(values(sample))));
  const names = [...new Set(samples.flatMap((sample) => sample.names))];
  const columns = names.map((name) =>
    stack(({ names: own, filtered }) => {
      const values = (filtered.columns[own.indexOf(name)] ?? filtered.level.map(() => 0)).slice(WARM_UP);
      const centre = mean(values);
      return values.map((value) => value - centre);
    }),
  );
  const tasks = DIRECT_HORIZONS.map((horizon) => ({
    ratios: stack(({ periods, filtered }) => {
      const ratios = ratiosOf(periods, filtered, horizon);
      const level = mean(ratios.filter(Number.isFinite).map((ratio) => Math.min(ratio, LARGEST_RATIO)));
      return ratios.map((ratio) => ratio / level);
    }),
    prior: names.map(() => 0),
    strength: STRENGTH * horizon,
    freedoms: [],
  }));
  const fits = await solve(columns, Infinity, tasks, context);
  const rounded = names.map(
    (name, j) => [name, fits.map(({ coefficients }) => Number(coefficients[j].toFixed(3)) + 0)] as const,
  );
  return Object.fromEntries(rounded.filter(([, values]) => values.some(Boolean)));
}

const realized = [
  ...(await Promise.all(
    PANEL.map(async (name) => part(await readData(`realized/panel/${name}.csv`), 0, -PANEL_TEST)),
  )),
  // It ends before the years on which the older realized files are tested.
  await readData('realized/spx-2000-2019.csv', { to: '2005-12-31' }),
];
const bars = await Promise.all(
  INDICES.map(async (name) => part(await readData(`daily/${name}.csv`), -2 * DAILY_ROWS, -DAILY_TEST)),
);
const pools: Record<PoolName, Record<string, number[]>> = {
  rv: await pool(realized),
  rvAlone: await pool(realized.map((series) => part(series, 0, undefined, MEASURES))),
  range: await pool(bars),
  returns: await pool(bars.map((series) => part(series, 0, undefined, ['prices']))),
};
writeFileSync('ts/models/auto/pooled.json', await format(JSON.stringify(pools), { parser: 'json' }));
