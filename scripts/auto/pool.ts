/**
 * `npm run auto:pool` fits the coefficients that `auto` shrinks towards, and writes ts/models/auto/pooled.json.
 * It uses tuning series only, and of those no row that `npm run auto:results` tests on.
 */
import { writeFileSync } from 'node:fs';
import { format } from 'prettier';
import '../../ts/index.js';
import { mean, sum } from '../../ts/base/math.js';
import { DEFAULT_SEED } from '../../ts/engine/context.js';
import { sampleOf } from '../../ts/models/auto/estimate.js';
import { featureNames, ratiosOf, DIRECT_HORIZONS, solve, WARM_UP } from '../../ts/models/auto/log-linear.js';
import { measuresOf } from '../../ts/models/auto/measure.js';
import { prepare } from '../../ts/series/prepare.js';
import { withReturns } from '../../ts/series/rows.js';
import { screenForFit } from '../../ts/models/shared/screened.js';
import { MEASURES, type Series } from '../../ts/series/series.js';
import { readData } from '../lib/package.js';
import { type Case, coins, currencies, funds, indices, panel, part, stocks } from './series.js';

/** The rows of each regression. Every kind of asset gets its share of them, however many it has. */
const ROWS = 90_000;
/** The ridge penalty, as a number of rows for each step of the horizon. */
const STRENGTH = 500;
/** Ratios are capped at this when each series' mean level is estimated. */
const LARGEST_RATIO = 5;
/** The S&P 500 cannot be its own market. */
const THE_MARKET = ['sp500', 'SPY', 'SPX'];
const context = { seed: DEFAULT_SEED };

type Kind = [share: number, cases: Case[]];
/** A row's features by name, centred on its series' means, and its ratio at each horizon. */
type Sample = { names: string[]; columns: number[][]; ratios: Float64Array[] };

async function centredSample(series: Series): Promise<Sample> {
  const rows = withReturns(screenForFit(undefined, prepare(series).rows, true).rows);
  const reading = measuresOf(rows);
  const { periods, filtered } = await sampleOf(rows, reading, context);
  const columns = filtered.columns.map((all) => {
    const centre = mean(all.slice(WARM_UP));
    return Array.from(all.subarray(WARM_UP), (value) => value - centre);
  });
  const ratios = DIRECT_HORIZONS.map((horizon) => {
    const all = ratiosOf(periods, filtered, horizon);
    const level = mean(all.filter(Number.isFinite).map((ratio) => Math.min(ratio, LARGEST_RATIO)));
    return all.map((ratio) => ratio / level);
  });
  return { names: featureNames(reading), columns, ratios };
}

/** One regression for all the series. A feature that a series lacks is 0 there. */
async function pool(kinds: [share: number, series: Series[]][]): Promise<Record<string, number[]>> {
  const chosen: [Sample, number][] = [];
  for (const [share, all] of kinds) {
    const samples = await Promise.all(all.map(centredSample));
    const rows = samples.flatMap((sample) =>
      sample.columns[0].map((_, row): [Sample, number] => [sample, row]),
    );
    const wanted = Math.round((ROWS * share) / sum(kinds.map(([other]) => other)));
    for (let i = 0; i < wanted; i++) chosen.push(rows[Math.floor((i * rows.length) / wanted)]);
  }
  const names = [
    ...new Set([...new Set(chosen.map(([sample]) => sample))].flatMap((sample) => sample.names)),
  ];
  const columns = names.map((name) =>
    Float64Array.from(chosen, ([sample, row]) => sample.columns[sample.names.indexOf(name)]?.[row] ?? 0),
  );
  const tasks = DIRECT_HORIZONS.map((horizon, at) => ({
    ratios: Float64Array.from(chosen, ([sample, row]) => sample.ratios[at][row]),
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

// It ends before the years on which the older realized files are tested.
const early = {
  name: 'SPX',
  series: await readData('realized/spx-2000-2019.csv', { to: '2005-12-31' }),
  test: 0,
  refit: 0,
};
const [bars, equities]: Kind[] = [
  [0.4, await stocks('bars', 'tuning')],
  [0.35, [...(await indices()), ...(await funds())]],
];
const realized: Kind[] = [
  [0.5, await stocks('realized', 'tuning')],
  [0.5, [...(await panel()), early]],
];
const coinKind: Kind = [0.05, await coins()];
const currencyKind: Kind = [0.3, await currencies('tuning')];
const outside = { implied: await readData('daily/vix.csv'), market: await readData('daily/sp500.csv') };

const SOURCES: Record<string, { kinds: Kind[]; further?: Kind[]; columns?: readonly (keyof Series)[] }> = {
  rv: { kinds: realized },
  rvAlone: { kinds: realized, columns: MEASURES },
  range: { kinds: [bars, equities], further: [coinKind] },
  returns: { kinds: [bars, equities], further: [coinKind, currencyKind], columns: ['prices', 'volume'] },
};

const pools: Record<string, Record<string, number[]>> = {};
for (const [source, { kinds, further = [], columns }] of Object.entries(SOURCES)) {
  for (const joined of [[], ['implied'], ['market'], ['implied', 'market']] as const) {
    const added = Object.fromEntries(joined.map((name) => [name, outside[name]]));
    // Half the stocks know their reports, and of closes half have no volume, so that either way is served.
    const seriesOf = ({ series, test, reports }: Case, i: number): Series => {
      const kept = columns?.filter((name) => name !== 'volume' || i % 4 < 2);
      return {
        ...part(series, 0, -test || undefined, kept),
        ...added,
        ...(i % 2 === 1 && { events: reports }),
      };
    };
    // Neither the VIX nor the S&P 500 speaks for a currency or a coin.
    const all = joined.length > 0 ? kinds : [...kinds, ...further];
    const suits = ({ name }: Case): boolean => !('market' in added && THE_MARKET.includes(name));
    pools[[source, ...joined].join(' ')] = await pool(
      all.map(([share, cases]) => [share, cases.filter(suits).map(seriesOf)]),
    );
  }
}
writeFileSync('ts/models/auto/pooled.json', await format(JSON.stringify(pools), { parser: 'json' }));
