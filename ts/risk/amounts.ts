/** What a loss costs in money. */
import { exp, ln } from '../base/math.js';
import { toPercent } from '../series/series.js';
import type { Position, RiskFigure } from './figures.js';

/** The decimal log return in one unit of a loss. Changes have none: their cost is in proportion to them. */
export function unitOf({ units = 'decimal' }: Position): number | undefined {
  return units === 'changes' ? undefined : toPercent(units) / 100;
}

const signOf = ({ side }: Position): number => (side === 'short' ? -1 : 1);

/** A log loss x costs value·(1 − e⁻ˣ) long, and value·(eˣ − 1) short. */
export function costOf(loss: number, position: Position): number {
  const [unit, sign, { value = 1 }] = [unitOf(position), signOf(position), position];
  return value * (unit ? sign * (1 - exp(-sign * unit * loss)) : loss);
}

function lossCosting(cost: number, position: Position): number {
  const [unit, sign, { value = 1 }] = [unitOf(position), signOf(position), position];
  return unit ? (-sign * ln(1 - (sign * cost) / value)) / unit : cost / value;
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
