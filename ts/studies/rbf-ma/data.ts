/** The sample and metrics of Falat and others (2016). */
import { mape, mse } from '../../evaluate/stats/losses.js';
import { changesOf, checkMoves } from '../../models/rate/prices.js';
import { columnOf } from '../../series/rows.js';
import type { Rows } from '../../series/series.js';
import { parseTime } from '../../series/time.js';
import type { Metrics, Outcome, Settings } from '../paper.js';
import { clarkWestP, type RateSetup, rateSetup } from '../shared/rate-setup.js';
import { firstTestRow, sampleOf } from '../shared/split.js';

const [PAPER_SPLIT, PAPER_END] = ['2012-05-01', '2012-10-31'].map(parseTime);
/** The paper tests on 132 of its 1,044 rows. `causal` validates on the same share of the training rows. */
const TEST_SHARE = 132 / 1044;
const LEAST_ROWS = { train: 150, test: 10 };

/** One trained network. `errors[t]` is price t + 1 less the forecast of it. */
export interface Run {
  hidden: number;
  errors: Float64Array;
  q?: number;
}

export interface Data extends RateSetup {
  /** The span of `errors` on which the size and q are chosen. The network trains on the rows before it. */
  selection: [start: number, end: number];
  /** Networks by their options, so that `rbf` and `rbf-ma` share the same ones. */
  trained: Map<string, Promise<Run[]>>;
}

export async function prepareData(rows: Rows, settings: Settings): Promise<Data> {
  const prices = columnOf(rows, 'prices', 'The rbf-ma study');
  const end = rows.time?.at(-1) ?? NaN;
  const asInPaper = end > PAPER_SPLIT && end <= PAPER_END;
  const split = settings.split ?? (asInPaper ? PAPER_SPLIT : undefined);
  const first = firstTestRow(rows, split, 1 - TEST_SHARE, LEAST_ROWS);
  const selection: Data['selection'] =
    settings.protocol === 'causal'
      ? [Math.round((1 - TEST_SHARE) * first), first - 1]
      : [first - 1, rows.length - 1];
  checkMoves(changesOf(rows).subarray(0, selection[0]));
  const note =
    'The last eighth of the rows is tested. The paper has USDCAD `from: 2008-10-31` `to: 2012-10-31`.';
  return {
    ...{ ...settings, first, selection },
    ...rateSetup(rows, prices, Array.from(prices.keys()).slice(first)),
    sample: sampleOf(rows, first),
    notes: split === undefined ? [note] : [],
    trained: new Map(),
  };
}

export function accuracy({ actual }: Data, forecast: Float64Array): { mse: number; mape: number } {
  return { mse: mse(actual, forecast), mape: mape(actual, forecast) };
}

export async function outcomeOf(
  data: Data,
  forecast: Float64Array,
  metrics: Metrics = accuracy(data, forecast),
): Promise<Outcome> {
  return { forecast, metrics: { ...metrics, ...(await clarkWestP(data, forecast)) } };
}
