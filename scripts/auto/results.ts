/**
 * `npm run auto:results` walks `auto` and its benchmark over every series, and rewrites the tables of docs/models/auto.md.
 * `--tuning` prints the tuning series' summary alone, for trials that must not see the rest.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { mean, quantile, sum } from '../../ts/base/math.js';
import { count } from '../../ts/base/text.js';
import { markdownTable } from '../lib/markdown.js';
import { built } from '../lib/package.js';
import { type Case, type Group, heldOutGroups, tuningGroups } from './series.js';

const PAGE = 'docs/models/auto.md';
const HORIZONS = [1, 5, 22];
const { compare } = await built();

interface Outcome {
  name: string;
  /** QLIKE at each horizon. */
  ours: number[];
  theirs: number[];
  breaches: number;
  days: number;
}
type Scored = Group & { outcomes: Outcome[] };

async function score({ name, series, test, refit }: Case, benchmark: Group['benchmark']): Promise<Outcome> {
  const { results, notes } = await compare(['auto', benchmark], series, { horizons: HORIZONS, test, refit });
  for (const note of notes) console.error(`${name}: ${note}`);
  const losses = (model: string): number[] =>
    results.flatMap((result) => (result.model === model ? [result.losses.qlike ?? NaN] : []));
  const { breaches = 0, origins: days = 0 } = results[0].risk?.[0] ?? {};
  return { name, ours: losses('auto'), theirs: losses(benchmark), breaches, days };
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

function breachRate(outcomes: Outcome[]): string {
  const days = sum(outcomes.map((outcome) => outcome.days));
  return days > 0 ? `${((100 * sum(outcomes.map((outcome) => outcome.breaches))) / days).toFixed(2)}%` : '–';
}

function summary(groups: Scored[]): string {
  const rows = groups.map(({ title, heldOut, benchmark, outcomes }) => [
    `${title}${heldOut ? ' (held out)' : ''}`,
    `\`${benchmark}\``,
    ...HORIZONS.map((_, at) => gain(benchmark, outcomes, at)),
    `${outcomes.filter(({ ours, theirs }) => ours[0] < theirs[0]).length} of ${outcomes.length}`,
    breachRate(outcomes),
  ]);
  const all = groups.flatMap(({ outcomes }) => outcomes);
  const horizons = HORIZONS.map((horizon) => `h = ${horizon}`);
  const header = ['Series', 'Benchmark', ...horizons, 'Wins at h = 1', '1% VaR breached'];
  const days = count(sum(all.map((outcome) => outcome.days)));
  return `${markdownTable(header, rows, '--:')}\n\nOver all ${days} forecasts, the 1% value at risk was breached on ${breachRate(all)}.`;
}

function detail({ title, benchmark, outcomes }: Scored): string {
  const losses = HORIZONS.flatMap((horizon) => [`\`auto\`, ${horizon}`, `\`${benchmark}\`, ${horizon}`]);
  const rows = outcomes.map((outcome) => [
    outcome.name,
    ...HORIZONS.flatMap((_, at) => {
      const pair = [outcome.ours[at], outcome.theirs[at]];
      return pair.map((loss) => (loss === Math.min(...pair) ? `**${loss.toFixed(3)}**` : loss.toFixed(3)));
    }),
    breachRate([outcome]),
  ]);
  return `### ${title}\n\n${markdownTable(['Series', ...losses, 'Breached'], rows, '--:')}`;
}

const tuningOnly = process.argv.includes('--tuning');
const groups: Scored[] = [];
for (const group of [...(await tuningGroups()), ...(tuningOnly ? [] : await heldOutGroups())]) {
  const outcomes: Outcome[] = [];
  for (const each of group.cases) outcomes.push(await score(each, group.benchmark));
  groups.push({ ...group, outcomes });
}
console.log(summary(groups));

if (!tuningOnly) {
  let page = readFileSync(PAGE, 'utf8');
  const sections = { summary: summary(groups), series: groups.map(detail).join('\n\n') };
  for (const [name, text] of Object.entries(sections)) {
    const between = new RegExp(`(?<=<!-- ${name} -->).*(?=<!-- /${name} -->)`, 's');
    page = page.replace(between, () => `\n\n${text}\n\n`);
  }
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), parser: 'markdown' }));
}
