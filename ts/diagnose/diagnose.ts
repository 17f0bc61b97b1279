/** Every test at once, on prices, returns and a model's residuals. */
import * as v from 'valibot';
import { VolcastError } from '../base/errors.js';
import { squared } from '../base/math.js';
import { checkOptions, type Input } from '../base/options.js';
import { count } from '../base/text.js';
import { type Context, inParallel, quiet, RUN_OPTIONS, throwIfAborted } from '../engine/context.js';
import type { FitReport } from '../models/api/fitted.js';
import { modelSpec, resolveSpec } from '../models/spec.js';
import { noiseBand } from '../series/autocorrelation.js';
import { prepare, SERIES_OPTIONS } from '../series/prepare.js';
import { withReturns } from '../series/rows.js';
import type { InputSummary, Series, Units } from '../series/series.js';
import { bdsByDimension, type BdsTest, DIMENSION } from './bds.js';
import { LAGS } from './check.js';
import { acf, ljungBox, partialsOf } from './correlation.js';
import { archLm, signBias, type SignBiasTest } from './heteroskedasticity.js';
import { jarqueBera, type Moments, moments, type QuantilePlot, quantilePlot } from './moments.js';
import { residualsOf } from './residuals.js';
import type { SeriesTest } from './result.js';
import { adf, dfgls, kpss, phillipsPerron, TREND } from './unit-root.js';

const LEAST_VALUES = 20;
/** BDS compares every pair of rows. This many take a second or two. */
const BDS_ROWS = 50_000;

const OPTIONS = {
  ...RUN_OPTIONS,
  ...SERIES_OPTIONS,
  /** Also fit this model, and test its standardised residuals. */
  model: v.optional(modelSpec),
  /** Lags of Ljung–Box and ARCH-LM; 10 by default. */
  lags: LAGS,
  /** The deterministic terms of the unit-root tests. */
  trend: TREND,
  /** BDS runs at each dimension from 2 to this. */
  dimension: DIMENSION,
};
/** The options of `diagnose`. */
export type DiagnoseOptions = Input<typeof OPTIONS>;

/** `residuals` are standardised. `rv` is examined only in a series that has no prices or returns. */
export type Subject = 'prices' | 'returns' | 'squared-returns' | 'residuals' | 'squared-residuals' | 'rv';

/** A test, and what it was run `on`. Only `bds` has `dimension` and `epsilon`, and only `sign-bias` has `terms`. */
export type DiagnosisTest = SignBiasTest & Partial<Pick<BdsTest, 'dimension' | 'epsilon'>> & { on: Subject };

export interface Correlogram {
  on: Subject;
  /** Indexed by lag, from 0. */
  acf: number[];
  pacf: number[];
  /** White noise keeps 95% of them within ± this. */
  band: number;
}

/** What `diagnose` returns. */
export interface Diagnosis {
  /** Present when the series came from `readSeries`. */
  input?: InputSummary;
  summary: Partial<Record<Subject, Moments>>;
  tests: DiagnosisTest[];
  correlograms: Correlogram[];
  quantilePlots: (QuantilePlot & { on: Subject })[];
  /** The fit of `model`. */
  fit?: FitReport;
  units: Units;
  notes: string[];
}

type Test = (values: Float64Array, context: Context) => Promise<SeriesTest | SeriesTest[]>;

interface TestedSeries {
  on: Subject;
  values: Float64Array;
  tests: Test[];
}

function checkLength({ on, values }: TestedSeries): void {
  if (values.length >= LEAST_VALUES) return;
  const cause = `diagnose needs at least ${LEAST_VALUES} ${on === 'rv' ? 'rows of rv' : on}, and there are ${values.length}.`;
  throw new VolcastError('TOO_FEW_ROWS', `${cause} Use a longer sample.`);
}

async function examine(
  subjects: TestedSeries[],
  context: Context,
): Promise<Omit<Diagnosis, 'units' | 'notes'>> {
  subjects.forEach(checkLength);
  throwIfAborted(context);
  const jobs = subjects.flatMap(({ on, values, tests }) => tests.map((run) => ({ on, values, run })));
  const tests = await inParallel(jobs, context, async ({ on, values, run }, inner) =>
    [await run(values, inner)].flat().map(({ test, ...rest }) => ({ test, on, ...rest })),
  );
  const correlograms = subjects.map(async ({ on, values }) => {
    const correlations = await acf(values);
    return { on, acf: correlations, pacf: partialsOf(correlations), band: noiseBand(values.length) };
  });
  const plain = subjects.filter(({ on }) => !on.startsWith('squared'));
  const plots = plain
    .filter(({ on }) => on !== 'prices')
    .map(async ({ on, values }) => ({ on, ...(await quantilePlot(values)) }));
  return {
    summary: Object.fromEntries(plain.map(({ on, values }) => [on, moments(values)])),
    tests: tests.flat(),
    correlograms: await Promise.all(correlograms),
    quantilePlots: await Promise.all(plots),
  };
}

/**
 * Describes a series and tests it: unit roots on prices, every test on log returns and, with `model`, on
 * that model's standardised residuals. A test that the data do not allow is marked `degenerate`.
 * Throws for fewer than 20 returns.
 *
 * @example
 * const { summary, tests } = await diagnose({ prices }, { model: 'gjr:dist=t' });
 */
export async function diagnose(series: Series, options?: DiagnoseOptions): Promise<Diagnosis> {
  const checked = checkOptions('diagnose', OPTIONS, options);
  const { model, lags, trend, dimension, units, periodsPerYear, changes, ...context } = checked;
  if (model !== undefined) resolveSpec(model);
  const { rows, notes } = prepare(series, { units, periodsPerYear, changes });
  const unitRoots: Test[] = [adf, phillipsPerron, kpss, dfgls].map(
    (test) => (values, run) => test(values, { ...run, trend }),
  );
  const portmanteau = (parameters: number): Test => {
    return (values) => ljungBox(values, { lags, parameters });
  };
  const basic = (parameters: number): Test[] => [...unitRoots, portmanteau(parameters), jarqueBera];
  const nonlinear: Test[] = [
    (values, run) => archLm(values, { ...run, lags }),
    (values, run) => bdsByDimension(values.subarray(-BDS_ROWS), { ...run, dimension }),
  ];

  const subjects: TestedSeries[] = [];
  const add = (on: Subject, values: Float64Array, tests: Test[]): number =>
    subjects.push({ on, values, tests });
  const { returns } = withReturns(rows);
  const levels = rows.prices ?? rows.levels;
  if (levels) add('prices', levels, unitRoots);
  if (returns) {
    add('returns', returns, [...basic(0), ...nonlinear, () => signBias(returns)]);
    add('squared-returns', squared(returns), [portmanteau(0)]);
    if (returns.length > BDS_ROWS)
      notes.push(`BDS used the last ${count(BDS_ROWS)} rows, since it compares every pair.`);
  } else if (rows.rv) {
    add('rv', rows.rv.filter(Number.isFinite), basic(0));
  }

  const stated = {
    ...series,
    changes: rows.units === 'changes',
    units: units ?? series.units,
    periodsPerYear: rows.periodsPerYear,
  };
  const fitted = model === undefined ? undefined : await residualsOf(model, stated, rows, quiet(context));
  if (fitted) {
    const { residuals, variance, parameters } = fitted;
    const values = Float64Array.from(residuals, (residual, t) => residual / Math.sqrt(variance[t]));
    add('residuals', values, [
      ...basic(parameters.mean),
      ...nonlinear,
      () => signBias(residuals, { variance }),
    ]);
    add('squared-residuals', squared(values), [portmanteau(parameters.variance)]);
  }
  return {
    ...(series.input && { input: series.input }),
    ...(await examine(subjects, context)),
    ...(fitted && { fit: fitted.fit }),
    units: rows.units,
    notes: [...new Set([...notes, ...(fitted?.notes ?? [])])],
  };
}
