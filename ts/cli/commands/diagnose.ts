import type { Command } from 'commander';
import type { DiagnoseOptions } from '../../diagnose/diagnose.js';
import { pick, runOptions, toNumber } from '../flags.js';
import { loadSeries, type SeriesFlags, withSeriesFlags } from '../input.js';
import { writeReport } from '../report.js';
import { printResult, warnNotes } from '../terminal.js';

const PASSED = ['model', 'lags', 'trend', 'dimension'] as const;

type Flags = SeriesFlags & Pick<DiagnoseOptions, (typeof PASSED)[number]>;

async function run(file: string, flags: Flags): Promise<void> {
  const { diagnose } = await import('../../diagnose/diagnose.js');
  const { diagnosisText } = await import('../../report/text/diagnose.js');
  const series = await loadSeries(file, flags);
  const result = await diagnose(series, { ...pick(flags, PASSED), ...runOptions(flags) });
  warnNotes(result.notes);
  await writeReport(result, [file], flags);
  printResult(result, flags.json, diagnosisText);
}

export function addDiagnose(program: Command): void {
  const command = program
    .command('diagnose')
    .description('describe a series, and test it for unit roots, autocorrelation and volatility clustering')
    .option('--model <model>', 'also test the standardised residuals of this model')
    .option('--lags <n>', 'lags of Ljung–Box and ARCH-LM (default: 10)', toNumber)
    .option('--trend <terms>', 'constant or linear, in the unit-root tests (default: constant)')
    .option('--dimension <m>', 'run BDS at each dimension from 2 to this (default: 2)', toNumber);
  withSeriesFlags(command).action(run);
}
