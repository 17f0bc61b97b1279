import { exp } from '../../base/math.js';
import { option } from '../../base/options.js';
import { SEARCH_LIMITS } from '../../learn/fuzzy-search.js';
import * as learners from '../../learn/fuzzy-svr.js';
import type { Rows } from '../../series/series.js';
import type { Estimate, Json } from '../forecaster.js';
import { learnedForecaster } from './adapter.js';
import { inputNames } from './inputs.js';
import type { LearnedState } from './state.js';

/** A far smaller search than the paper's: its box fits the data, and a backtest repeats it at every refit. */
const options = {
  population: option(SEARCH_LIMITS.population, 'chromosomes in a generation', 20),
  generations: option(SEARCH_LIMITS.generations, 'generations', 5),
  searchRows: option(SEARCH_LIMITS.rows, 'search on at most this many of the last rows', 750),
};

/** Words each rule in annual volatility. The first input is ln(5-row average / long run), standardised. */
function explain(estimate: Estimate<LearnedState>, { periodsPerYear, units }: Rows): Estimate<LearnedState> {
  const { reading, scalings, rungs } = estimate.state;
  const annual = (input: number): string => {
    const variance = reading.longRun * exp(scalings[0].centre + scalings[0].spread * input);
    return `${learners.rounded((units === 'percent' ? 1 : 100) * Math.sqrt(variance * periodsPerYear))}%`;
  };
  const further = learners.premiseOn((j) => inputNames(reading)[j]);
  const described = rungs.map(({ trained }) =>
    learners.describeRules(trained as learners.FuzzyState, (rule, size) => {
      const [[centre], [spread]] = [rule.centres, rule.spreads];
      const where = `near ${annual(centre)} a year, mostly ${annual(centre - spread)} to ${annual(centre + spread)}`;
      return [`recent volatility is ${size} (${where})`, ...further(rule, size).split(' and ').slice(1)].join(
        ' and ',
      );
    }),
  );
  const byHorizon = estimate.details?.['learners'] as Record<string, Json>[];
  const details = {
    ...estimate.details,
    rules: described[0].map(({ text }) => text),
    learners: byHorizon.map((learner, i) => ({ ...learner, rules: described[i] })),
  };
  return { ...estimate, details };
}

export const fuzzySvr = learnedForecaster({
  name: 'fuzzy-svr',
  summary: 'Fuzzy rules on recent volatility with an SVR each, found by a genetic search (Hung)',
  learner: learners.fuzzySvr,
  options,
  explain,
});

export const gaSvr = learnedForecaster({
  name: 'ga-svr',
  summary: 'Support vector regression tuned by a genetic search',
  learner: learners.gaSvr,
  options,
});
