/** Fuzzy rules as sentences. */
import type { Json } from '../../base/json.js';
import type { Rule } from './search.js';
import type { SvrState } from '../svr.js';

/** The words for the rules' centres, lowest first, by the number of rules. */
const LABELS = [
  ['any'],
  ['low', 'high'],
  ['low', 'medium', 'high'],
  ['very low', 'low', 'high', 'very high'],
  ['very low', 'low', 'medium', 'high', 'very high'],
];
export const MOST_RULES = LABELS.length;

/** Words a rule's premise, given the linguistic label of its centre, such as "low". */
type Premise = (rule: Rule, label: string) => string;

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
    const condition = rules.length > 1 ? `If ${premise(rule, LABELS[rules.length - 1][i])},` : 'Always';
    const settings = `C ${rounded(C)}, epsilon ${rounded(epsilon)} and sigma ${rounded(sigma)}`;
    const text = `${condition} use the SVR with ${settings}.`;
    return { text, centres, spreads, C, epsilon, sigma, supportVectors };
  });
}

function plainPlace(centre: number, spread: number): string {
  return `near ${rounded(centre)} ± ${rounded(spread)}`;
}

/** A premise on inputs that `name` names by their index. `place` words the membership of the first. */
export function premiseOn(name: (index: number) => string, place = plainPlace): Premise {
  return ({ centres, spreads }, label) => {
    const where = (j: number): string =>
      j === 0 ? `${label} (${place(centres[j], spreads[j])})` : plainPlace(centres[j], spreads[j]);
    return centres.map((_, j) => `${name(j)} is ${where(j)}`).join(' and ');
  };
}
