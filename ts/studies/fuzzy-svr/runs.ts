/** What Hung (2016) shows of his searches: Table 3, Figure 5, and the memberships that were found. */
import { exp, extent, sum } from '../../base/math.js';
import { moments } from '../../diagnose/moments.js';
import type { Rule } from '../../learn/fuzzy/search.js';
import type { Plot, StudyTable } from '../paper.js';

const GRID_POINTS = 200;

/** The rules of each run are in the order of their centres. */
export function parameterTable(runs: Rule[][]): StudyTable {
  const rows = runs[0].flatMap((_, rule) => {
    const found = runs.map((rules) => rules[rule]);
    const columns = [
      found.map(({ centres }) => centres[0] ?? NaN),
      found.map(({ spreads }) => spreads[0] ?? NaN),
      ...(['cost', 'epsilon', 'sigma'] as const).map((name) => found.map((each) => each[name])),
    ];
    const means = columns.map((values) => sum(values) / values.length);
    const deviations = columns.map((values) =>
      values.length > 1 && values.every(Number.isFinite) ? moments(values).standardDeviation : NaN,
    );
    const name = String(rule + 1);
    return [[name, 'mean', ...means], ...(runs.length > 1 ? [[name, 'deviation', ...deviations]] : [])];
  });
  const header = ['rule', '', 'centre', 'spread', 'C', 'epsilon', 'sigma'];
  return { title: "Parameters over the runs (the paper's Table 3)", header, rows };
}

/** Each rule's membership, over the values that its input takes in training. */
export function memberships(rules: Rule[], inputs: Float64Array): Plot {
  const [, most] = extent(inputs);
  const values = Array.from({ length: GRID_POINTS + 1 }, (_, i) => (most * i) / GRID_POINTS);
  return {
    title: `Memberships of ${rules.length} rules`,
    caption: 'Of the median run, over the range of the training rows.',
    x: { label: 'The last target', kind: 'number', values },
    y: { label: 'Membership' },
    lines: rules.map(({ centres: [centre], spreads: [spread] }, i) => ({
      label: `Rule ${i + 1}`,
      values: values.map((value) => exp(-0.5 * ((value - centre) / spread) ** 2)),
    })),
  };
}
