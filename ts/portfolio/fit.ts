import * as v from 'valibot';
import { checkOptions, type Input, oneOf, positive } from '../base/options.js';
import { summedWarnings } from '../base/summaries.js';
import { type Warning, warningOf } from '../base/warnings.js';
import { type Context, RUN_OPTIONS, throwIfAborted } from '../engine/context.js';
import { SCREEN_OPTION } from '../models/api/fit.js';
import { inferCalendar } from '../series/calendar/calendar.js';
import type { Panel } from '../series/panel.js';
import { align, type Aligned } from './data/align.js';
import { assetsOf } from './data/assets.js';
import { panelDoubts } from './data/doubts.js';
import { absentWarnings, type Sample, sampleOf, screenWarnings } from './data/sample.js';
import { rowOf } from './matrix.js';
import { FORMAT_VERSION, type PanelSample, type PortfolioModel } from './model.js';
import { type Chosen, chooseEstimator, type PortfolioSpec } from './registry.js';

/** A model keeps about so many returns for historical simulation, in so many rows at least and at most. */
const [KEPT_RETURNS, FEWEST_KEPT, MOST_KEPT] = [125_000, 750, 2500];

export const FIT_OPTIONS = {
  ...RUN_OPTIONS,
  ...SCREEN_OPTION,
  units: v.optional(oneOf(['decimal', 'percent'])),
  periodsPerYear: v.optional(positive),
};
/** The options of `fit`. A model's own options go in its specification. */
export type FitOptions = Input<typeof FIT_OPTIONS>;

/** Where the assets stand after the rows of `sample`, which follow those `before`. `given` has them before screening. */
export function sampleAfter(
  sample: Sample,
  given: Aligned,
  before?: PanelSample,
): Pick<PanelSample, 'ends' | 'history' | 'lastTime'> {
  const { assets, memories, returns, length, time } = sample;
  const kept = Math.min(MOST_KEPT, Math.max(FEWEST_KEPT, Math.round(KEPT_RETURNS / assets.length)));
  const added = returns.length > 0 ? Math.min(kept, length) : 0;
  const rows = Array.from({ length: added }, (_, i) => rowOf(returns, length - added + i));
  const byName = new Map(given.assets.map((asset) => [asset.name, asset]));
  const ends = assets.map(({ name }, i) => {
    const { rows: own, at } = byName.get(name) ?? assets[i];
    if (own.length === 0) return { ...before?.ends[i], memory: memories[i] };
    const since = at.length > 1 ? given.time?.[at[at.length - 2]] : before?.ends[i].time;
    const end: PanelSample['ends'][0] = { memory: memories[i] };
    const [price, change] = [own.prices?.[own.length - 1], own.returns?.[own.length - 1]];
    if (given.time) end.time = given.time[at[at.length - 1]];
    if (since !== undefined) end.since = since;
    if (Number.isFinite(price)) end.price = price;
    if (Number.isFinite(change)) end.change = change;
    return end;
  });
  return {
    ends,
    history: [...(before?.history ?? []), ...rows].slice(-kept),
    ...(time?.length && { lastTime: time[length - 1] }),
  };
}

export async function alignPanel(
  panel: Panel,
  { units, periodsPerYear }: Pick<FitOptions, 'units' | 'periodsPerYear'>,
): Promise<Aligned> {
  return align(await assetsOf(units ? { ...panel, units } : panel), periodsPerYear ?? panel.periodsPerYear);
}

/** The model, and the sample that it was fitted on. */
export async function fitAligned(
  { estimator, options }: Chosen,
  aligned: Aligned,
  mends: boolean,
  context: Context & { isBacktest?: boolean },
): Promise<[PortfolioModel, Sample]> {
  const { sample, leftOut, notes } = await sampleOf(aligned, mends, context);
  throwIfAborted(context);
  const { state, ...summary } = await estimator.fit(sample, options, context);
  const unfit = Object.entries(leftOut).map(([name, reason]): [string, Warning[]] => [
    name,
    [warningOf('ASSETS', `It ${reason}, and was left out.`)],
  ]);
  const doubts = context.isBacktest ? [] : [...summedWarnings(unfit, 'asset'), ...panelDoubts(sample)];
  const hasReturns = sample.returns.length > 0;
  const hours = hasReturns
    ? []
    : ['With no prices, the figures are for the hours that were measured, and leave out the night.'];
  const model: PortfolioModel = {
    formatVersion: FORMAT_VERSION,
    target: 'covariance',
    model: estimator.name,
    options: JSON.parse(JSON.stringify(options)) as PortfolioModel['options'],
    assets: sample.assets.map(({ name }) => name),
    ...summary,
    basis: hasReturns ? 'returns' : 'rv',
    units: sample.units === 'percent' ? 'percent' : 'decimal',
    periodsPerYear: sample.periodsPerYear,
    observations: sample.length,
    notes: [...notes, ...hours, ...(summary.notes ?? [])],
    warnings: context.isBacktest
      ? []
      : [
          ...doubts,
          ...screenWarnings(sample),
          ...absentWarnings({
            ...aligned,
            assets: aligned.assets.filter(({ name }) => !Object.hasOwn(leftOut, name)),
          }),
        ],
    sample: {
      rows: aligned.length,
      intraday: sample.intraday,
      ...(aligned.time && { calendar: inferCalendar(aligned.time) }),
      ...sampleAfter(sample, aligned),
      leftOut,
      doubts,
    },
    state,
  };
  return [model, sample];
}

/** As `fit`, with the sample too. */
export async function fitPanel(
  spec: PortfolioSpec,
  panel: Panel,
  options?: FitOptions,
): Promise<[PortfolioModel, Sample]> {
  const { screen, units, periodsPerYear, ...context } = checkOptions('fit', FIT_OPTIONS, options);
  const chosen = chooseEstimator(spec);
  const [model, sample] = await fitAligned(
    chosen,
    await alignPanel(panel, { units, periodsPerYear }),
    screen,
    context,
  );
  context.onProgress?.({ fraction: 1 });
  return [{ ...model, warnings: [...(panel.input?.warnings ?? []), ...model.warnings] }, sample];
}

/**
 * Aligns and screens a panel, and estimates a model of its covariances. `notes` says how gaps and late listings were
 * handled, and `warnings` names any asset that was left out. Throws if too few assets overlap.
 *
 * @example
 * const model = await fit('dcc', { assets: { AAPL: { prices: apple }, MSFT: { prices: microsoft } } });
 */
export async function fit(spec: PortfolioSpec, panel: Panel, options?: FitOptions): Promise<PortfolioModel> {
  return (await fitPanel(spec, panel, options))[0];
}
