/** A comparison: the verdict, the league tables, and where the differences came from. */
import { plural } from '../../base/text.js';
import type { Comparison, ComparisonForecast } from '../../evaluate/comparison.js';
import { ranked } from '../../evaluate/verdict.js';
import { toPercent } from '../../series/series.js';
import { breachTables, designLines, leagueTable, legend } from '../text/compare.js';
import { chartHtml, PALETTE, trace, type XAxis } from '../html/chart.js';
import type { Content } from '../html/markup.js';
import { card, finding, notes, paragraphs, tableCard, type View, warnings } from '../html/parts.js';
import { axisOf, breachChart, inputLine, PRICE, volatilityAxis } from './common.js';

/** One horizon's forecasts by model, best first. Every model has the same origins. */
type Paths = Map<string, ComparisonForecast[]>;

function pathsOf({ results, forecasts }: Comparison, horizon: number): Paths {
  const paths: Paths = new Map(ranked(results, horizon).map(({ model }) => [model, []]));
  for (const row of forecasts) if (row.horizon === horizon) paths.get(row.model)?.push(row);
  return paths;
}

function originAxis(path: ComparisonForecast[]): XAxis {
  const axis = axisOf(path.map(({ origin }) => origin));
  return { ...axis, label: `${axis.label} of the forecast` };
}

/** The rivals of the benchmark that get a line. Each keeps its colour from chart to chart. */
function shownRivals({ results, horizons, against }: Comparison): string[] {
  const rivals = ranked(results, horizons[0]).filter(({ model }) => model !== against);
  return rivals.slice(0, PALETTE.length).map(({ model }) => model);
}

function lossCard(comparison: Comparison, horizon: number, half: boolean): Content {
  const { against, loss } = comparison;
  const paths = pathsOf(comparison, horizon);
  const benchmark = paths.get(against) ?? [];
  const traces = shownRivals(comparison).map((model, i) => {
    let total = 0;
    const values = (paths.get(model) ?? []).map((row, at) => (total += row.loss - benchmark[at].loss));
    return trace(model, values, PALETTE[i], i % 2 === 0 ? 'line' : 'dashed');
  });
  if (traces.length === 0) return false;
  const chosen = paths.size > traces.length + 1 ? ` These are the best ${traces.length} rivals.` : '';
  const title = `Cumulative loss difference, ${plural(horizon, 'step')} ahead`;
  const y = { label: `${loss === 'qlike' ? 'QLIKE' : 'Squared error'} less the benchmark's` };
  const zero = trace(against, new Float64Array(benchmark.length), 'grey');
  return card(
    { title, caption: `A falling line is beating ${against}.${chosen}`, half },
    chartHtml({ x: originAxis(benchmark), y, traces: [zero, ...traces] }),
  );
}

function outcomeCard(comparison: Comparison): Content {
  const { target, horizons, units, periodsPerYear, proxy } = comparison;
  const [[model, path]] = pathsOf(comparison, horizons[0]);
  const shown = (field: 'actual' | 'forecast'): number[] =>
    path.map((row) =>
      target === 'rate' ? row[field] : toPercent(units) * Math.sqrt(row[field] * periodsPerYear),
    );
  const outcome = { rv: 'Realized', 'squared-returns': 'From squared returns', price: 'Price' }[proxy];
  const traces = [trace(outcome, shown('actual'), 'grey', 'thin'), trace(model, shown('forecast'), 'blue')];
  return card(
    { title: `The best model and what came, ${plural(horizons[0], 'step')} ahead` },
    chartHtml({ x: originAxis(path), y: target === 'rate' ? PRICE : volatilityAxis(units), traces }),
  );
}

function breachCard(comparison: Comparison): Content {
  const [model, path] =
    [...pathsOf(comparison, 1)].find(([, rows]) => rows.some((row) => row.valueAtRisk?.length)) ?? [];
  if (!path) return false;
  const inPercent = (value: number | null | undefined): number =>
    toPercent(comparison.units) * (value ?? NaN);
  const returns = path.map((row) => inPercent(row.return));
  const limits = path.map((row) => inPercent(row.valueAtRisk?.[0]));
  return card(
    { title: `Breaches of value at risk by ${model}`, caption: 'Out of sample, 1 step ahead.' },
    breachChart(originAxis(path), returns, limits, { ...comparison, level: comparison.levels[0] }),
  );
}

export function compareView(comparison: Comparison): View {
  const { input, horizons, errors, verdict } = comparison;
  // The command's JSON leaves the forecasts out, and so gets tables alone.
  const charted = comparison.forecasts?.length > 0;
  const [first, ...later] = horizons.map((horizon, i) => {
    const league = leagueTable(comparison, horizon);
    const caption = i === 0 ? `${designLines(comparison).join('; ')}.` : undefined;
    const remarks = paragraphs([league.test && `${league.test}.`, caption && legend(comparison)]);
    return tableCard(league, { caption }, remarks);
  });
  return {
    title: 'Model comparison',
    subtitle: inputLine(input),
    body: [
      finding([verdict]),
      warnings(comparison.warnings),
      notes([...(input?.notes ?? []), ...comparison.notes, ...errors.map(({ message }) => message)]),
      first,
      charted && [lossCard(comparison, horizons[0], false), outcomeCard(comparison)],
      later,
      charted && horizons.slice(1).map((horizon) => lossCard(comparison, horizon, true)),
      charted && breachCard(comparison),
      breachTables(comparison).map((table) =>
        tableCard(table, { caption: 'A small p rejects the model, and a lower FZ0 loss is better.' }),
      ),
    ],
  };
}
