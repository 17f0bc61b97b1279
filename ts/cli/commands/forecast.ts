import type { Command } from 'commander';
import { csvLine } from '../../base/csv.js';
import { isInputError, VolcastError } from '../../base/errors.js';
import { threadCount } from '../../engine/call.js';
import { DEFAULT_SEED, inParallel, type RunOptions } from '../../engine/context.js';
import type { FittedModel } from '../../models/api/fitted.js';
import {
  forecastSeries,
  type ForecastSeriesOptions,
  withRegressors,
} from '../../models/api/forecast-series.js';
import { inSample } from '../../models/api/in-sample.js';
import { DEFAULT_MODEL } from '../../models/registry.js';
import type { ColumnReading } from '../../input/prices/read.js';
import type { ColumnReport } from '../../report/reportable.js';
import { columnsNotes, columnsWarnings } from '../../report/text/column-notes.js';
import { columnsText } from '../../report/text/columns.js';
import { forecastText } from '../../report/text/forecast.js';
import type { Series } from '../../series/series.js';
import { withColumnDoubts } from '../column-doubts.js';
import { checkOutputs } from '../files/check-outputs.js';
import { pick, runOptions, toList, toNumber, toNumbers, usageError, wantsManyColumns } from '../flags.js';
import { loadColumns, loadSeries, type SeriesFlags, withSeriesFlags } from '../input.js';
import { withOutsideFlags } from '../outside.js';
import { writeReport } from '../report.js';
import { loadModel, saveModel } from '../files/saved-models.js';
import { writeSteps } from '../steps.js';
import { BAD_INPUT, printResult, warn, warnNotes } from '../terminal.js';
import { reportWarnings, type WarningFlags, withWarningFlags } from '../warnings.js';
import { writeAtomically } from '../files/write-file.js';

const PASSED = [
  'model',
  'horizon',
  'bands',
  'method',
  'paths',
  'riskHorizons',
  'riskMethod',
  'side',
  'value',
] as const;
/** Enough at once to keep every thread busy. */
const COLUMNS_PER_THREAD = 8;

interface Flags extends SeriesFlags, WarningFlags, Pick<ForecastSeriesOptions, (typeof PASSED)[number]> {
  level?: number[];
  regressor?: string[];
  meanRegressor?: string[];
  save?: string;
  load?: string;
  inSample?: string;
  out?: string;
}

function optionsOf(flags: Flags, run: RunOptions, load?: FittedModel): ForecastSeriesOptions {
  const passed = pick(flags, [...PASSED, 'regressor', 'meanRegressor', 'periodsPerYear']);
  return { ...run, ...passed, load, levels: flags.level, screen: flags.screen };
}

/** The further columns to read. It also refuses a wrong model before the file is opened. */
function regressorsOf({ model, regressor, meanRegressor }: Flags): string[] {
  const { regressors = [], meanRegressors = [] } = withRegressors(model, regressor, meanRegressor);
  return [...regressors, ...meanRegressors];
}

async function writeInSample(path: string, model: FittedModel, series: Series): Promise<void> {
  const { time, volatility, residuals, standardizedResiduals, ...parts } = await inSample(model, series);
  const byRegime = (name: 'filtered' | 'smoothed', rows = parts[name] ?? []): [string, number[]][] =>
    (rows[0] ?? []).map((_, k) => [`${name}_${k + 1}`, rows.map((chances) => chances[k])]);
  const columns: [string, (string | number)[]][] = [
    time ? ['time', time] : ['row', volatility.map((_, i) => i + 1)],
    ['volatility', volatility],
    ['residual', residuals],
    ['standardized', standardizedResiduals],
    ...byRegime('filtered'),
    ...byRegime('smoothed'),
  ];
  if (parts.slow) columns.push(['slow', parts.slow]);
  const lines = volatility.map((_, i) => csvLine(columns.map(([, values]) => values[i])));
  writeAtomically(path, csvLine(columns.map(([name]) => name)) + lines.join(''));
}

async function forecastOne(file: string, flags: Flags): Promise<void> {
  const load = flags.load === undefined ? undefined : await loadModel(flags.load);
  const series = await loadSeries(
    file,
    { ...flags, changes: flags.changes ?? load?.units === 'changes' },
    load && !flags.regressor && !flags.meanRegressor ? load.sample.regressors : regressorsOf(flags),
  );
  const { model, ...report } = await forecastSeries(series, optionsOf(flags, runOptions(flags), load));
  warnNotes(model.notes.filter((note) => !series.input.notes.includes(note)));
  if (flags.inSample) await writeInSample(flags.inSample, model, series);
  if (flags.save) saveModel(flags.save, model);
  writeSteps(flags.out, report);
  await writeReport({ ...report, model }, [file], flags, series);
  printResult(report, flags.json, forecastText);
  reportWarnings(report.warnings, flags);
}

async function forecastColumn(
  reading: ColumnReading,
  flags: Flags,
  run: RunOptions,
  paths: { load?: string | VolcastError; save?: string },
): Promise<{ report: ColumnReport; model?: FittedModel }> {
  const { column } = reading;
  try {
    if ('error' in reading) throw reading.error;
    if (paths.load instanceof VolcastError) throw paths.load;
    const load = paths.load === undefined ? undefined : await loadModel(paths.load);
    const { model, ...report } = await forecastSeries(reading.series, optionsOf(flags, run, load));
    if (paths.save) saveModel(paths.save, model);
    return { report, model: flags.report === undefined ? undefined : model };
  } catch (error) {
    // A wrong option or a full disk concerns every column, so it ends the run.
    const isColumnError = isInputError(error)
      ? !error.code.endsWith('_OPTION')
      : (error as VolcastError).code === 'FIT_FAILED';
    if (!isColumnError) throw error;
    const { code, message } = error as VolcastError;
    return { report: { input: { column }, error: { code, message } } };
  }
}

async function forecastMany(file: string, flags: Flags): Promise<void> {
  if (flags.inSample) throw usageError('--in-sample writes one series. Give one --column or --symbol.');
  const readings = await loadColumns(file, flags, regressorsOf(flags));
  const { makeFolder, pathsToLoad, pathsToSave } = await import('../files/model-folder.js');
  if (flags.save) makeFolder(flags.save);
  const loads = flags.load === undefined ? [] : await pathsToLoad(flags.load, readings);
  const saves = flags.save ? await pathsToSave(flags.save, readings) : [];
  await checkOutputs([file], flags, saves);
  const context = { ...runOptions(flags), seed: flags.seed ?? DEFAULT_SEED };
  const outcomes = await inParallel(
    [...readings.keys()],
    context,
    (at, run) => forecastColumn(readings[at], flags, run, { load: loads[at], save: saves[at] }),
    COLUMNS_PER_THREAD * threadCount(context),
  );
  const series = withColumnDoubts(outcomes.map(({ report }) => report));
  for (const report of series)
    if ('error' in report) warn(`volcast: ${report.input.column}: ${report.error.message}`);
  warnNotes(columnsNotes(series));
  const read = readings.flatMap((reading) => ('series' in reading ? reading.series : []));
  const withModels = outcomes.map(({ model }, at) => ({ ...series[at], model }));
  writeSteps(flags.out, series);
  await writeReport({ series: withModels }, [file], flags, read);
  const warnings = columnsWarnings(series);
  printResult({ series, warnings }, flags.json, (shown) => columnsText(shown.series));
  reportWarnings(warnings, flags);
  if (series.some((report) => 'error' in report)) process.exitCode = BAD_INPUT;
}

export function addForecast(program: Command): void {
  const command = program
    .command('forecast')
    .description('fit a model to a price file and forecast; repeat --column, or give all, for many series')
    .option('--model <model>', `NAME or NAME:key=value,… (default: ${DEFAULT_MODEL})`)
    .option('--horizon <n>', 'periods ahead (default: 10)', toNumber)
    .option('--bands <coverage>', 'add a band around each step, such as 0.9', toNumber)
    .option('--method <method>', 'auto, simulation or bootstrap, for steps past the first')
    .option('--paths <n>', 'simulated paths', toNumber)
    .option('--level <p>', 'tail probability of the risk figures; can be repeated (default: 0.01)', toNumbers)
    .option(
      '--risk-horizons <list>',
      'periods of the risk figures (default: 1, and with --level the horizon too)',
      toNumbers,
    )
    .option('--risk-method <method>', 'parametric, or historical for filtered historical simulation')
    .option('--side <side>', 'long or short: the position whose risk is given (default: long)')
    .option('--value <money>', "the position's worth, to give its risk in money too", toNumber)
    .option(
      '--regressor <column>',
      'a column, a file or FILE#COLUMN that enters the variance, one row late; can be repeated',
      toList,
    )
    .option('--mean-regressor <column>', 'the same for the mean', toList)
    .option('--out <file>', 'also write the steps of the forecast as CSV')
    .option('--in-sample <file>', "write the sample's conditional volatility and residuals as CSV")
    .option('--save <path>', 'save the model as JSON; with several columns, a folder')
    .option('--load <path>', 'bring a saved model up to date instead of fitting');
  withSeriesFlags(withOutsideFlags(withWarningFlags(command))).action((file: string, flags: Flags) =>
    (wantsManyColumns(flags) ? forecastMany : forecastOne)(file, flags),
  );
}
