/** Testing a model's risk figures against what came, on windows that do not overlap. */
import { pick, sum } from '../base/math.js';
import type { RiskFigure } from '../risk/figures.js';
import type { Schedule } from './schedule.js';
import { type Christoffersen, type LikelihoodRatio, christoffersen, kupiec } from './stats/coverage-tests.js';
import { pinball } from './stats/losses.js';
import {
  type ShortfallTest,
  type TrafficLight,
  acerbiSzekely,
  fz0,
  trafficLight,
} from './stats/shortfall-tests.js';

/** The record of value at risk and shortfall at one level and one horizon. */
export interface RiskBacktest extends Christoffersen {
  level: number;
  horizon: number;
  /** The windows, which do not overlap. */
  origins: number;
  breaches: number;
  expected: number;
  /** The pinball loss of the forecast quantile of returns. */
  pinball: number;
  kupiec: LikelihoodRatio;
  trafficLight: TrafficLight;
  /** Acerbi and Székely's Z₂, and the FZ0 loss. Both are left out if a shortfall was no loss. */
  shortfall?: ShortfallTest;
  fz0?: number;
}

/** One level at one horizon: the figures at every origin, with NaN where the model gave none. */
export interface RiskTrack {
  level: number;
  horizon: number;
  valueAtRisk: Float64Array;
  expectedShortfall: Float64Array;
}

export interface RiskPlan extends Pick<Schedule, 'levels' | 'riskHorizons' | 'first'> {
  rows: { length: number };
}

/** In the order of the horizons, and then of the levels. */
export function emptyTracks({ levels, riskHorizons }: RiskPlan, origins: number): RiskTrack[] {
  const empty = (): Float64Array => new Float64Array(origins).fill(NaN);
  return riskHorizons.flatMap((horizon) =>
    levels.map((level) => ({ level, horizon, valueAtRisk: empty(), expectedShortfall: empty() })),
  );
}

/** The horizons whose next window starts at the origin with this index. */
export function horizonsDue({ riskHorizons, levels, rows, first }: RiskPlan, index: number): number[] {
  const isDue = (horizon: number): boolean => index % horizon === 0 && first + index + horizon < rows.length;
  return levels.length > 0 ? riskHorizons.filter(isDue) : [];
}

/** Writes the figures of the origin with this index. */
export function recordRisk(tracks: RiskTrack[], index: number, figures: RiskFigure[]): void {
  for (const figure of figures) {
    const track = tracks.find(({ level, horizon }) => level === figure.level && horizon === figure.horizon);
    if (!track) continue;
    track.valueAtRisk[index] = figure.valueAtRisk;
    track.expectedShortfall[index] = figure.expectedShortfall;
  }
}

/** The tests of a track against the position's `gains` after each origin; none if it holds no figures. */
export async function testRisk(
  { level, horizon, ...track }: RiskTrack,
  gains: Float64Array,
): Promise<RiskBacktest[]> {
  const given = [...gains.keys()].filter((i) => Number.isFinite(track.valueAtRisk[i] + gains[i]));
  if (given.length === 0) return [];
  const [returns, valueAtRisk, expectedShortfall] = [gains, track.valueAtRisk, track.expectedShortfall].map(
    (all) => pick(all, given),
  );
  const record = { returns, valueAtRisk, expectedShortfall };
  const breaches = returns.map((gain, i) => Number(gain < -valueAtRisk[i]));
  const shortfall = expectedShortfall.every((loss) => loss > 0) && (await acerbiSzekely(record, level));
  const test: RiskBacktest = {
    level,
    horizon,
    origins: given.length,
    breaches: sum(breaches),
    expected: level * given.length,
    pinball: pinball(
      returns,
      valueAtRisk.map((loss) => -loss),
      level,
    ),
    kupiec: await kupiec(breaches, level),
    ...(await christoffersen(breaches, level)),
    trafficLight: trafficLight(sum(breaches), given.length, level),
    ...(shortfall && {
      shortfall: { statistic: shortfall.statistic, p: shortfall.p },
      fz0: fz0(record, level),
    }),
  };
  return [test];
}

/** The tests of one series' tracks. */
export async function riskBacktests(
  tracks: RiskTrack[],
  { outcomes, first, side }: Schedule,
): Promise<RiskBacktest[]> {
  const after = outcomes.returns?.subarray(first + 1) ?? new Float64Array();
  const gainsOver = (horizon: number): Float64Array =>
    after.map(
      (_, i) => (side === 'short' ? -1 : 1) * (i % horizon ? NaN : sum(after.subarray(i, i + horizon))),
    );
  return (await Promise.all(tracks.map((track) => testRisk(track, gainsOver(track.horizon))))).flat();
}
