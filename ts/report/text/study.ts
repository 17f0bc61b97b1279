/** A study as text. */
import { count, plural } from '../../base/text.js';
import { type Claim, NO_CHANGE, type Protocol, PROTOCOLS } from '../../studies/paper.js';
import type { StudyScore, StudyTest } from '../../studies/scores.js';
import type { StudyResult } from '../../studies/study.js';
import {
  ABSENT,
  type Column,
  figure,
  fixed,
  inputText,
  LEAST_P,
  pValue,
  sections,
  tableOf,
  type TitledTable,
  tableText,
} from './format.js';

const HEADINGS: Record<Protocol, string> = {
  published: 'Published: as the paper does it, with any look-ahead that it has',
  causal: 'Causal: nothing is used before it is known',
};
const SIGNIFICANCE = 0.05;

type ScoreColumn = Column<StudyScore>;

function scoreTable(title: string, scores: StudyScore[], columns: ScoreColumn[]): TitledTable {
  return { title, ...tableOf(scores, [['model', ({ model }) => model], ...columns]) };
}

function metricColumns(scores: StudyScore[], set: 'metrics' | 'training'): ScoreColumn[] {
  const names = new Set(scores.flatMap((score) => Object.keys(score[set] ?? {})));
  return [...names].map((name) => [name, (score) => figure(score[set]?.[name])]);
}

function testColumns(scores: StudyScore[], field: 'dm' | 'dmNoChange'): ScoreColumn[] {
  const against = scores.find((score) => score[field])?.[field]?.against;
  if (against === undefined) return [];
  return [
    [`against ${against}`, (score) => fixed(score[field]?.statistic, 2)],
    ['p', (score) => pValue(score[field]?.p)],
  ];
}

/** One protocol's scores on the test rows, then its training scores, tests and further tables, where it has them. */
export function protocolTables(scores: StudyScore[], result: StudyResult): TitledTable[] {
  const { metric } = result;
  const paper: ScoreColumn = [`paper's ${metric}`, (score) => figure(score.paper?.[metric])];
  const seconds: ScoreColumn = ['seconds', (score) => score.seconds.toFixed(2)];
  const printed = scores.some((score) => score.paper) ? [paper] : [];
  const main = [...metricColumns(scores, 'metrics'), ...printed, seconds];
  const trained = scores.filter((score) => score.training);
  const tests = [...testColumns(scores, 'dm'), ...testColumns(scores, 'dmNoChange')];
  const tested = "Diebold–Mariano on squared errors; below zero, the row's model is the better";
  return [
    scoreTable(HEADINGS[scores[0].protocol], scores, main),
    trained.length > 0 && scoreTable('On the training rows', trained, metricColumns(trained, 'training')),
    tests.length > 0 && scoreTable(tested, scores, tests),
    extraTables(result, scores[0].protocol),
  ].flatMap((part) => part || []);
}

export function remarksOf(scores: StudyScore[]): string[] {
  return scores.flatMap(({ model, error, notes = [] }) =>
    [...(error ? [error] : []), ...notes].map((remark) => `${model}: ${remark}`),
  );
}

function protocolText(scores: StudyScore[], result: StudyResult): string[] {
  const [main, ...others] = protocolTables(scores, result).map(tableText);
  const remarks = remarksOf(scores).join('\n  ');
  return [main, ...[...others, remarks].filter(Boolean).map((part) => `  ${part}`)];
}

/** The tables of one protocol, or with none given, those that hold for both. */
export function extraTables({ tables = [] }: StudyResult, protocol?: Protocol): TitledTable[] {
  const cellText = (cell: string | number | null): string => (typeof cell === 'string' ? cell : figure(cell));
  return tables
    .filter((table) => table.protocol === protocol)
    .map(({ title, header, rows }) => ({
      title,
      header,
      rows: rows.map((row) => row.map(cellText)),
      left: header.flatMap((_, j) => (typeof rows[0][j] === 'string' ? j : [])),
    }));
}

export function claimTables({ claims = [], metric }: StudyResult): TitledTable[] {
  const pairOf = ({ model, over }: Claim): string => `${model} over ${over}`;
  const rows = [...new Map(claims.map((claim) => [pairOf(claim), claim.paper]))].map(([pair, paper]) => {
    const measured = PROTOCOLS.flatMap((protocol) => {
      const found = claims.find((claim) => claim.protocol === protocol && pairOf(claim) === pair);
      return [found ? `${(100 * found.gain).toFixed(1)}%` : ABSENT, pValue(found?.p)];
    });
    return [pair, paper, ...measured];
  });
  const header = ['gain', 'paper', ...PROTOCOLS.flatMap((protocol) => [protocol, 'p'])];
  const title = `The paper's claims: the fall in ${metric}, with its Diebold–Mariano test`;
  return rows.length > 0 ? [{ title, header, rows }] : [];
}

function significance({ statistic, p }: StudyTest, { details }: StudyScore): string {
  const run = details?.['testedRun'] === 'median' ? ', for the median run' : '';
  const finding =
    p >= SIGNIFICANCE ? 'no clear difference' : `significantly ${statistic < 0 ? 'better' : 'worse'}`;
  return `: ${finding} (p ${p < LEAST_P ? '' : '= '}${pValue(p)}${run})`;
}

/** How near each published reading of the paper's model comes to the paper's figure. */
function besidePaper(scores: StudyScore[], { proposed, metric }: StudyResult): string[] {
  const ratios = scores.flatMap(({ model, protocol, metrics, paper }) => {
    const ratio = (metrics[metric] ?? NaN) / (paper?.[metric] ?? NaN);
    const isReading = protocol === 'published' && model.split(':')[0] === proposed;
    return isReading && ratio > 0 ? `${model} has ${figure(ratio, 3)} times` : [];
  });
  return ratios.length > 0 ? [`Beside the paper's ${metric}, ${ratios.join(' and ')} as much.`] : [];
}

/** How the paper's model compares with the paper and with the no-change forecast, under one protocol. */
export function verdict(scores: StudyScore[], result: StudyResult): string[] {
  const { proposed, metric } = result;
  const ours = scores.find(({ model }) => model.split(':')[0] === proposed);
  const error = ours?.metrics[metric];
  const naive = scores.find(({ model }) => model === NO_CHANGE)?.metrics[metric];
  if (!ours || !error || !naive) return [];
  const opening = ours.protocol === 'published' ? 'As published' : 'Without look-ahead';
  const test = ours.dmNoChange ? significance(ours.dmNoChange, ours) : '';
  const errorOf = (score: StudyScore): number => score.metrics[metric] ?? Infinity;
  const best = scores.reduce((least, score) => (errorOf(score) < errorOf(least) ? score : least));
  return [
    ...besidePaper(scores, result),
    `${opening}, ${ours.model} has ${figure(error / naive, 3)} times the ${metric} of ${NO_CHANGE}${test}.`,
    `  The least ${metric} is that of ${best.model}.`,
  ];
}

/** The scores of each protocol that was run. */
export function protocolGroups({ results }: StudyResult): StudyScore[][] {
  const groups = PROTOCOLS.map((protocol) => results.filter((score) => score.protocol === protocol));
  return groups.filter((scores) => scores.length > 0);
}

/** What was forecast, and on which rows. */
export function designLines({ target, sample, runs, paperSeries }: StudyResult): string[] {
  const validation = sample.validation ? `, ${count(sample.validation)} to validate` : '';
  const from = sample.firstTest ? ` from ${sample.firstTest}` : '';
  return [
    `target: ${target}`,
    `${count(sample.train)} rows to train${validation} and ${count(sample.test)} to test${from}; ${plural(runs, 'run')} of each random search`,
    ...(paperSeries ? [`the paper's figures are for its ${paperSeries} series`] : []),
  ];
}

/** The scores of a study under each protocol, and a verdict on the paper's model. */
export function studyText(result: StudyResult): string {
  const { input, title } = result;
  const groups = protocolGroups(result);
  return sections(
    input && inputText(input),
    [title, ...designLines(result)].join('\n  '),
    ...extraTables(result).map(tableText),
    ...groups.flatMap((scores) => protocolText(scores, result)),
    ...claimTables(result).map(tableText),
    groups.flatMap((scores) => verdict(scores, result)).join('\n'),
  );
}
