import * as v from 'valibot';
import { integer, oneOf, option } from '../../base/options.js';
import { defineForecaster } from '../forecaster.js';
import { currentOf, predicted, smoothed, transitionsOf } from './regimes.js';
import {
  advance,
  doubtsOf,
  estimate,
  forecast,
  LATENT,
  LATENT_OPTIONS,
  pathOver,
  returnsOf,
  STATE_ENTRIES,
} from './shared.js';

const ROWS_PER_REGIME = 100;
/** A regime that lasts fewer periods is a way to fit heavy tails. */
const SHORTEST_STATE = 3;
/** One that fits into the sample fewer times has hardly been seen to end. */
const FEWEST_SPELLS = 4;

/** The equations are in crates/core/src/latent/switching. */
export const msGarch = defineForecaster({
  ...LATENT,
  name: 'ms-garch',
  summary: 'Markov-switching GARCH: calm and turbulent regimes, each with its own GARCH',
  needs: 'prices or returns',
  options: {
    regimes: option(integer(2, 3), '2 or 3, the calmest first', 2),
    recursion: option(oneOf(['garch', 'gjr']), 'garch or gjr, in each regime', 'garch'),
    ...LATENT_OPTIONS,
  },
  state: v.pipe(
    v.object(STATE_ENTRIES),
    v.check(({ spec, core }) => core.memory.length === 2 * spec.size),
  ),
  requirements: (_, { regimes }) => ({ columns: ['returns'], minimumRows: ROWS_PER_REGIME * regimes }),
  async fit(rows, options, context) {
    const form = { process: 'ms-garch', size: options.regimes, asymmetric: options.recursion === 'gjr' };
    const found = await estimate(form, returnsOf(rows), rows, options, context);
    if (found.status === 'failed') return found;
    const leaving = transitionsOf(found.state).map((row, k) => 1 - row[k]);
    const brief = leaving.flatMap((chance, k) => (chance > 1 / SHORTEST_STATE ? k + 1 : []));
    if (brief.length > 0) {
      const which = brief.length > 1 ? `Regimes ${brief.join(' and ')} last` : `Regime ${brief[0]} lasts`;
      const remedy = options.dist === 'normal' ? ' With dist=t, lasting regimes may show.' : '';
      found.notes.push(
        `${which} under ${SHORTEST_STATE} periods: a heavy tail, and no state of the market.${remedy}`,
      );
    }
    const era = leaving.findIndex((chance) => chance * rows.length < FEWEST_SPELLS);
    if (era >= 0)
      found.notes.push(
        `Regime ${era + 1} lasts for much of the sample. It may be an era, and no state that recurs.`,
      );
    return found;
  },
  update: (state, rows, _, context) => advance(state, returnsOf(rows), context),
  async forecast(state, request) {
    const path = await forecast(state, request);
    const transitions = transitionsOf(state);
    let chances = currentOf(state).filtered;
    return {
      ...path,
      extras: path.variance.map(() => ({ regimes: (chances = predicted(chances, transitions)) })),
    };
  },
  read(state, periodsPerYear) {
    const [transitions, { filtered, variances }] = [transitionsOf(state), currentOf(state)];
    const regimes = transitions.map((row, k) => ({
      regime: k + 1,
      probability: filtered[k],
      annualized: Math.sqrt(variances[k] * periodsPerYear),
      duration: 1 / (1 - row[k]),
    }));
    return { details: { regimes }, warnings: doubtsOf(state) };
  },
  async inSample(state, rows, _, context) {
    const { variance, residuals, filtered: flat } = await pathOver(state, returnsOf(rows), context);
    const { size } = state.spec;
    const filtered = variance.map((_, row) => flat.slice(size * row, size * (row + 1)));
    return { variance, residuals, filtered, smoothed: smoothed(filtered, transitionsOf(state)) };
  },
});
