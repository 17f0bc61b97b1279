import { exp } from '../../base/math.js';
import { withDefaults } from '../../base/options.js';
import { SEARCH_OPTIONS } from '../../learn/fuzzy/search.js';
import * as learners from '../../learn/fuzzy/fuzzy-svr.js';
import { describeRules, premiseOn, rounded } from '../../learn/fuzzy/words.js';
import { type Rows, toPercent } from '../../series/series.js';
import type { Estimate } from '../forecaster.js';
import { learnedForecaster } from './adapter.js';
import { inputNames } from './inputs.js';
import type { LearnedState } from './state.js';

/** A far smaller search than the paper's: its box fits the data, and a backtest repeats it at every refit. */
const options = withDefaults(SEARCH_OPTIONS, { population: 20, generations: 5, searchRows: 750 });

/** Words each rule in annual volatility. The first input is ln(5-row average / long run), standardised. */
function explain(estimate: Estimate<LearnedState>, { periodsPerYear, units }: Rows): Estimate<LearnedState> {
  const { reading: proxySpec, scalings, rungs } = estimate.state;
  const annual = (input: number): string => {
    const variance = proxySpec.longRun * exp(scalings[0].centre + scalings[0].spread * input);
    return `${rounded(toPercent(units) * Math.sqrt(variance * periodsPerYear))}%`;
  };
  const premise = premiseOn(
    (j) => (j === 0 ? 'recent volatility' : inputNames(proxySpec)[j]),
    (centre, spread) =>
      `near ${annual(centre)} a year, mostly ${annual(centre - spread)} to ${annual(centre + spread)}`,
  );
  const rules = rungs.flatMap(({ target: { horizon }, trained }) =>
    describeRules(trained as learners.FuzzyState, premise).map(({ text, ...numbers }) => ({
      sentence: `Horizon ${horizon}: ${text}`,
      row: { horizon, ...numbers },
    })),
  );
  const details = { learners: rules.map(({ row }) => row), rules: rules.map(({ sentence }) => sentence) };
  return { ...estimate, details: { ...estimate.details, ...details } };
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
  explain,
});
