/**
 * Every model on rolling five-year windows of real series, as they are and with faults put in. By default it takes a
 * few windows of the most awkward series. `VOLCAST_SWEEP=1` takes every window of every series, a year apart.
 */
import { describe, expect } from 'vitest';
import { forecastSeries, type ModelSpec, type Series, VolcastError } from '../../ts/index.js';
import { GARCH_FAMILY } from '../../ts/models/garch/family.js';
import { forecasters } from '../../ts/models/registry.js';
import { briefSpec } from '../support/brief.js';
import { testWithData } from '../support/data.js';
import { backfilled, halted, mistyped } from '../support/faults.js';
import { seeded } from '../support/random.js';
import { implausibleFigures } from './plausible.js';
import { allFiles, seriesIn, WINDOW, windowsOf, YEAR } from './series.js';

const WHOLE = !!process.env.VOLCAST_SWEEP;
const QUICK_FILES = ['daily/fx-h10.csv', 'stocks/bars/AIG.csv.gz', 'realized/panel/SSEC.csv'];
const QUICK_COLUMNS = /USD(CNY|MYR|THB|KRW|HKD|INR)|\//;
const CLASSICAL = [
  'auto',
  'historical',
  'ewma',
  'har',
  'log-har',
  'harq',
  'shar',
  'random-walk',
  'combine',
].concat(GARCH_FAMILY.map(({ name }) => name));
/** The models take turns, each on one window in so many. Those that search or train are the slowest by far. */
const TURNS = WHOLE ? { auto: 1, classical: 7, trained: 83 } : { auto: 1, classical: 5, trained: 23 };
/** These are refusals, which print no number. */
const REFUSALS = ['MISSING_COLUMN', 'TOO_FEW_ROWS', 'INVALID_DATA', 'FIT_FAILED'];

/** One seeded fault. Where the last rows are frozen, the truth is what came before them. */
function withFault(window: Series, seed: number): [name: string, faulty: Series, truth: Series] {
  const { uniform } = seeded(seed);
  const between = (least: number, most: number) => least + Math.floor(uniform() * (most - least + 1));
  const [kind, length] = [between(0, window.high || window.rv ? 4 : 2), between(20, 250)];
  if (kind === 0) {
    const start = between(100, WINDOW - length - 30);
    return [`halt of ${length} at ${start}`, halted(window, start, length), window];
  }
  if (kind === 1) {
    const faulty = halted(window, WINDOW - length, length);
    return [`last ${length} frozen`, faulty, faulty];
  }
  if (kind === 2) {
    // No model can know of a devaluation among the rows that were filled in.
    const faulty = backfilled(window, 2 * length);
    return [`first ${2 * length} filled in`, faulty, faulty];
  }
  const row = kind === 3 ? between(0, WINDOW - 1) : WINDOW - between(1, 3);
  const column = !window.high || (window.rv && uniform() < 0.5) ? 'rv' : uniform() < 0.5 ? 'low' : 'high';
  const factor = { rv: 1e4, low: 0.01, high: 10 }[column];
  return [`${column} times ${factor} at ${row}`, mistyped(window, column, row, factor), window];
}

/** What is wrong with one run, and whether it gave figures. */
async function complaints(
  model: ModelSpec,
  name: string,
  series: Series,
  truth: Series,
): Promise<string[] | undefined> {
  const hasRisk =
    forecasters().find((found) => found.name === name)!.target === 'variance' &&
    (series.prices ?? series.returns);
  try {
    const options = {
      model,
      horizon: 22,
      paths: 1000,
      threads: 1,
      ...(hasRisk && { riskHorizons: [1, 10] }),
    };
    const report = await forecastSeries(series, options);
    const warned = report.warnings.filter(({ code }) => code === 'IMPLAUSIBLE').map(({ message }) => message);
    if (name === 'auto') return [...warned, ...implausibleFigures(report, truth)];
    return warned.length > 0 ? [] : implausibleFigures(report, truth);
  } catch (error) {
    if (!(error instanceof VolcastError && REFUSALS.includes(error.code))) throw error;
    // Only a price that has hardly moved is beyond auto.
    return name === 'auto' && new Set(Array.from(series.prices ?? series.returns ?? series.rv!)).size > 2
      ? [error.message]
      : undefined;
  }
}

const files = !process.env.VOLCAST_DATA ? [] : WHOLE ? allFiles() : QUICK_FILES;
let loading: Promise<[string, Series][]> | undefined;
const everySeries = () =>
  (loading ??= Promise.all(files.map(seriesIn)).then((lists) =>
    lists.flat().filter(([name]) => WHOLE || QUICK_COLUMNS.test(name)),
  ));

describe('no figure is implausible without a warning, and none of auto is at all', () => {
  const specs = forecasters().map(
    (forecaster) => [forecaster.name, briefSpec(forecaster, [1, 5, 22])] as const,
  );
  const heavyTails = GARCH_FAMILY.slice(1, 5).map(({ name }) => [name, { model: name, dist: 't' }] as const);
  const all = [...specs, ...heavyTails];
  testWithData.for(all)('%s %j', { timeout: WHOLE ? 0 : undefined }, async ([name, spec]) => {
    const turns = TURNS[name === 'auto' ? name : CLASSICAL.includes(name) ? 'classical' : 'trained'];
    let turn = all.findIndex(([, other]) => other === spec);
    const found: string[] = [];
    let [runs, seed] = [0, 0];
    for (const [label, series] of await everySeries()) {
      for (const [end, window] of windowsOf(series, YEAR)) {
        // A model that few series suit takes every window until one does.
        if (turn++ % turns > 0 && runs > 0) continue;
        for (const [fault, rows, truth] of [
          ['as it is', window, window] as const,
          withFault(window, ++seed),
        ]) {
          const wrong = await complaints(spec as ModelSpec, name, rows, truth);
          if (wrong) runs++;
          found.push(...(wrong ?? []).map((text) => `${label} to row ${end}, ${fault}: ${text}`));
        }
      }
    }
    if (WHOLE) console.log(`${JSON.stringify(spec)}: ${runs} runs with figures, of ${2 * seed}`);
    expect(found).toEqual([]);
    expect(runs).toBeGreaterThan(0);
  });
});
