/** Gathers the figures and tables that a study's models contribute. */
import { count } from '../base/text.js';
import { thinned } from '../base/thin.js';
import { type Axis, type Line, NO_CHANGE, type Paper, type Plot, type Protocol } from './paper.js';
import type { Setup, StudyTable } from './paper.js';
import type { LabelledOutcome } from './scores.js';

const MOST_POINTS = 3000;
const DIGITS = 6;

/** One of a paper's figures, as plain data. Null is a gap in a line. */
export interface StudyFigure extends Omit<Plot, 'x' | 'lines'> {
  protocol: Protocol;
  x: Omit<Axis, 'values'> & { values: number[] };
  lines: { label: string; values: (number | null)[]; role?: Line['role'] }[];
}

function groupsOf<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return [...groups.values()];
}

/** Plots with one title become one figure, over all the places that any of them has. */
function merged(plots: Plot[], protocol: Protocol): StudyFigure {
  const [{ x, ...frame }] = plots;
  const places = [...new Set(plots.flatMap((plot) => Array.from(plot.x.values)))].sort((a, b) => a - b);
  const lines = plots.flatMap((plot) => {
    const indices = new Map(Array.from(plot.x.values, (place, i) => [place, i]));
    const aligned = ({ values }: Line): number[] => places.map((place) => values[indices.get(place) ?? -1]);
    return plot.lines.map((line) => ({ ...line, values: aligned(line).map(Number) }));
  });
  const all = lines.map(({ values }) => values);
  const kept = thinned(places.length, all, MOST_POINTS);
  const short = (value: number): number | null =>
    Number.isFinite(value) ? Number(value.toPrecision(DIGITS)) : null;
  const thinning = ` Thinned from ${count(places.length)} points; the highs and lows are kept.`;
  return {
    ...frame,
    caption: frame.caption + (kept.length < places.length ? thinning : ''),
    protocol,
    x: { ...x, values: kept.map((i) => places[i]) },
    lines: lines.map(({ label = '', role, values }) => ({
      label,
      ...(role && { role }),
      values: kept.map((i) => short(values[i])),
    })),
  };
}

/** The paper's model and the best of the others, where they forecast. */
function actualAgainstPredicted(paper: Paper, outcomes: LabelledOutcome[], setup: Setup): Plot[] {
  const errorOf = ({ metrics }: LabelledOutcome): number => metrics[paper.metric] || Infinity;
  const ranked = outcomes.filter(({ forecast }) => forecast).sort((a, b) => errorOf(a) - errorOf(b) || 0);
  const proposed = outcomes.find(({ name, forecast }) => name === paper.proposed && forecast);
  const rival = ranked.find(({ name }) => name !== paper.proposed && name !== NO_CHANGE);
  const lines = [proposed, rival].flatMap((outcome, i): Line[] =>
    outcome?.forecast
      ? [{ label: outcome.model, values: outcome.forecast, ...(i > 0 && { role: 'rival' }) }]
      : [],
  );
  return [
    {
      title: 'Actual against predicted',
      caption: "One step ahead, by the paper's model and its best rival.",
      x: setup.testAxis,
      y: paper.targetAxis,
      lines: [{ label: 'Actual', values: setup.actual, role: 'data' }, ...lines],
    },
  ];
}

export function figuresOf(paper: Paper, outcomes: LabelledOutcome[], setup: Setup): StudyFigure[] {
  const contributed = outcomes.flatMap(({ model, plots = [] }) =>
    plots.map((plot) => ({ ...plot, lines: plot.lines.map((line) => ({ label: model, ...line })) })),
  );
  const plots = [...actualAgainstPredicted(paper, outcomes, setup), ...contributed];
  return groupsOf(plots, ({ title }) => title).map((group) => merged(group, setup.protocol));
}

/** Tables with one title and header become one, in which each row opens with its model. */
export function tablesOf(outcomes: LabelledOutcome[], { protocol }: Setup): StudyTable[] {
  const tables = outcomes.flatMap(({ model, tables = [] }) =>
    tables.map((table) => ({ ...table, rows: table.rows.map((row) => [model, ...row]) })),
  );
  return groupsOf(tables, ({ title, header }) => [title, ...header].join()).map((group) => ({
    title: group[0].title,
    protocol,
    header: ['model', ...group[0].header],
    rows: group.flatMap(({ rows }) =>
      rows.map((row) => row.map((cell) => (Number.isNaN(cell) ? null : cell))),
    ),
  }));
}
