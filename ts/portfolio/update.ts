import { VolcastError } from '../base/errors.js';
import { ln, sum } from '../base/math.js';
import { checkOptions } from '../base/options.js';
import { someNames } from '../base/summaries.js';
import { type Warning, warningOf } from '../base/warnings.js';
import { type Context, RUN_OPTIONS, type RunOptions } from '../engine/context.js';
import { firstGap } from '../models/api/update.js';
import { timesAfter } from '../series/calendar/calendar.js';
import { DEVIATION_PER_ABSOLUTE } from '../series/history.js';
import type { Panel } from '../series/panel.js';
import { sliceRows } from '../series/rows.js';
import { usual } from '../series/screen/memory.js';
import { toPercent } from '../series/series.js';
import { formatTime, startOfDay } from '../series/time.js';
import { align, type Aligned, LONGEST_ABSENCE } from './data/align.js';
import { type Asset, assetsOf } from './data/assets.js';
import { absentWarnings, continuedSample, type Sample, screenWarnings } from './data/sample.js';
import { sampleAfter } from './fit.js';
import { openPortfolio, type PanelSample, type PortfolioModel } from './model.js';
import type { Chosen } from './registry.js';

/** A return that the model has seen was revised if it has changed by this many standard deviations. */
const REVISED = 0.2;

/** Moves a model over aligned rows of its own assets. Its warnings stay as they were. */
export async function moveOver(
  model: PortfolioModel,
  { estimator, options }: Chosen,
  rows: Aligned,
  context: Context,
): Promise<[PortfolioModel, Sample]> {
  const sample = continuedSample(
    rows,
    model.sample.ends.map(({ memory }) => memory),
  );
  if (rows.length === 0) return [model, sample];
  const state = await estimator.update(model.state, sample, options, context);
  const after = {
    ...model.sample,
    ...sampleAfter(sample, rows, model.sample),
    rows: model.sample.rows + rows.length,
  };
  return [{ ...model, sample: after, state }, sample];
}

/** The panel with the model's assets alone, in its order, and with its calendar's dates if it has none. */
function ownPart({ assets, basis, sample }: PortfolioModel, panel: Panel): Panel {
  const has = (name: string): boolean =>
    basis === 'rv' ? !!panel?.covariance?.symbols.includes(name) : Object.hasOwn(panel?.assets ?? {}, name);
  const missing = assets.filter((name) => !has(name));
  if (missing.length > 0)
    throw new VolcastError(
      'MISSING_COLUMN',
      `The model needs new rows of ${someNames(missing)} too. Add them, with NaN for a gap, or refit.`,
    );
  if (basis === 'rv' || !panel.assets) return { ...panel, assets: undefined };
  const own = Object.fromEntries(assets.map((name) => [name, panel.assets?.[name] ?? {}]));
  const { time, prices, returns } = own[assets[0]];
  const { lastTime, calendar } = sample;
  const due =
    !time &&
    !panel.time &&
    calendar &&
    lastTime !== undefined &&
    timesAfter(lastTime, calendar, (prices ?? returns ?? []).length);
  return { ...panel, assets: own, ...(due && { time: due }) };
}

/** An asset's rows after the model's last, with the first return carried on from there, and whether that last has changed. */
function newRows(
  asset: Asset,
  end: PanelSample['ends'][0],
  { sample, units }: PortfolioModel,
): [Asset, boolean] {
  const { lastTime, intraday } = sample;
  const stamps = intraday ? asset.stamps : asset.stamps.map(startOfDay);
  const after = (time?: number): number =>
    time === undefined ? 0 : stamps.findLastIndex((stamp) => stamp <= time) + 1;
  const [seen, start] = [after(end.time), after(lastTime)];
  const rows = sliceRows(asset.rows, start);
  const { returns, prices } = asset.rows;
  const isShared = seen > 0 && stamps[seen - 1] === end.time;
  if (rows.returns && rows.length > 0) {
    const from = isShared ? prices?.[seen - 1] : end.price;
    if (prices && from === undefined)
      throw new VolcastError(
        'MISSING_COLUMN',
        `The model last saw returns of ${asset.name}, not prices. Give its returns.`,
      );
    rows.returns = rows.returns.slice();
    // A row that came after the model had moved on goes into the first new one.
    rows.returns[0] =
      prices && from
        ? (100 / toPercent(units)) * ln(prices[start] / from)
        : sum(returns?.subarray(seen, start + 1) ?? []);
  }
  // The model's last return ran from the asset's row before, which need not be the one before it here.
  const span = returns?.subarray(after(end.since), seen) ?? [];
  const gap =
    isShared && end.since !== undefined && stamps[0] <= end.since
      ? Math.abs(sum(span) - (end.change ?? NaN))
      : 0;
  const least = REVISED * DEVIATION_PER_ABSOLUTE * usual(end.memory.move);
  return [{ ...asset, rows, stamps: asset.stamps.subarray(start), warnings: [] }, gap > least];
}

/** Refuses to carry an asset on after its prices have ended, as a fit would leave it out. */
function checkTrading({ assets, sample: { ends, history, lastTime = 0, intraday } }: PortfolioModel): void {
  const recent = history.slice(-LONGEST_ABSENCE - 1);
  const ended = ends.findIndex(
    ({ time = lastTime }, i) => time < lastTime && recent.length > 0 && recent.every((row) => row[i] === 0),
  );
  if (ended < 0) return;
  const cause = `The prices of ${assets[ended]} end at ${formatTime(ends[ended].time ?? 0, intraday)}, before the others do.`;
  throw new VolcastError('INVALID_DATA', `${cause} Add its later prices, or refit without it.`);
}

/** As `update`, with the new rows too. */
export async function updatePanel(
  model: PortfolioModel,
  panel: Panel,
  context: Context,
): Promise<[PortfolioModel, Sample]> {
  const chosen = openPortfolio(model);
  const given = await assetsOf(ownPart(model, panel), model.units);
  const byName = new Map(given.assets.map((asset) => [asset.name, asset]));
  const fresh = model.assets.map((name, i) =>
    newRows(byName.get(name) as Asset, model.sample.ends[i], model),
  );
  const rows = align({ ...given, assets: fresh.map(([asset]) => asset) }, model.periodsPerYear, model.sample);
  const [from, to] = firstGap(model.sample, rows.time?.subarray(0, 1)) ?? [];
  if (from)
    throw new VolcastError(
      'INVALID_DATA',
      `The model ends at ${from} and the next row is at ${to}. Give the rows between, or refit.`,
    );

  const [moved, sample] = await moveOver(model, chosen, rows, context);
  checkTrading(moved);
  const revised = model.assets.filter((_, i) => fresh[i][1]);
  const { lastTime, intraday, doubts = [] } = model.sample;
  const end = Math.max(...given.assets.map(({ stamps }) => stamps.at(-1) ?? -Infinity));
  const found: (Warning | false)[] = [
    revised.length > 0 &&
      warningOf(
        'REVISED_HISTORY',
        `${someNames(revised)}: The last return that the model took in has changed since. Check that it is the same asset, and refit.`,
      ),
    lastTime !== undefined &&
      end < lastTime &&
      end > -Infinity &&
      warningOf(
        'REVISED_HISTORY',
        `The panel ends at ${formatTime(end, intraday)}, and the model forecasts from ${formatTime(lastTime, intraday)}. Give the later rows, or refit.`,
      ),
  ];
  const warnings = [
    ...doubts,
    ...found.filter((warning) => warning !== false),
    ...screenWarnings(sample),
    ...absentWarnings(rows),
  ];
  return [{ ...moved, warnings }, sample];
}

/**
 * Moves a model over new rows, with no re-estimation. Of dated rows it takes those that are newer than the model, so
 * the whole panel will do; undated ones are all taken as new. Throws if an asset is missing, or rows between are.
 *
 * @example
 * const moved = await update(model, { assets: { AAPL: { prices: [182.5] }, MSFT: { prices: [411.2] } } });
 */
export async function update(
  model: PortfolioModel,
  panel: Panel,
  options?: RunOptions,
): Promise<PortfolioModel> {
  return (await updatePanel(model, panel, checkOptions('update', RUN_OPTIONS, options)))[0];
}
