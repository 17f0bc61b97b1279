/** A study: the paper's figures beside ours, under both protocols. */
import type { StudyFigure } from '../../studies/figures.js';
import type { StudyScore } from '../../studies/scores.js';
import type { StudyResult } from '../../studies/study.js';
import { chartHtml, PALETTE, trace } from '../html/chart.js';
import { dotPlot, type DotSet } from '../html/dots.js';
import type { Content } from '../html/markup.js';
import { card, finding, notes, paragraphs, tableCard, tableHtml, type View } from '../html/parts.js';
import * as text from '../text/study.js';
import { capitalised } from '../text/format.js';
import { inputLine } from './common.js';

const PROTOCOL_NAMES = { published: 'as published', causal: 'without look-ahead' };
/** A line of no more points than this shows each. */
const FEW_POINTS = 30;

function figureCard({ title, caption, protocol, x, y, lines }: StudyFigure, half: boolean): Content {
  const models = lines.filter(({ role }) => role !== 'data');
  const traces = lines.map((line) => {
    // A log scale has no place for zero or less.
    const values = line.values.map((value) => (value === null || (y.log && value <= 0) ? NaN : value));
    if (line.role === 'data') return trace(line.label, values, 'grey', y.log ? 'thin' : 'bold');
    const colour = PALETTE[models.indexOf(line) % PALETTE.length];
    if (line.role === 'rival') return trace(line.label, values, colour, 'dashed');
    return trace(line.label, values, colour, x.values.length <= FEW_POINTS ? 'linked' : 'line');
  });
  const heading = { title: `${title}, ${PROTOCOL_NAMES[protocol]}`, caption, half };
  return card(heading, chartHtml({ x, y, traces }));
}

/** Each figure beside the same one under the other protocol. */
function figureCards({ figures = [] }: StudyResult): Content {
  return [...new Set(figures.map(({ title }) => title))].map((title) => {
    const alike = figures.filter((figure) => figure.title === title);
    return alike.map((figure) => figureCard(figure, alike.length > 1));
  });
}

function dotPlotCard({ results, metric, paperSeries }: StudyResult): Content {
  const models = [...new Set(results.map(({ model }) => model))];
  const valuesOf = (pick: (score: StudyScore) => number | null | undefined | false): DotSet['values'] =>
    models.map((name) =>
      results.map((score) => score.model === name && pick(score)).find((value) => typeof value === 'number'),
    );
  const ours = (protocol: string): DotSet['values'] =>
    valuesOf((score) => score.protocol === protocol && score.metrics[metric]);
  const printed = valuesOf((score) => score.paper?.[metric]);
  const sets: DotSet[] = [
    { label: `The paper, on ${paperSeries}`, colour: 'grey', values: printed },
    { label: 'volcast, as published', colour: 'blue', values: ours('published') },
    { label: 'volcast, without look-ahead', colour: 'orange', values: ours('causal') },
  ];
  const filled = sets.filter(({ values }) => values.some((value) => value !== undefined));
  const heading =
    filled[0] === sets[0]
      ? { title: 'The paper beside our result' }
      : { title: 'Our result', caption: 'No figures from the paper are matched to this series.' };
  return card(heading, dotPlot(models, filled, `${metric.toUpperCase()} on the test rows (lower is better)`));
}

function protocolCard(scores: StudyScore[], result: StudyResult): Content {
  const [main, ...others] = text.protocolTables(scores, result);
  const further = others.map((part) => [paragraphs([part.title]), tableHtml(part, part.title)]);
  return tableCard(main, {}, further, paragraphs(text.remarksOf(scores)));
}

export function studyView(result: StudyResult): View {
  const { input, study, title } = result;
  const groups = text.protocolGroups(result);
  return {
    title: `Study: ${study}`,
    subtitle: inputLine(input),
    body: [
      card({ title }, paragraphs(text.designLines(result).map((line) => `${capitalised(line)}.`))),
      finding(groups.map((scores) => text.verdict(scores, result).join(' ')).filter(Boolean)),
      notes([...(input?.notes ?? []), ...result.notes]),
      dotPlotCard(result),
      text.claimTables(result).map((part) => tableCard(part)),
      figureCards(result),
      groups.map((scores) => protocolCard(scores, result)),
      text.extraTables(result).map((part) => tableCard(part)),
    ],
  };
}
