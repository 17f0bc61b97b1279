/** Measures the gains that a paper claims. */
import { formatSpec } from '../models/spec-text.js';
import type { Claim, Paper, Protocol, Setup } from './paper.js';
import { type LabelledOutcome, testAgainst } from './scores.js';

export interface ClaimResult extends Claim {
  protocol: Protocol;
  /** The share by which `model` lowers the study's metric; negative where it raises it. */
  gain: number;
  /** Two-sided Diebold–Mariano, on squared errors. */
  p: number;
}

/** The claims whose two models both ran. */
export async function testClaims(
  { claims = [], metric }: Paper,
  outcomes: LabelledOutcome[],
  setup: Setup,
): Promise<ClaimResult[]> {
  const results: ClaimResult[] = [];
  for (const claim of claims) {
    const [ours, theirs] = [claim.model, claim.over].map((label) =>
      outcomes.find(({ name, variant }) => formatSpec({ model: name, ...variant }) === label),
    );
    if (!ours || !theirs) continue;
    const gain = 1 - (ours.metrics[metric] ?? NaN) / (theirs.metrics[metric] ?? NaN);
    const { p = NaN } = (await testAgainst(ours, theirs, setup)) ?? {};
    if (Number.isFinite(gain + p))
      results.push({ ...claim, model: ours.model, over: theirs.model, protocol: setup.protocol, gain, p });
  }
  return results;
}
