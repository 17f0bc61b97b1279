/**
 * `npm run auto:results` walks `auto` and its benchmark over every series, and rewrites its tables in
 * docs/appendix/accuracy.md.
 * `--tuning` prints the tuning series' tables alone, for trials that must not see the rest.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { mean, quantile, sum } from '../../ts/base/math.js';
import type { Comparison } from '../../ts/index.js';
import { markdownTable } from '../lib/markdown.js';
import { built } from '../lib/package.js';
import { type Case, type Group, HELD_OUT, TUNING } from './series.js';

const PAGE = 'docs/appendix/accuracy.md';
const HORIZONS = [1, 5, 22];
const RISK_HORIZONS = [1, 10];
const { compare } = await built();

type Tally = [breaches: number, trials: number];

interface Outcome {
  /** QLIKE at each horizon. */
  ours: number[];
  theirs: number[];
  /** Long and then short: at each risk horizon, and on the day of a report and the next. */
  tallies: Tally[];
}

function talliesOf({ results, forecasts, side }: Comparison, reports: number[] = []): Tally[] {
  const days = forecasts.filter(({ model, horizon }) => model === 'auto' && horizon === 1);
  const times = days.map(({ origin }) => Date.parse(String(origin)));
  // An origin's forecast is for the day of the next origin.
  const near = days.filter((_, i) =>
    reports.some((report) => report > times[i - 1] && report <= times[i + 1]),
  );
  const breached = near.filter(
    (day) => (side ? 1 : -1) * (day.return ?? 0) > (day.valueAtRisk?.[0] ?? Infinity),
  );
  const risk = RISK_HORIZONS.map((_, i): Tally => [
    results[0].risk?.[i].breaches ?? 0,
    results[0].risk?.[i].origins ?? 0,
  ]);
  return [...risk, [breached.length, near.length]];
}

async function score(
  { name, series, test, refit, reports }: Case,
  benchmark: Group['benchmark'],
): Promise<Outcome> {
  const hasRisk = !!(series.prices ?? series.returns);
  const options = { test, refit, ...(hasRisk && { riskHorizons: RISK_HORIZONS }) };
  const ours = await compare(['auto'], series, { ...options, horizons: HORIZONS });
  const short = await compare(['auto'], series, { ...options, horizons: 1, side: 'short' });
  const theirs = await compare([benchmark], series, { test, refit, horizons: HORIZONS, levels: [] });
  if (!ours.results[0].sound) console.error(`${name}: ${ours.warnings[0].message}`);
  const losses = ({ results }: Comparison): number[] => results.map((result) => result.losses.qlike ?? NaN);
  return {
    ours: losses(ours),
    theirs: losses(theirs),
    tallies: [ours, short].flatMap((each) => talliesOf(each, reports)),
  };
}

/** The ratio of losses against rv, and their difference against squared returns: the mean, and the median in brackets. */
function gain(benchmark: Group['benchmark'], outcomes: Outcome[], at: number): string {
  const isRatio = benchmark === 'log-har';
  const gaps = outcomes.map(({ ours, theirs }) =>
    isRatio ? Math.log(ours[at] / theirs[at]) : ours[at] - theirs[at],
  );
  const shown = (gap: number): string =>
    isRatio ? `×${Math.exp(gap).toFixed(3)}` : `${gap < 0 ? '−' : '+'}${Math.abs(gap).toFixed(3)}`;
  return `${shown(mean(gaps))} (${shown(quantile(gaps, 0.5))})`;
}

/** Long, and then short. */
function breachRates(outcomes: Outcome[], at: number): string {
  const rates = [at, at + RISK_HORIZONS.length + 1].map((index) => {
    const [breaches, trials] = [0, 1].map((part) => sum(outcomes.map(({ tallies }) => tallies[index][part])));
    return ((100 * breaches) / trials).toFixed(2);
  });
  return rates.includes('NaN') ? '–' : rates.join(', ');
}

async function tables(groups: Group[]): Promise<{ losses: string; risk: string }> {
  const scored: (Group & { outcomes: Outcome[] })[] = [];
  for (const group of groups) {
    const outcomes: Outcome[] = [];
    for (const each of await group.cases()) outcomes.push(await score(each, group.benchmark));
    scored.push({ ...group, outcomes });
  }
  const losses = scored.map(({ title, benchmark, outcomes }) => [
    title,
    ...HORIZONS.map((_, at) => gain(benchmark, outcomes, at)),
    `${outcomes.filter(({ ours, theirs }) => ours[0] < theirs[0]).length} of ${outcomes.length}`,
  ]);
  const all = { title: 'All of these', outcomes: scored.flatMap(({ outcomes }) => outcomes) };
  const risk = [...scored, all].map(({ title, outcomes }) => [
    title,
    ...[0, 1, 2].map((at) => breachRates(outcomes, at)),
  ]);
  return {
    losses: markdownTable(['Series', '1 step', '5 steps', '22 steps', 'Wins at 1 step'], losses, '--:'),
    risk: markdownTable(['Series', '1 period', '10 periods', 'Around reports'], risk, '--:'),
  };
}

const tuning = await tables(TUNING);
console.log(`${tuning.losses}\n\n${tuning.risk}`);

if (!process.argv.includes('--tuning')) {
  const { losses, risk } = await tables(HELD_OUT);
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, text] of Object.entries({ losses, risk, tuning: tuning.losses })) {
    const between = new RegExp(`(?<=<!-- ${name} -->).*(?=<!-- /${name} -->)`, 's');
    page = page.replace(between, () => `\n\n${text}\n\n`);
  }
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), parser: 'markdown' }));
}
