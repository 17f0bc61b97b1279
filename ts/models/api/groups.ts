/** The models by what a user wants of one. Every model is in one group. */

/** One entry of `modelGroups`. */
export interface ModelGroup {
  name: string;
  title: string;
  /** When to choose the group, and which of it to try first. */
  advice: string;
  models: string[];
}

const GROUPS: ModelGroup[] = [
  {
    name: 'default',
    title: 'A good forecast, with nothing to choose',
    advice: 'Start with auto: it uses whatever the file has. combine averages models that you name.',
    models: ['auto', 'combine'],
  },
  {
    name: 'baseline',
    title: 'A yardstick',
    advice: 'Easy to explain, and safe on a short sample. Any other model should beat ewma.',
    models: ['historical', 'ewma', 'riskmetrics'],
  },
  {
    name: 'standard',
    title: 'The textbook model',
    advice: 'garch with dist=t suits currencies and commodities, and any auditor knows it.',
    models: ['garch', 'arch', 'igarch'],
  },
  {
    name: 'leverage',
    title: 'Falls that matter more than rises',
    advice: 'For stocks and indices. Try gjr with dist=t first.',
    models: ['gjr', 'egarch', 'tarch', 'aparch', 'ngarch'],
  },
  {
    name: 'slow',
    title: 'Weeks or months ahead',
    advice: 'Shocks fade slowly in these. Try cgarch first, or garch-midas to bring in an economic series.',
    models: ['cgarch', 'figarch', 'fiaparch', 'harch', 'midas', 'garch-midas'],
  },
  {
    name: 'hidden',
    title: 'Regimes, or volatility with a noise of its own',
    advice: 'ms-garch gives the chance that the market is in a turbulent state. sv suits option models.',
    models: ['ms-garch', 'sv'],
  },
  {
    name: 'realized',
    title: 'With intraday data',
    advice: 'Realized variance beats any model of closes alone. Try log-har first.',
    models: ['log-har', 'har', 'harq', 'shar', 'realized-garch'],
  },
  {
    name: 'learned',
    title: 'Machine learning',
    advice:
      'For research and the papers. Slower, and seldom better than log-har: compare before you trust one.',
    models: 'svr ga-svr fuzzy-svr denfis forest quantile-forest mlp qrnn pso-qrnn grnn gmdh arnn nne2c'.split(
      ' ',
    ),
  },
  {
    name: 'rate',
    title: 'The rate itself',
    advice: 'These forecast the price, with an interval. Little beats random-walk.',
    models: ['random-walk', 'arma-garch', 'nn-cg', 'nn-ga', 'nn-sa', 'rbf', 'rbf-ma'],
  },
];

/**
 * The models by what they are for, with advice on when to choose each group.
 *
 * @example
 * const titles = modelGroups().map(({ title }) => title);
 */
export function modelGroups(): ModelGroup[] {
  return structuredClone(GROUPS);
}
