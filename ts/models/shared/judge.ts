/** The one place that sets a forecast or a risk figure beside the series' own history. */
import { ln, mean, pow } from '../../base/math.js';
import { plural } from '../../base/text.js';
import { type Warning, warningOf } from '../../base/warnings.js';
import { type History, volatilityRange } from '../../series/history.js';
import { toPercent, type Units } from '../../series/series.js';
import type { RiskFigure } from '../../risk/figures.js';

/** A volatility is implausible this many times above the most that the history suggests, or below the least. */
const [TIMES_ABOVE, TIMES_BELOW] = [3, 4];
/** A shorter history says too little. */
const FEWEST_ROWS = 3;
/** Nearer the middle than this level, a value at risk can rightly be zero. */
const TAIL = 0.05;
/** The 95% point of the normal law: the least that a value at risk in the tail should be, in volatilities. */
const LEAST_TAIL = 1.645;
/** A price can trend by this share of its volatility in each period. */
const STEEPEST_DRIFT = 0.3;

/** What figures are judged against, and how to speak of them. */
export interface Evidence {
  model: string;
  units: Units;
  history?: History;
  /** Each step's usual share of variance, where it differs with the weekday or the time of day. */
  pattern?: number[];
}

/** What is wrong with a figure, as the end of a sentence. */
type Fault = string | undefined;

function percent(value: number, { units }: Evidence): string {
  return `${Number((toPercent(units) * value).toPrecision(3))}${units === 'changes' ? '' : '%'}`;
}

/** The volatility that the history suggests for steps `first` to `last`. With too little of it, any will do. */
function rangeOf({ history, pattern }: Evidence, first: number, last = first): [least: number, most: number] {
  if (!history || history.count < FEWEST_ROWS || history.squares === 0) return [0, Infinity];
  const [least, most] = volatilityRange(history);
  const factor = pattern?.length ? Math.sqrt(mean(pattern.slice(first - 1, last))) : 1;
  // The recent means are not freed of the pattern, so it can only widen the range.
  return [Math.min(1, factor) * least, Math.max(1, factor) * most];
}

/** What is wrong with the variance of a step, if anything. */
export function varianceFault(variance: number, step: number, evidence: Evidence): Fault {
  const [least, most] = rangeOf(evidence, step);
  const volatility = Math.sqrt(variance);
  if (volatility <= TIMES_ABOVE * most && volatility >= least / TIMES_BELOW) return undefined;
  const own = `the series' own lies between ${percent(least, evidence)} and ${percent(most, evidence)}`;
  return `a volatility of ${percent(volatility, evidence)} a period, where ${own}`;
}

/** What is wrong with a price that is forecast `step` periods after `lastPrice`, if anything. */
export function priceFault(price: number, lastPrice: number, step: number, evidence: Evidence): Fault {
  const most = (toPercent(evidence.units) / 100) * rangeOf(evidence, step)[1];
  const reach = most * (TIMES_ABOVE * Math.sqrt(step) + STEEPEST_DRIFT * step);
  if (Math.abs(ln(price / lastPrice)) <= reach) return undefined;
  const [from, to] = [lastPrice, price].map((value) => Number(value.toPrecision(6)));
  return `a price of ${to}, further from the last, ${from}, than the series moves in ${plural(step, 'period')}`;
}

function riskFault(figure: RiskFigure, evidence: Evidence): Fault {
  const { level, horizon, valueAtRisk, expectedShortfall } = figure;
  const [least, most] = rangeOf(evidence, 1, horizon);
  const sqrtHorizon = Math.sqrt(horizon);
  const drift = STEEPEST_DRIFT * most * horizon;
  // A tail as heavy as that of Student's t with 3 degrees of freedom grows with the cube root of 1 / level.
  const tail = TIMES_ABOVE * Math.max(1, 0.6 * pow(level, -1 / 3));
  const largest = evidence.history?.largest ?? 0;
  const own = `where the series' volatility is at most ${percent(most, evidence)} a period and its largest move ${percent(largest, evidence)}`;
  const ceiling = Math.max(tail * most * sqrtHorizon, largest + TIMES_ABOVE * most * sqrtHorizon) + drift;
  if (!(expectedShortfall <= ceiling))
    return `an expected shortfall of ${percent(expectedShortfall, evidence)}, ${own}`;
  // Over one period a drift is too small to excuse a low figure.
  const floor = (LEAST_TAIL * least * sqrtHorizon) / TIMES_BELOW - (horizon > 1 ? drift : 0);
  // Nor does a drift, as of a crawling peg, make a long horizon safer than the least for one period.
  const ofOne = (LEAST_TAIL * least) / TIMES_BELOW;
  // A price that seldom moves has a value at risk of nothing, and its risk shows in the shortfall.
  if (
    level > TAIL ||
    least === 0 ||
    (expectedShortfall >= Math.max(floor, ofOne) && valueAtRisk >= Math.min(0, floor))
  )
    return undefined;
  return `a value at risk of ${percent(valueAtRisk, evidence)}, where the series' volatility is at least ${percent(least, evidence)} a period`;
}

/** `where` names the figure, such as "At step 3". */
export function implausible(where: string, fault: string, { model }: Evidence, time?: string): Warning {
  const other = model === 'auto' ? 'another model, such as ewma' : 'another model, such as auto';
  const remedy = `Do not use it. Check the rows, fit again on recent ones with \`from\`, or choose ${other}.`;
  return warningOf('IMPLAUSIBLE', `${where} ${model} gives ${fault}. ${remedy}`, time);
}

/** A warning if a risk figure is far outside the history. */
export function judgeRisk(figure: RiskFigure, evidence: Evidence): Warning | undefined {
  const fault = riskFault(figure, evidence);
  const where = `At the level ${figure.level} over ${plural(figure.horizon, 'period')},`;
  return fault === undefined ? undefined : implausible(where, fault, evidence);
}
