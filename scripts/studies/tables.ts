/** The results of each study as the Markdown of its page. */
import { quantile } from '../../ts/base/math.js';
import { count } from '../../ts/base/text.js';
import type { Protocol, StudyName, StudyResult, StudyScore } from '../../ts/index.js';
import { ABSENT, figure, fixed } from '../../ts/report/text/format.js';
import { markdownTable } from '../lib/markdown.js';

type Run = StudyResult & { series: string; line: string };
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

function section(run: Run, ...parts: string[]): string[] {
  const { train, test } = run.sample;
  const rows = `${count(train)} rows train and ${count(test)} test.`;
  return [`### ${run.series}`, `${code(`data/${run.line}`)}: ${rows}`, ...parts];
}

/** For each metric, the paper's figure beside ours under both protocols; then the causal test against no change. */
function besidePaper(run: Run, metrics: Record<string, Format>): string {
  const header = Object.keys(metrics).flatMap((title) => [`${title}: paper`, ...PROTOCOLS]);
  const rows = modelsOf(run).map((model) => {
    const [published, causal] = PROTOCOLS.map((protocol) => scoreOf(run, model, protocol));
    const sets = [published?.paper, published?.metrics, causal?.metrics];
    const cells = Object.entries(metrics).flatMap(([title, format]) =>
      sets.map((set) => format(set?.[title.toLowerCase()])),
    );
    return [code(model), ...cells, fixed(causal?.dmNoChange?.statistic, 1)];
  });
  return markdownTable(['Model', ...header, 'DM'], rows);
}

/** A row for each series: the paper's figure for its model, then each of `columns`. */
function summary(runs: Run[], format: Format, columns: [model: string, Protocol][]): string {
  const rows = runs.map((run) => {
    const printed = scoreOf(run, run.proposed, 'published')?.paper?.[run.metric];
    const cells = columns.map(([model, protocol]) => {
      const value = scoreOf(run, model, protocol)?.metrics[run.metric] ?? NaN;
      return format(value) + (protocol === 'published' && printed ? ` (${fixed(value / printed, 2)}×)` : '');
    });
    return [run.series, format(printed), ...cells];
  });
  const titles = columns.map(([model, protocol]) => `${code(model)}, ${protocol}`);
  return markdownTable([runs[0].metric.toUpperCase(), 'Paper', ...titles], rows);
}

/** The rows of one of the study's own tables, whose first cell is the model. */
function rowsOf(
  { tables = [] }: Run,
  title: string,
  under: Protocol,
): [string[], (string | number | null)[][]] {
  const found = tables.find((table) => table.title.includes(title) && table.protocol === under);
  return [found?.header ?? [], found?.rows ?? []];
}

function psoqrnn(runs: Run[]): string[] {
  const columns: Parameters<typeof summary>[2] = [
    ['pso-qrnn:draws=particle', 'published'],
    ['pso-qrnn:draws=particle', 'causal'],
    ['pso-qrnn', 'published'],
    ['pso-qrnn', 'causal'],
    ['no-change', 'causal'],
    ['window-aware', 'causal'],
  ];
  const metrics = { MSE: short, Dstat: (value?: number | null) => fixed(value, 1) };
  return [summary(runs, short, columns), ...runs.flatMap((run) => section(run, besidePaper(run, metrics)))];
}

function fuzzySvr(runs: Run[]): string[] {
  const columns: Parameters<typeof summary>[2] = [
    ['fuzzy-svr', 'published'],
    ['fuzzy-svr', 'causal'],
    ['no-change', 'causal'],
    ['window-aware', 'causal'],
  ];
  const parameters = runs.flatMap((run) => {
    const rows = rowsOf(run, 'Table 3', 'published')[1].filter(([model]) => model === 'fuzzy-svr');
    return [0, 2].map((i) => [
      `${run.series}, rule ${rows[i][1]}`,
      ...rows[i].slice(3).map((value, j) => `${plain(Number(value))} ± ${plain(Number(rows[i + 1][j + 3]))}`),
    ]);
  });
  return [
    summary(runs, plain, columns),
    markdownTable(['Published', 'Centre', 'Spread', 'C', 'ε', 'σ'], parameters),
    ...runs.flatMap((run) => section(run, besidePaper(run, { MSFE: plain, MAFE: plain, MPFE: plain }))),
  ];
}

function nne2c(runs: Run[]): string[] {
  const variants = modelsOf(runs[0]).filter((model) => model.includes(':'));
  const sweep = (protocol: Protocol): string[][] =>
    runs.map((run) => {
      const errorOf = (model: string): number => scoreOf(run, model, protocol)?.metrics[run.metric] ?? NaN;
      const ratios = variants.map((model) => fixed(errorOf(model) / errorOf(model.split(':')[0]), 3));
      return [`${run.series}, ${protocol}`, ...ratios];
    });
  const table = (run: Run): string => {
    // Only the filter looks ahead, so the other models are the same under both protocols.
    const scores = modelsOf(run)
      .filter((model) => !variants.includes(model))
      .flatMap((model) => {
        const hasTrend = scoreOf(run, model, 'causal')?.details?.['lambda'];
        return (hasTrend ? PROTOCOLS : (['causal'] as const)).map((protocol) => {
          const { metrics = {}, details } = scoreOf(run, model, protocol) ?? {};
          const label = code(model) + (hasTrend ? `, ${protocol}` : '');
          return [label, ...Object.values(metrics).map(short), String(details?.['boundedOrigins'] ?? ABSENT)];
        });
      });
    const windows = Object.keys(run.results[0].metrics).map((name) => name.split('_').slice(1).join('–'));
    return markdownTable(['Model', ...windows, 'Bounded'], scores);
  };
  return [
    markdownTable(['Series', ...variants.map(code)], PROTOCOLS.flatMap(sweep)),
    ...runs.flatMap((run) => section(run, table(run))),
  ];
}

/** For each claim, a row of `cells` from its results under each protocol, one for each run. */
function claimRows(runs: Run[], cells: (claims: NonNullable<Run['claims']>) => string[]): string[][] {
  const all = runs.flatMap(({ claims = [] }) => claims);
  const pairs = (runs[0].claims ?? []).filter(({ protocol }) => protocol === 'published');
  return pairs.map(({ model, over, paper }) => {
    const alike = all.filter((claim) => claim.model === model && claim.over === over);
    const measured = PROTOCOLS.flatMap((under) => cells(alike.filter(({ protocol }) => protocol === under)));
    return [`${code(model)} over ${code(over)}`, paper, ...measured];
  });
}

function fxNetworks(runs: Run[]): string[] {
  const models = modelsOf(runs[0]).filter((model) => model !== 'no-change');
  const cell = (run: Run, model: string): string =>
    PROTOCOLS.map((protocol) => scoreOf(run, model, protocol)?.metrics ?? {})
      .map((metrics) => ratioCell(metrics['theil_u2'], metrics['clark_west_p']))
      .join(' → ');
  const ratios = runs.map((run) => [run.series, ...models.map((model) => cell(run, model))]);
  const gains = claimRows(runs, (claims) => {
    const all = claims.map(({ gain }) => gain);
    return [percent(all[0]), percent(quantile(all, 0.5))];
  });
  const header = PROTOCOLS.flatMap((protocol) => [`${runs[0].series}, ${protocol}`, `Median, ${protocol}`]);
  return [
    markdownTable(['Rate', ...models.map(code)], ratios),
    markdownTable(['Fall in MSE', 'Thesis', ...header], gains),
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
  const gains = claimRows([run], ([{ gain, p }]) => [percent(gain), fixed(p, 2)]);
  const [sizes, bySize] = rowsOf(run, 'by hidden units', 'published');
  const variants = rowsOf(run, 'GARCH variants', 'published')[1].map(([, name, ...figures]) => [
    String(name).replace(/.*variance=(\w+),dist=/, '`$1`, '),
    ...figures.map((value, j) => (j < 3 ? fixed(Number(value), 1) : precise(Number(value)))),
  ]);
  return [
    markdownTable(['Model', ...PROTOCOLS.flatMap((protocol) => [`MSE, ${protocol}`, 'p'])], scores),
    markdownTable(
      ['Fall in MSE', 'Paper', ...PROTOCOLS.flatMap((name) => [name, 'Diebold–Mariano p'])],
      gains,
    ),
    markdownTable(
      ['MSE × 10⁵, published', ...sizes.slice(1)],
      bySize.map(([model, ...errors]) => [
        code(String(model)),
        ...errors.map((mse) => fixed(1e5 * Number(mse), 3)),
      ]),
    ),
    markdownTable(['Variant', 'Log-likelihood', 'AIC', 'BIC', 'Test MSE', 'Test MAPE'], variants),
  ];
}

export const TABLES: Record<StudyName, (runs: Run[]) => string[]> = {
  psoqrnn,
  'fuzzy-svr': fuzzySvr,
  nne2c,
  'fx-networks': fxNetworks,
  'rbf-ma': rbfMa,
};
