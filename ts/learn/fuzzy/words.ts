/** Fuzzy rules as sentences. */
import type { Json } from '../../base/json.js';
import type { Rule } from './search.js';
import type { SvrState } from '../svr.js';

/** The words for the rules' centres, lowest first, by the number of rules. */
const SIZES = [
  ['any'],
  ['low', 'high'],
  ['low', 'medium', 'high'],
  ['very low', 'low', 'high', 'very high'],
  ['very low', 'low', 'medium', 'high', 'very high'],
];
export const MOST_RULES = SIZES.length;

/** Words a rule's premise, given the size of its centre among the rules. */
type Premise = (rule: Rule, size: string) => string;

export function rounded(value: number): number {
  return Number(value.toPrecision(3));
}

/** Each rule in words and numbers. */
export function describeRules(
  { rules, machines }: { rules: Rule[]; machines: SvrState[] },
  premise: Premise,
): Record<string, Json>[] {
  return rules.map((rule, i) => {
    const { centres, spreads, cost: C, epsilon, sigma } = rule;
    const supportVectors = machines[i].weights.length;
    const condition = rules.length > 1 ? `If ${premise(rule, SIZES[rules.length - 1][i])},` : 'Always';
    const settings = `C ${rounded(C)}, epsilon ${rounded(epsilon)} and sigma ${rounded(sigma)}`;
    return {
      text: `${condition} use the SVR with ${settings}.`,
      centres,
      spreads,
      C,
      epsilon,
      sigma,
      supportVectors,
    };
  });
}

function plainPlace(centre: number, spread: number): string {
  return `near ${rounded(centre)} ± ${rounded(spread)}`;
}

/** A premise on inputs that `name` names by their index. `place` words the membership of the first. */
export function premiseOn(name: (index: number) => string, place = plainPlace): Premise {
  return ({ centres, spreads }, size) =>
    centres
      .map(
        (centre, j) =>
          `${name(j)} is ${j === 0 ? `${size} (${place(centre, spreads[j])})` : plainPlace(centre, spreads[j])}`,
      )
      .join(' and ');
}
