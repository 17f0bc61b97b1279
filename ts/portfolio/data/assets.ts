/** From a caller's panel to each asset's checked rows, all in one unit. */
import { isInputError, VolcastError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { commonest } from '../../base/lists.js';
import { count } from '../../base/text.js';
import type { Warning } from '../../base/warnings.js';
import { refuseChanges } from '../../series/changes.js';
import { checkColumns } from '../../series/check.js';
import type { Covariances, Panel } from '../../series/panel.js';
import { prepare, rescaleMeasures } from '../../series/prepare.js';
import { COLUMNS, type Rows, type Series, toPercent, type Units } from '../../series/series.js';
import { parseTime } from '../../series/time.js';

/** Undated rows get their number in the panel as their time, so that both kinds are aligned alike. */
export interface Asset {
  name: string;
  rows: Rows;
  stamps: Float64Array;
  warnings: Warning[];
}

export interface Assets {
  assets: Asset[];
  dated: boolean;
  units: Units;
  /** By time, the realized correlations of the assets, flat, with NaN where they are not known. */
  realized?: Map<number, Float64Array>;
}

const invalid = (message: string): VolcastError => new VolcastError('INVALID_DATA', message);

/** The series without the rows that it lacks, and the indices of those that are left. */
function withoutGaps(series: Series): [Series, number[]] {
  const main = series?.prices ?? series?.returns ?? series?.rv ?? [];
  const kept: number[] = [];
  for (let row = 0; row < main.length; row++) if (!Number.isNaN(main[row] ?? NaN)) kept.push(row);
  if (kept.length === main.length) return [series, kept];
  const cut = [...COLUMNS, 'time' as const].flatMap((name) => {
    const values = series[name] as ArrayLike<unknown> | undefined;
    return values?.length === main.length ? [[name, kept.map((row) => values[row])]] : [];
  });
  return [{ ...series, regressors: undefined, ...Object.fromEntries(cut) }, kept];
}

/** The assets, each with its own realized variance if it has none. With no assets, the covariances' symbols. */
function withVariances(
  assets: Record<string, Series>,
  time: Series['time'],
  { symbols, periods }: Covariances,
): Record<string, Series> {
  const variances = (at: number): Map<number, number> =>
    new Map(periods.map(({ time, matrix }) => [parseTime(time), matrix[at]?.[at] ?? NaN]));
  const alone = Object.keys(assets).length === 0;
  const measured = symbols.flatMap((name, at): [string, Series][] => {
    const [own, series] = [variances(at), assets[name]];
    if (alone) return [[name, { time: [...own.keys()], rv: [...own.values()] }]];
    if (!Object.hasOwn(assets, name) || series.rv) return [];
    return [
      [
        name,
        { ...series, rv: Array.from(series.time ?? time ?? [], (stamp) => own.get(parseTime(stamp)) ?? NaN) },
      ],
    ];
  });
  return { ...assets, ...Object.fromEntries(measured) };
}

function correlationsOf({ symbols, periods }: Covariances, names: string[]): Assets['realized'] {
  const places = names.map((name) => symbols.indexOf(name));
  if (places.includes(-1)) return undefined;
  const flat = (matrix: (number | null)[][]): Float64Array => {
    const entry = (i: number, j: number): number => matrix[i]?.[j] ?? NaN;
    return Float64Array.from(
      places.flatMap((i) => places.map((j) => entry(i, j) / Math.sqrt(entry(i, i) * entry(j, j)))),
    );
  };
  return new Map(periods.map(({ time, matrix }) => [parseTime(time), flat(matrix)]));
}

function converted(rows: Rows, units: Units): Rows {
  if (rows.units === units) return rows;
  const factor = toPercent(rows.units) / toPercent(units);
  const scaled = { ...rows, units, returns: rows.returns?.map((value) => factor * value) };
  rescaleMeasures(scaled, factor * factor);
  return scaled;
}

/** What `work` gives, with the asset's name before any complaint about its data. */
export async function naming<Result>(name: string, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!isInputError(error)) throw error;
    throw new VolcastError(error.code, `${name}: ${error.message}`, { cause: error });
  }
}

function seriesIn(panel: Panel): [string, Series][] {
  const { assets = {}, covariance, time } = panel ?? {};
  if (covariance && !(Array.isArray(covariance.symbols) && Array.isArray(covariance.periods)))
    throw invalid("The panel's covariance must have symbols and periods, as `realized` gives them.");
  const entries = Object.entries(covariance ? withVariances(assets, time, covariance) : assets);
  if (entries.length === 0 || Array.isArray(assets))
    throw new VolcastError(
      'MISSING_COLUMN',
      'A panel needs assets by name. Pass { assets: { AAPL: { prices }, … } }.',
    );
  if (entries.length > LIMITS.assets) {
    const cause = `The panel has ${count(entries.length)} assets, and the limit is ${count(LIMITS.assets)}.`;
    throw new VolcastError('LIMIT_EXCEEDED', `${cause} Keep those that are held.`);
  }
  const stamps = time && checkColumns({ time, returns: new Float64Array(time.length) }).time;
  return entries.map(([name, series]) => [
    name,
    stamps && !Array.isArray(series) ? { time: stamps, ...series } : series,
  ]);
}

/** Checks every asset. `known` is a model's units, which new rows are taken to be in unless they say otherwise. */
export async function assetsOf(panel: Panel, known?: Units): Promise<Assets> {
  const given = seriesIn(panel).map(([name, series]) => [name, ...withoutGaps(series)] as const);
  const stated = panel.units ?? known;
  const read =
    (units: Units | undefined) =>
    async ([name, series, kept]: (typeof given)[0]): Promise<Asset> => {
      const own = series?.returns || !series?.prices ? (series?.units ?? units) : series.units;
      const { rows, warnings } = await naming(name, () => prepare(own ? { ...series, units: own } : series));
      refuseChanges(rows, 'A portfolio');
      return { name, rows, stamps: rows.time ?? Float64Array.from(kept), warnings };
    };
  let assets = await Promise.all(given.map(read(stated)));
  // Returns that state no units share those of most, since a calm asset alone would not show them.
  const unstated = assets.filter((_, at) => !stated && given[at][1].returns && !given[at][1].units);
  const usual = commonest(unstated.map(({ rows }) => rows.units));
  if (unstated.length > 1) assets = await Promise.all(given.map(read(usual)));
  const units = known ?? (assets.every(({ rows }) => rows.units === 'percent') ? 'percent' : 'decimal');

  const odd = (test: (asset: Asset, at: number) => unknown): string | undefined =>
    assets.find((asset, at) => test(asset, at) !== test(assets[0], 0))?.name;
  const lengths = seriesIn({ ...panel, time: undefined }).map(
    ([, { prices, returns, rv }]) => (prices ?? returns ?? rv)?.length,
  );
  const [undated, unmeasured] = [odd(({ rows }) => !rows.time), odd(({ rows }) => !rows.returns)];
  const ragged = !assets[0].rows.time && odd((_, at) => lengths[at]);
  if (undated || ragged)
    throw invalid(
      `${assets[0].name} and ${undated ?? ragged} cannot be set side by side. Give every asset dates, or all the same number of rows.`,
    );
  if (unmeasured)
    throw invalid(
      `Of ${assets[0].name} and ${unmeasured}, only one has prices or returns. Give them for every asset.`,
    );
  return {
    assets: assets.map((asset) => ({ ...asset, rows: converted(asset.rows, units) })),
    dated: !!assets[0].rows.time,
    units,
    realized:
      panel.covariance &&
      correlationsOf(
        panel.covariance,
        assets.map(({ name }) => name),
      ),
  };
}
