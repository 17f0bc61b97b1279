/** What a loss costs in money. */
import { exp, ln } from '../base/math.js';
import { toPercent } from '../series/series.js';
import type { Position, RiskFigure } from './figures.js';

/** With less curvature, a cost is taken to be in proportion to its loss. */
const STRAIGHT = 1e-6;

/** The decimal log return in one unit of a loss. Changes are their own. */
const decimalOf = ({ units = 'decimal' }: Position): number =>
  units === 'changes' ? 1 : toPercent(units) / 100;

/** What a loss is multiplied by in the exponent of its cost; nothing where the cost is in proportion to it. */
export function unitOf(position: Position): number | undefined {
  const { units, curvature = 1 } = position;
  return units === 'changes' || curvature < STRAIGHT ? undefined : curvature * decimalOf(position);
}

const signOf = ({ side }: Position): number => (side === 'short' ? -1 : 1);

/** A log loss x costs value·(1 − e⁻ˣ) long, and value·(eˣ − 1) short. */
export function costOf(loss: number, position: Position): number {
  const [unit, sign, { value = 1 }] = [unitOf(position), signOf(position), position];
  return value * decimalOf(position) * (unit ? (sign * (1 - exp(-sign * unit * loss))) / unit : loss);
}

function lossCosting(cost: number, position: Position): number {
  const [unit, sign, { value = 1 }] = [unitOf(position), signOf(position), position];
  const straight = cost / (value * decimalOf(position));
  return unit ? (-sign * ln(1 - sign * unit * straight)) / unit : straight;
}

/** The figure for returns that are `ratio` times as large. */
export function scaledRisk(figure: RiskFigure, ratio: number, position: Position): RiskFigure {
  const { valueAtRisk, expectedShortfall, amount } = figure;
  const scaled = (cost: number): number => costOf(ratio * lossCosting(cost, position), position);
  return {
    ...figure,
    valueAtRisk: ratio * valueAtRisk,
    expectedShortfall: ratio * expectedShortfall,
    ...(amount && {
      amount: {
        valueAtRisk: scaled(amount.valueAtRisk),
        expectedShortfall: scaled(amount.expectedShortfall),
      },
    }),
  };
}

/** Each of a figure's losses, or the other's where that is larger. */
export function atLeast(figure: RiskFigure, other: RiskFigure): RiskFigure {
  const larger = (a: NonNullable<RiskFigure['amount']>, b: typeof a): typeof a => ({
    valueAtRisk: Math.max(a.valueAtRisk, b.valueAtRisk),
    expectedShortfall: Math.max(a.expectedShortfall, b.expectedShortfall),
  });
  const amount = figure.amount && other.amount && larger(figure.amount, other.amount);
  return { ...figure, ...larger(figure, other), ...(amount && { amount }) };
}
