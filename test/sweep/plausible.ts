/** What a risk analyst would believe, from plain means over the returns. It shares nothing with the judge. */
import type { ForecastReport, RateStep, Series, VarianceStep } from '../../ts/index.js';

const mean = (values: number[]) => values.reduce((total, value) => total + value, 0) / values.length;

/** Absolute returns, or roots of rv, without runs of twenty or more unchanged rows. */
function movesOf({ prices, returns, rv }: Series): number[] {
  const fromPrices = prices && Array.from(prices, (price, row) => Math.log(price / prices[row - 1]));
  const moves = Array.from(returns ?? fromPrices ?? Array.from(rv!, Math.sqrt), Math.abs).filter(
    Number.isFinite,
  );
  const marks = moves.map((move) => (move === 0 ? '0' : '1')).join('');
  const traded = marks.replace(/0{20,}/g, (run) => ' '.repeat(run.length));
  return moves.filter((_, row) => traded[row] !== ' ');
}

/** For each step, how much larger its move may be because it spans a pause in intraday rows: as for a random walk. */
function pauseFactors({ forecast }: ForecastReport, { time }: Series): number[] {
  const times = Array.from((time ?? []) as ArrayLike<number>).slice(-50);
  const step = Math.min(...times.slice(1).map((value, i) => value - times[i]));
  const due = [times.at(-1)!, ...forecast.map((each) => Date.parse(each.time ?? ''))];
  return forecast.map((_, i) => (step < 3_600_000 ? Math.sqrt((due[i + 1] - due[i]) / step) : 1));
}

/** The figures of a report that lie far outside `truth`, the series as it would be without its faults. */
export function implausibleFigures(report: ForecastReport, truth: Series): string[] {
  const { forecast, risk, fit } = report;
  const pauses = pauseFactors(report, truth);
  const moves = movesOf(truth);
  const spans = [22, 66, 250, moves.length].map((span) => moves.slice(-span));
  const most = Math.max(
    ...[moves.slice(-3), ...spans].map((span) => Math.sqrt(mean(span.map((move) => move ** 2)))),
  );
  // One devaluation can hold most of what a pegged rate has moved.
  const least = Math.min(...spans.map((span) => mean(span) - Math.max(...span) / span.length));
  const largest = Math.max(...moves);
  const toUnits = fit.units === 'percent' ? 100 : 1;
  const volatilityOf = (step: VarianceStep | RateStep) =>
    'volatility' in step
      ? step.volatility
      : (toUnits * Math.log(step.upper / step.lower)) / (2 * 1.96 * Math.sqrt(step.step));
  // A rate's interval rightly holds all that the price could have done while it stood still.
  const stillFor = truth.prices
    ? Array.from(truth.prices)
        .reverse()
        .findIndex((price, _, [last]) => price !== last)
    : 0;
  const steps = forecast.filter((step) => {
    const allowance =
      'volatility' in step
        ? pauses[step.step - 1]
        : Math.sqrt(1 + (fit.warnings.length > 0 ? 250 : stillFor) / step.step);
    return !(volatilityOf(step) <= 5 * most * allowance && volatilityOf(step) >= least / 5);
  });
  const figures = risk.filter(({ horizon, valueAtRisk, expectedShortfall }) => {
    const ceiling = Math.hypot(...pauses.slice(0, horizon)) * Math.max(2 * largest, 12 * most);
    return !(
      expectedShortfall <= ceiling &&
      expectedShortfall >= least / 2 &&
      valueAtRisk <= expectedShortfall
    );
  });
  return [
    ...steps
      .slice(0, 1)
      .map((step) => `step ${step.step}: ${volatilityOf(step)}, outside ${least} to ${most}`),
    ...figures.map(
      ({ horizon, expectedShortfall }) => `shortfall over ${horizon}: ${expectedShortfall}, beside ${most}`,
    ),
  ];
}
