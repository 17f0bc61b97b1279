import type { Command } from 'commander';
import { findPaper, STUDY_NAMES, type StudyName } from '../../studies/registry.js';
import type { StudyOptions } from '../../studies/study.js';
import { pick, runOptions, toList, toNumber } from '../flags.js';
import { loadSeries, type SeriesFlags, withSeriesFlags } from '../input.js';
import { writeReport } from '../report.js';
import { printResult, warnNotes } from '../terminal.js';

const PASSED = ['model', 'runs', 'split', 'protocol', 'forecasts'] as const;

type Flags = SeriesFlags & Pick<StudyOptions, (typeof PASSED)[number]>;

async function run(name: StudyName, file: string, flags: Flags): Promise<void> {
  // A wrong name is refused before a file, or standard input, is read.
  await findPaper(name);
  const { study } = await import('../../studies/study.js');
  const { studyText } = await import('../../report/text/study.js');
  const series = await loadSeries(file, flags);
  const result = await study(name, series, { ...pick(flags, PASSED), ...runOptions(flags) });
  warnNotes(result.notes.filter((note) => !series.input.notes.includes(note)));
  await writeReport(result, [file], flags);
  printResult(result, flags.json, studyText);
}

export function addStudy(program: Command): void {
  const command = program
    .command('study')
    .description("repeat a paper's experiment, as published and without its look-ahead")
    .argument('<name>', STUDY_NAMES.join(', '))
    .option('--model <model>', "run only this of the paper's models, with the baselines; repeatable", toList)
    .option('--runs <n>', "runs of each random search (default: the paper's)", toNumber)
    .option('--split <date>', "the first test date (default: the paper's split)")
    .option('--protocol <protocol>', 'published or causal (default: both)')
    .option('--forecasts', 'put the test targets and forecasts in the JSON');
  withSeriesFlags(command).action(run);
}
