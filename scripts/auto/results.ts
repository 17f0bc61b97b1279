/**
 * `npm run auto:results` walks `auto` and its benchmark over every series, and rewrites the tables of docs/auto.md.
 * `--tuning` prints the tuning series' summary alone, for trials that must not see the rest.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { built } from '../../bench/harness.js';
import { mean, sum } from '../../ts/base/math.js';
import { count } from '../../ts/base/text.js';
import { type Case, type Group, heldOutGroups, tuningGroups } from './series.js';

const PAGE = 'docs/auto.md';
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
type Judged = Group & { outcomes: Outcome[] };

async function judge({ name, series, test, refit }: Case, benchmark: Group['benchmark']): Promise<Outcome> {
  const { results, notes } = await compare(['auto', benchmark], series, { horizons: HORIZONS, test, refit });
  for (const note of notes) console.error(`${name}: ${note}`);
  const losses = (model: string): number[] =>
    results.flatMap((result) => (result.model === model ? [result.losses.qlike ?? NaN] : []));
  const { breaches = 0, origins: days = 0 } = results[0].risk?.[0] ?? {};
  return { name, ours: losses('auto'), theirs: losses(benchmark), breaches, days };
}

/** Against rv, the geometric mean of the ratio of losses. Against squared returns, the mean fall in loss. */
function gain(benchmark: Group['benchmark'], outcomes: Outcome[], at: number): string {
  if (benchmark === 'log-har')
    return `× ${Math.exp(mean(outcomes.map(({ ours, theirs }) => Math.log(ours[at] / theirs[at])))).toFixed(3)}`;
  const fall = mean(outcomes.map(({ ours, theirs }) => theirs[at] - ours[at]));
  return `${fall < 0 ? '+' : '−'} ${Math.abs(fall).toFixed(3)}`;
}

function breachRate(outcomes: Outcome[]): string {
  const days = sum(outcomes.map((outcome) => outcome.days));
  return days > 0 ? `${((100 * sum(outcomes.map((outcome) => outcome.breaches))) / days).toFixed(2)}%` : '–';
}

function markdown(header: string[], rows: string[][]): string {
  return [header, header.map((_, j) => (j > 0 ? '--:' : '---')), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n');
}

function summary(groups: Judged[]): string {
  const rows = groups.map(({ title, heldOut, benchmark, outcomes }) => [
    `${title}${heldOut ? ' (held out)' : ''}`,
    `\`${benchmark}\``,
    ...HORIZONS.map((_, at) => gain(benchmark, outcomes, at)),
    `${outcomes.filter(({ ours, theirs }) => ours[0] < theirs[0]).length} of ${outcomes.length}`,
    breachRate(outcomes),
  ]);
  const all = groups.flatMap(({ outcomes }) => outcomes);
  const header = [
    'Series',
    'Benchmark',
    ...HORIZONS.map((horizon) => `h = ${horizon}`),
    'Wins at h = 1',
    '1% VaR breached',
  ];
  const days = count(sum(all.map((outcome) => outcome.days)));
  return `${markdown(header, rows)}\n\nOver all ${days} forecasts, the 1% value at risk was breached on ${breachRate(all)}.`;
}

function detail({ title, benchmark, outcomes }: Judged): string {
  const header = [
    'Series',
    ...HORIZONS.flatMap((horizon) => [`\`auto\`, ${horizon}`, `\`${benchmark}\`, ${horizon}`]),
    'Breached',
  ];
  const rows = outcomes.map((outcome) => [
    outcome.name,
    ...HORIZONS.flatMap((_, at) => {
      const pair = [outcome.ours[at], outcome.theirs[at]];
      return pair.map((loss) => (loss === Math.min(...pair) ? `**${loss.toFixed(3)}**` : loss.toFixed(3)));
    }),
    breachRate([outcome]),
  ]);
  return `### ${title}\n\n${markdown(header, rows)}`;
}

const tuningOnly = process.argv.includes('--tuning');
const groups: Judged[] = [];
for (const group of [...(await tuningGroups()), ...(tuningOnly ? [] : await heldOutGroups())]) {
  const outcomes: Outcome[] = [];
  for (const each of group.cases) outcomes.push(await judge(each, group.benchmark));
  groups.push({ ...group, outcomes });
}
console.log(summary(groups));

if (!tuningOnly) {
  let page = readFileSync(PAGE, 'utf8');
  for (const [name, text] of Object.entries({
    summary: summary(groups),
    series: groups.map(detail).join('\n\n'),
  }))
    page = page.replace(
      new RegExp(`(?<=<!-- ${name} -->).*(?=<!-- /${name} -->)`, 's'),
      () => `\n\n${text}\n\n`,
    );
  writeFileSync(PAGE, await format(page, { ...(await resolveConfig(PAGE)), parser: 'markdown' }));
}
