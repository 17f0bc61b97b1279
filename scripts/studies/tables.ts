/** The results of each study as the Markdown tables of docs/appendix/studies.md. */
import { quantile } from '../../ts/base/math.js';
import type { Protocol, StudyName, StudyResult, StudyScore } from '../../ts/index.js';
import { ABSENT, figure, fixed } from '../../ts/report/text/format.js';
import { markdownTable } from '../lib/markdown.js';

type Run = StudyResult & { series: string };
type Column = [model: string, Protocol];
type Format = (value?: number | null) => string;

const SIGNIFICANCE = 0.05;
const PROTOCOLS: Protocol[] = ['published', 'causal'];

const short: Format = (value) => value?.toExponential(2) ?? ABSENT;
const plain: Format = (value) => figure(value, 3);
const precise: Format = (value) => value?.toExponential(3) ?? ABSENT;
const percent: Format = (value) => `${fixed(100 * (value ?? NaN), 1)}%`.replace('-', '−');
const code = (text: string): string => `\`${text}\``;

/** The MSE over that of no change, marked where Clark–West finds it lower. */
export function ratioCell(theilU2?: number | null, p?: number | null): string {
  const ratio = (theilU2 ?? NaN) ** 2;
  return ratio.toFixed(3) + (ratio < 1 && (p ?? 1) < SIGNIFICANCE ? '†' : '');
}

function scoreOf({ results }: Run, name: string, under: Protocol): StudyScore | undefined {
  return results.find(({ model, protocol }) => model === name && protocol === under);
}

const modelsOf = ({ results }: Run): string[] => [...new Set(results.map(({ model }) => model))];

/** A row for each series: the paper's figure for its model, where it has any of the series, then each of `columns`. */
function summary(runs: Run[], format: Format, columns: Column[]): string {
  const papers = runs.map((run) => scoreOf(run, run.proposed, 'published')?.paper?.[run.metric]);
  const hasPaper = papers.some(Boolean);
  const rows = runs.map((run, i) => {
    const printed = papers[i];
    const cells = columns.map(([model, protocol]) => {
      const value = scoreOf(run, model, protocol)?.metrics[run.metric] ?? NaN;
      const isRerun = protocol === 'published' && model.startsWith(run.proposed);
      return format(value) + (isRerun && printed ? ` (${fixed(value / printed, 2)}×)` : '');
    });
    return [run.series, ...(hasPaper ? [format(printed)] : []), ...cells];
  });
  const metric = runs[0].metric.split('_')[0].toUpperCase();
  const titles = columns.map(([model, protocol]) => `${code(model)}, ${protocol}`);
  return markdownTable([metric, ...(hasPaper ? ['Paper'] : []), ...titles], rows);
}

const underBoth = (model: string): Column[] => PROTOCOLS.map((protocol) => [model, protocol]);
const causal = (...models: string[]): Column[] => models.map((model) => [model, 'causal']);

function psoqrnn(runs: Run[]): string[] {
  const swarms = ['pso-qrnn:draws=particle', 'pso-qrnn'].flatMap(underBoth);
  return [summary(runs, short, [...swarms, ['gmdh', 'published'], ...causal('no-change', 'window-aware')])];
}

function fuzzySvr(runs: Run[]): string[] {
  const rivals = causal('ga-svr', 'garch', 'no-change', 'window-aware');
  return [summary(runs, plain, [...underBoth('fuzzy-svr'), ...rivals])];
}

function nne2c(runs: Run[]): string[] {
  const rivals = causal('ar-trend', 'flat-trend', 'arnn', 'cgarch', 'egarch', 'no-change', 'historical');
  return [summary(runs, short, [...underBoth('nne2c'), ...rivals])];
}

/** For each gain that the paper claims, the median over the runs under each protocol. */
function medianGains(runs: Run[]): string[][] {
  const all = runs.flatMap(({ claims = [] }) => claims);
  const pairs = (runs[0].claims ?? []).filter(({ protocol }) => protocol === 'published');
  return pairs.map(({ model, over, paper }) => {
    const alike = all.filter((claim) => claim.model === model && claim.over === over);
    const medians = PROTOCOLS.map((under) => {
      const gains = alike.filter(({ protocol }) => protocol === under).map(({ gain }) => gain);
      return percent(quantile(gains, 0.5));
    });
    return [`${code(model)} over ${code(over)}`, paper, ...medians];
  });
}

function fxNetworks(runs: Run[]): string[] {
  const models = modelsOf(runs[0]).filter((model) => model !== 'no-change');
  const cell = (run: Run, model: string): string =>
    PROTOCOLS.map((protocol) => scoreOf(run, model, protocol)?.metrics ?? {})
      .map((metrics) => ratioCell(metrics['theil_u2'], metrics['clark_west_p']))
      .join(', ');
  const ratios = runs.map((run) => [run.series, ...models.map((model) => cell(run, model))]);
  const medians = PROTOCOLS.map((protocol) => `Median, ${protocol}`);
  return [
    markdownTable(['Rate', ...models.map(code)], ratios),
    markdownTable(['Fall in MSE', 'Thesis', ...medians], medianGains(runs)),
  ];
}

function rbfMa([run]: Run[]): string[] {
  const scores = modelsOf(run).map((model) => [
    code(model),
    ...PROTOCOLS.map((protocol) => scoreOf(run, model, protocol)?.metrics ?? {}).flatMap((metrics) => [
      precise(metrics['mse']),
      fixed(metrics['clark_west_p'], 2),
    ]),
  ]);
  return [markdownTable(['Model', ...PROTOCOLS.flatMap((protocol) => [`MSE, ${protocol}`, 'p'])], scores)];
}

export const TABLES: Record<StudyName, (runs: Run[]) => string[]> = {
  psoqrnn,
  'fuzzy-svr': fuzzySvr,
  nne2c,
  'fx-networks': fxNetworks,
  'rbf-ma': rbfMa,
};
