/** The figures that a saved model or learner gives, and how closely a later build must repeat them. */
import type { FittedModel } from '../../ts/index.js';
import type { Trained } from '../../ts/learn.js';
import { forecasters } from '../../ts/models/registry.js';
import { friedman } from '../support/friedman.js';
import type { Library } from './library.js';
import type { Lists } from './records.js';
import { type SeriesName, seriesOf } from './series.js';

export type Figures = Lists<unknown>;

/** Relative. Figures are written with `DIGITS` significant digits, which is well inside it. */
const TOLERANCE = 1e-9;
const DIGITS = 12;

/** They lie at, between and past the horizons that models forecast directly. */
const STEPS = [1, 2, 5, 12, 30];
const PATHS = 1000;
/** The shortest sample has enough returns for these levels. */
const RISK = { levels: [0.025, 0.1], horizons: [1, 5], paths: PATHS };
/** The new rows that `update` and `catchUp` get. The second count passes the longest usual lag. */
const [UPDATED, CAUGHT_UP] = [3, 30];
const NEW_ROWS = friedman(6, 2).X;
const QUANTILES = [0.05, 0.5, 0.9];

/** A list for each field of the rows, and for each field of an object within them. */
function columnsOf(label: string, rows: readonly unknown[]): Figures {
  if (typeof rows[0] !== 'object' || rows[0] === null) return { [label]: [...rows] };
  const fields = Object.keys(rows[0]).map((key) =>
    columnsOf(
      `${label}.${key}`,
      rows.map((row) => Object(row)[key]),
    ),
  );
  return Object.assign({}, ...fields);
}

async function figuresAt({ forecast, risk }: Library, stage: string, model: FittedModel): Promise<Figures> {
  const steps = await forecast(model, { horizon: STEPS.at(-1), bands: 0.9, paths: PATHS });
  const figures = columnsOf(
    `${stage} forecast`,
    STEPS.map((step) => steps[step - 1]),
  );
  if (model.target === 'rate' || model.basis === 'rv') return figures;
  const [usual] = await risk(model);
  figures[`${stage} risk.valueAtRisk`] = [usual.valueAtRisk];
  const hasShocks = forecasters().some(({ name, shocks, risk }) => name === model.model && (shocks ?? risk));
  for (const method of hasShocks ? (['parametric', 'historical'] as const) : (['parametric'] as const)) {
    const rows = await risk(model, { ...RISK, method });
    figures[`${stage} ${method} risk.valueAtRisk`] = rows.map((row) => row.valueAtRisk);
    figures[`${stage} ${method} risk.expectedShortfall`] = rows.map((row) => row.expectedShortfall);
  }
  return figures;
}

export async function modelFigures(
  library: Library,
  model: FittedModel,
  series: SeriesName,
): Promise<Figures> {
  const { rows } = model.sample;
  const updated = await library.update(model, seriesOf(series, rows, rows + UPDATED));
  const caughtUp = await library.catchUp(model, seriesOf(series, 0, rows + CAUGHT_UP));
  return {
    ...(await figuresAt(library, 'saved', model)),
    'update sample.rows': [updated.sample.rows],
    ...(await figuresAt(library, 'update', updated)),
    'catchUp sample.rows': [caughtUp.sample.rows],
    ...(await figuresAt(library, 'catchUp', caughtUp)),
  };
}

export async function learnerFigures(
  { predict }: Library,
  trained: Trained,
  hasQuantiles: boolean,
): Promise<Figures> {
  const figures: Figures = { predict: await predict(trained, NEW_ROWS) };
  if (!hasQuantiles) return figures;
  const rows = await predict(trained, NEW_ROWS, { quantiles: QUANTILES });
  QUANTILES.forEach((level, i) => (figures[`quantile ${level}`] = rows.map((row) => row[i])));
  return figures;
}

export function rounded(figures: Figures): Figures {
  const round = (item: unknown): unknown =>
    typeof item === 'number' ? Number(item.toPrecision(DIGITS)) : item;
  return Object.fromEntries(Object.entries(figures).map(([name, items]) => [name, items.map(round)]));
}

function agrees(found: unknown, expected: unknown): boolean {
  if (typeof found !== 'number' || typeof expected !== 'number') return found === expected;
  return Math.abs(found - expected) <= TOLERANCE * Math.abs(expected);
}

/** The lists that were expected and not met, as they are now. Further lists are no departure. */
export function departures(found: Figures, expected: Figures): Figures {
  const departed = Object.entries(expected).filter(
    ([name, items]) =>
      found[name]?.length !== items.length || !items.every((item, i) => agrees(found[name][i], item)),
  );
  return rounded(Object.fromEntries(departed.map(([name]) => [name, found[name] ?? []])));
}
