/**
 * `tsx scripts/study-tables.ts NAME [SERIES…]` prints the tables of docs/studies/NAME.md, by running
 * the built command on the data of VOLCAST_DATA.
 */
import { readdirSync } from 'node:fs';
import { count } from '../ts/base/text.js';
import type { StudyResult, StudyScore } from '../ts/index.js';
import { ABSENT, fixed } from '../ts/report/text/format.js';
import { printed } from './lib/command.js';
import { markdownTable } from './lib/markdown.js';
import { dataPath } from './lib/package.js';
import { stop } from './lib/shell.js';

const FX = 'daily/fx-h10.csv --from 1990-01-01 --to 2013-12-31';
const FEW_RUNS = '--runs 5';
const PSOQRNN = {
  USDJPY: `${FX} --column USDJPY`,
  GBPUSD: `${FX} --column GBPUSD ${FEW_RUNS}`,
  EURUSD: `${FX} --column EURUSD ${FEW_RUNS}`,
  USDINR: `${FX} --column USDINR ${FEW_RUNS}`,
  Brent: `daily/brent.csv --to 2014-05-30 ${FEW_RUNS}`,
  Gold: `daily/gold.csv --from 1984-04-27 --to 2014-05-30 ${FEW_RUNS}`,
  'S&P 500': `daily/sp500.csv --from 1984-05-07 --to 2014-05-30 ${FEW_RUNS}`,
  'Nifty 50': `daily/nifty50.csv ${FEW_RUNS}`,
};

const HUNG_MODELS = ['garch', 'gjr', 'egarch', 'ga-svr', 'denfis', 'combine', 'fuzzy-svr:rules=2'];
const HUNG = `--from 2010-01-01 --to 2013-12-31 --model ${HUNG_MODELS.join(' --model ')}`;
const FUZZY_SVR = {
  Taiwan: `daily/taiex.csv ${HUNG} --runs 3`,
  NASDAQ: `daily/nasdaq.csv ${HUNG} --runs 3`,
  'Hong Kong': `daily/hangseng.csv ${HUNG} --runs 1`,
  Shanghai: `daily/shanghai.csv ${HUNG} --runs 1`,
};

const FX_DAY = '--period 1d --tz America/New_York --day-end 17:00';
const MINUTES = '--input-tz America/New_York --sample 1m';
const NNE2C = {
  'USDSGD, hourly': 'ticks/usdsgd/* --sample 10ms --period 1h',
  'USDSGD, daily': `ticks/usdsgd/* --sample 10ms ${FX_DAY}`,
  'EURUSD, hourly': `intraday/eurusd-1m.csv.gz ${MINUTES} --period 1h`,
  'GBPUSD, hourly': `intraday/gbpusd-1m.csv.gz ${MINUTES} --period 1h`,
  'EURUSD, daily': `intraday/eurusd-1m.csv.gz ${MINUTES} ${FX_DAY}`,
  'GBPJPY, daily': 'intraday/gbpjpy-1h.csv.gz --sample 1h --period 1d',
};

/** Runs the command with the words of `line`, whose first is a path under data/. */
function volcast(command: string[], line: string, input?: string): string {
  const [path, ...flags] = line.split(' ');
  const file = path === '-' ? path : dataPath(`data/${path.replace('/*', '')}`);
  const files = path.endsWith('/*') ? readdirSync(file).map((name) => `${file}/${name}`) : [file];
  return printed([...command, ...files, ...flags], input);
}

const short = (value?: number | null): string => value?.toExponential(2) ?? ABSENT;

function pairs({ results }: StudyResult): [published: StudyScore, causal: StudyScore][] {
  const half = results.length / 2;
  return results.slice(0, half).map((score, i) => [score, results[half + i]]);
}

type Format = (value?: number | null) => string;

/** For each metric, the paper's figure beside ours under both protocols. */
function besidePaper(result: StudyResult, metrics: Record<string, Format>): [string[], string[][]] {
  const header = Object.keys(metrics).flatMap((title) => [`${title}: paper`, 'published', 'causal']);
  const rows = pairs(result).map(([published, causal]) => [
    `\`${causal.model}\``,
    ...Object.entries(metrics).flatMap(([title, format]) =>
      [published.paper, published.metrics, causal.metrics].map((set) => format(set?.[title.toLowerCase()])),
    ),
  ]);
  return [['Model', ...header], rows];
}

function psoqrnn(result: StudyResult): string {
  const [header, rows] = besidePaper(result, { MSE: short, Dstat: (value) => fixed(value, 1) });
  pairs(result).forEach(([, causal], i) => rows[i].push(fixed(causal.dmNoChange?.statistic, 1)));
  return markdownTable([...header, 'DM'], rows);
}

function fuzzySvr(result: StudyResult): string {
  const format: Format = (value) => value?.toPrecision(3) ?? ABSENT;
  return markdownTable(...besidePaper(result, { MSFE: format, MAFE: format, MPFE: format }));
}

function nne2c(result: StudyResult): string {
  const row = (label: string, { metrics, details }: StudyScore): string[] => [
    label,
    ...Object.values(metrics).map(short),
    String(details?.['boundedOrigins'] ?? ABSENT),
  ];
  // Only the filter looks ahead, so the other models are the same under both protocols.
  const rows = pairs(result).flatMap((both) =>
    both[0].model === result.proposed
      ? both.map((score) => row(`\`${score.model}\`, ${score.protocol}`, score))
      : [row(`\`${both[0].model}\``, both[0])],
  );
  const windows = Object.keys(result.results[0].metrics).map((name) => name.split('_').slice(1).join('–'));
  return markdownTable(['Model', ...windows, 'Bounded'], rows);
}

const STUDIES = new Map<string, [Record<string, string>, typeof psoqrnn]>([
  ['psoqrnn', [PSOQRNN, psoqrnn]],
  ['fuzzy-svr', [FUZZY_SVR, fuzzySvr]],
  ['nne2c', [NNE2C, nne2c]],
]);
const [name, ...chosen] = process.argv.slice(2);
const [lines, tableOf] = STUDIES.get(name) ?? stop(`Name a study: ${[...STUDIES.keys()].join(', ')}.`);
for (const [title, line] of Object.entries(lines)) {
  if (chosen.length > 0 && !chosen.includes(title)) continue;
  // The nne2c study reads realized variance, which `realized` makes first.
  const rv = name === 'nne2c' ? volcast(['realized'], line) : undefined;
  const result: StudyResult = JSON.parse(volcast(['study', name, '--json'], rv ? '-' : line, rv));
  const command = rv ? `realized data/${line} | volcast study ${name} -` : `study ${name} data/${line}`;
  const split = `${count(result.sample.train)} rows train and ${count(result.sample.test)} test.`;
  console.log(
    `### ${title}\n\n\`\`\`sh slow\nvolcast ${command}\n\`\`\`\n\n${split}\n\n${tableOf(result)}\n`,
  );
}
