/** A comparison's finding in plain words. It claims no more than the tests support. */
import { count, plural } from '../base/text.js';
import type { Comparison, ComparisonResult } from './comparison.js';

type Findings = Pick<Comparison, 'results' | 'horizons' | 'target' | 'against' | 'spa'>;

const SIGNIFICANCE = 0.05;
const MOST_NAMED = 3;

export function listed(names: string[]): string {
  const others = names.length - MOST_NAMED;
  const shown = others > 1 ? [...names.slice(0, MOST_NAMED), plural(others, 'other')] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown[0];
}

function ahead(horizons: number[]): string {
  return `${listed(horizons.map(count))} ${horizons.at(-1) === 1 ? 'step' : 'steps'} ahead`;
}

export function ranked(results: ComparisonResult[], horizon: number): ComparisonResult[] {
  return results.filter((result) => result.horizon === horizon).sort((a, b) => a.rank - b.rank);
}

/** A sentence on the levels at which a model's value at risk was rejected, if there are any. */
function riskCaveat({ model, risk = [] }: ComparisonResult): string {
  const failed = risk.filter(
    ({ kupiec, conditionalCoverage }) => Math.min(kupiec.p, conditionalCoverage?.p ?? 1) < SIGNIFICANCE,
  );
  const causes = failed.map(({ level, horizon, breaches, expected, kupiec }) => {
    const counted = `${count(breaches)} breach${breaches === 1 ? '' : 'es'} where ${expected.toFixed(1)} were expected`;
    return `at ${Number((100 * level).toPrecision(6))}%${horizon > 1 ? ` over ${horizon} steps` : ''} it had ${counted}${kupiec.p < SIGNIFICANCE ? '' : ', and they came together'}`;
  });
  return failed.length > 0 ? ` But ${model} fails the value-at-risk tests: ${causes.join('; ')}.` : '';
}

function varianceVerdict({ results, horizons, against, spa }: Findings): string {
  const [best, ...others] = ranked(results, horizons[0]);
  if (others.length === 0) return `${best.model} is the only model left to use.`;
  const leaders = horizons.map((horizon) => ranked(results, horizon)[0].model);
  const led = (model: string): string => ahead(horizons.filter((_, i) => leaders[i] === model));
  const elsewhere = [...new Set(leaders)].slice(1).map((model) => `${model} ${led(model)}`);
  const lead = `${best.model} forecast best ${led(best.model)}${elsewhere.length > 0 ? ` (${listed(elsewhere)})` : ''}`;
  if (!best.mcs) return `${lead}, but on too few forecasts to tell skill from luck: lengthen \`test\`.`;

  const where = horizons.length > 1 ? ` ${ahead([horizons[0]])}` : '';
  const inSet = others.filter(({ mcs }) => mcs?.included);
  const close = inSet.map(({ model }) => model);
  if (close.length === 0) return `${lead}, and its lead${where} is too large to be luck: use ${best.model}.`;
  const beaten =
    others.some(({ model }) => model === against) && !close.includes(against) && spa[0].p < SIGNIFICANCE;
  const caveat = `${beaten ? `it clearly beat ${against}, but ` : 'but '}its lead over ${listed(close)}${where} could be luck`;
  const risky = inSet.filter(riskCaveat).map(({ model }) => model);
  const warning = risky.length > 0 ? ` The value at risk of ${listed(risky)} fails its tests.` : '';
  return `${lead}${beaten ? ';' : ','} ${caveat}: ${close.length > 1 ? 'any of them' : 'either'} is a fair choice.${warning}`;
}

/** A winner passes Clark–West with Bonferroni's correction, and has the lower RMSE, which that test does not ensure. */
function rateVerdict({ results, horizons }: Findings): string {
  const tested = results.filter(({ cw }) => cw);
  if (tested.length === 0 && results.length > horizons.length)
    return 'There are too few forecasts to test any model against the random walk: lengthen `test`.';
  const winners = tested.filter(
    ({ cw, losses }) => (losses.theilU2 ?? 1) < 1 && cw && cw.p * tested.length < SIGNIFICANCE,
  );
  if (winners.length === 0)
    return "No model beats the random walk by more than luck would explain: today's price is as good a forecast as any here.";
  const horizon = horizons.find((candidate) => winners.some((winner) => winner.horizon === candidate)) ?? 1;
  const [best] = ranked(winners, horizon);
  const gain = (100 * (1 - (best.losses.theilU2 ?? 1))).toPrecision(2);
  return `${best.model} beat the random walk ${ahead([horizon])} by more than luck would explain, with an RMSE ${gain}% lower.`;
}

/** Models that are not sound are counted and not named, so that no one takes them for a choice. */
export function verdictOf(findings: Findings): string {
  const { horizons, target } = findings;
  const results = findings.results.filter(({ sound }) => sound);
  const why = 'implausible forecasts or losses that blew up; see the warnings';
  if (results.length === 0) return `No model can be recommended: each had ${why}.`;
  const caveat = target === 'rate' ? '' : riskCaveat(ranked(results, horizons[0])[0]);
  if (findings.results.length === horizons.length)
    return `${findings.against} ran alone: name another model to compare it with.${caveat}`;
  const out = (findings.results.length - results.length) / horizons.length;
  const ruledOut =
    out > 0 ? ` ${plural(out, 'model')} ${out > 1 ? 'were' : 'was'} ruled out, for ${why}.` : '';
  return (target === 'rate' ? rateVerdict : varianceVerdict)({ ...findings, results }) + caveat + ruledOut;
}
