/** `--report FILE.html`, for every command that has it. */
import { basename } from 'node:path';
import type { Command } from 'commander';
import { plural } from '../base/text.js';
import { renderReport } from '../report/render.js';
import type { Reportable, ReportOptions } from '../report/reportable.js';
import { reworded } from '../report/reword.js';
import { asFlag } from './terminal.js';
import type { RunFlags } from './flags.js';
import { writeAtomically } from './files/write-file.js';

export interface ReportFlags {
  report?: string;
}

export function withReportFlag(command: Command): Command {
  return command.option('--report <file>', 'also write the result, with charts, as one HTML file');
}

/** A report is passed around, so it names its files without their folders. */
export async function writeReport(
  result: Reportable,
  files: string[],
  { report, seed, threads }: ReportFlags & RunFlags,
  series?: ReportOptions['series'],
): Promise<void> {
  if (report === undefined) return;
  const source =
    files.length > 1 ? plural(files.length, 'file') : files[0] === '-' ? undefined : basename(files[0]);
  writeAtomically(report, await renderReport(reworded(result, asFlag), { series, source, seed, threads }));
}
