import type { Command } from 'commander';
import type { CompareOptions } from '../../evaluate/compare.js';
import type { ComparedModel } from '../../evaluate/choose-candidates.js';
import { forecastsCsv, recordsCsv } from '../../report/csv.js';
import { pick, runOptions, toList, toNumber, toNumbers, usageError } from '../flags.js';
import { loadSeries, type SeriesFlags, withSeriesFlags } from '../input.js';
import { withOutsideFlags } from '../outside.js';
import type { Comparison } from '../../evaluate/comparison.js';
import type { CovarianceComparison } from '../../evaluate/portfolio/compare.js';
import { type BookFlags, loadPanel, withBookFlags } from '../panel.js';
import { writeReport } from '../report.js';
import { printResult, warn, warnNotes } from '../terminal.js';
import { reportWarnings, type WarningFlags, withWarningFlags } from '../warnings.js';
import { writeAtomically } from '../files/write-file.js';

const PASSED = [
  'target',
  'horizons',
  'test',
  'refit',
  'window',
  'against',
  'loss',
  'confidence',
  'riskHorizons',
  'side',
] as const;

interface Flags extends SeriesFlags, BookFlags, WarningFlags, Pick<CompareOptions, (typeof PASSED)[number]> {
  model?: ComparedModel[];
  level?: number[];
  regressor?: string[];
  forecasts?: string;
}

/** What a comparison of covariances has no use for. */
const OF_ONE_SERIES = [
  'against',
  'loss',
  'side',
  'regressor',
  'events',
  'implied',
  'market',
  'holidays',
  'changes',
  'rv',
] as const;

async function compareCovariances(files: string[], flags: Flags): Promise<void> {
  const stray = OF_ONE_SERIES.find((name) => flags[name] !== undefined);
  if (stray) throw usageError(`--${stray} does not go with --target covariance. Leave it out.`);
  const { compare } = await import('../../evaluate/portfolio/compare.js');
  const { covarianceText } = await import('../../report/text/portfolio.js');
  const [panel, book] = await loadPanel(files, flags);
  const passed = pick(flags, ['horizons', 'test', 'refit', 'window', 'confidence', 'riskHorizons', 'screen']);
  const comparison = await compare(flags.model as string[], panel, {
    ...passed,
    ...book,
    levels: flags.level,
    ...runOptions(flags),
  });
  await finish(comparison, () => recordsCsv(comparison.forecasts), files, flags);
  printResult({ ...comparison, forecasts: undefined }, flags.json, covarianceText);
  reportWarnings(comparison.warnings, flags);
}

async function finish(
  comparison: Comparison | CovarianceComparison,
  csv: () => string,
  files: string[],
  flags: Flags,
): Promise<void> {
  warnNotes(comparison.notes);
  for (const { message } of comparison.errors) warn(`warning: ${message}`);
  if (flags.forecasts !== undefined) writeAtomically(flags.forecasts, csv());
  await writeReport(comparison, files, flags);
}

async function run(file: string, more: string[], flags: Flags): Promise<void> {
  if ((flags.target as string) === 'covariance') return compareCovariances([file, ...more], flags);
  if (more.length > 0 || flags.positions || flags.weights || flags.asset)
    throw usageError('Several files, --positions, --weights and --asset need --target covariance.');
  const { compare } = await import('../../evaluate/compare.js');
  const { compareText } = await import('../../report/text/compare.js');
  const series = await loadSeries(file, flags, flags.regressor);
  const options = { ...pick(flags, PASSED), levels: flags.level, screen: flags.screen, ...runOptions(flags) };
  const comparison = await compare(flags.model, series, options);
  await finish(comparison, () => forecastsCsv(comparison), [file], flags);
  printResult({ ...comparison, forecasts: undefined }, flags.json, compareText);
  reportWarnings(comparison.warnings, flags);
}

export function addCompare(program: Command): void {
  const command = program
    .command('compare')
    .description('walk models forward over the last rows, and say which to trust')
    .option(
      '--model <model>',
      'NAME or NAME:key=value, all or default; repeat for each (default: a set that suits the file)',
      toList,
    )
    .option('--target <target>', 'variance, rate or covariance (default: variance)')
    .option('--horizons <list>', 'steps ahead (default: 1,5,22)', toNumbers)
    .option('--test <n>', 'the last rows, to forecast (default: a third, at most 1000)', toNumber)
    .option('--refit <n>', 'rows between fits (default: 20)', toNumber)
    .option('--window <n>', 'fit on the latest n rows (default: on all earlier rows)', toNumber)
    .option('--against <model>', 'the benchmark (default: the first model; for rates, random-walk)')
    .option('--loss <loss>', 'qlike or mse: what ranks the models (default: qlike; for rates, mse)')
    .option('--level <p>', 'level of the value at risk to test; repeat for more (default: 0.01)', toNumbers)
    .option(
      '--risk-horizons <list>',
      'periods of the risk to test, on windows that do not overlap (default: 1)',
      toNumbers,
    )
    .option('--side <side>', 'long or short: the position whose risk is tested (default: long)')
    .option('--confidence <p>', 'of the model confidence set (default: 0.9)', toNumber)
    .option(
      '--regressor <name>',
      'a further column, a file or FILE#COLUMN, for models that take regressors',
      toList,
    )
    .option('--forecasts <file>', 'write every forecast to this CSV file');
  withSeriesFlags(withBookFlags(withOutsideFlags(withWarningFlags(command))))
    .argument('[files...]', 'further files, for --target covariance')
    .action(run);
}
