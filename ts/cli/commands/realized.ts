import type { Command } from 'commander';
import type { RealizedOptions } from '../../realized/options.js';
import { type RunFlags, runOptions, usageError, withRunFlags } from '../flags.js';
import { type ReportFlags, withReportFlag, writeReport } from '../report.js';
import { print, printResult, warn, warnNotes } from '../terminal.js';
import { writeAtomically } from '../files/write-file.js';
import { withMeasureFlags, withTickFlags } from '../ticks.js';

type Flags = RunFlags &
  ReportFlags &
  Omit<RealizedOptions, 'covariance'> & { out?: string; covariance?: string | true; task?: boolean };

async function run(
  files: string[],
  { json, out, report, covariance: matrices, task, ...flags }: Flags,
): Promise<void> {
  const covariance = matrices !== undefined;
  if (task) return (await import('../task.js')).runTask({ ...flags, covariance });
  if (matrices === true && !flags.partial && !json) throw usageError('Give --covariance a file to write.');
  const { runRealized } = await import('../../realized/run.js');
  const { covarianceCsv, realizedCsv } = await import('../../realized/rows.js');
  const { signatureText, ticksText } = await import('../../report/text/realized.js');
  if (report !== undefined && flags.partial)
    throw usageError('A partial has no rows to report on. Give --report with --merge instead.');
  // A report needs the signature. When merging, it is there only if the partials hold one.
  const measured = report !== undefined && !flags.merge ? { signature: true } : {};
  const sources = files.map((path) =>
    path === '-' ? { name: flags.name ?? 'Standard input', content: process.stdin } : { path },
  );
  const result = await runRealized(sources, { ...flags, covariance, ...measured, ...runOptions(flags) });
  if ('formatVersion' in result) {
    warnNotes(result.notes);
    if (typeof matrices === 'string')
      warn(
        `The partial holds what covariances need. Give --covariance ${matrices} with --merge to write them.`,
      );
    const line = `${JSON.stringify(result)}\n`;
    return out ? writeAtomically(out, line) : print(line);
  }

  const { input, periods } = result;
  const signature = flags.signature || flags.merge ? result.signature : undefined;
  warnNotes(input.notes);
  if (out) writeAtomically(out, realizedCsv(result));
  if (result.covariance && typeof matrices === 'string')
    writeAtomically(matrices, covarianceCsv(result.covariance));
  await writeReport(result, files, { report });
  const summary = [ticksText(result), ...(signature ? [signatureText(signature)] : [])].join('\n\n');
  if (!out && !json) warn(summary);
  const symbols = result.symbols?.map((own) => ({
    symbol: own.symbol,
    input: own.input,
    signature: signature && own.signature,
  }));
  printResult(
    { input, periods, signature, symbols, covariance: matrices === true ? result.covariance : undefined },
    json,
    () => (out ? `${summary}\n\nWrote ${out}` : realizedCsv(result)),
  );
}

export function addRealized(program: Command): void {
  const command = program
    .command('realized')
    .description(
      'turn ticks or intraday bars into realized volatility, as CSV that forecast and compare read',
    )
    .argument('<files...>', 'files or folders of ticks, or - for standard input');
  withMeasureFlags(command)
    .option('--signature', 'also show mean rv at each sampling step, to choose one')
    .option('--covariance [file]', 'also write the realized covariances of all symbols to this CSV')
    .option('--out <file>', 'write the CSV or the partial here')
    .option('--partial', 'write a summary that --merge can join with others')
    .option('--merge', 'the files are such summaries')
    .option('--task', 'do one task of a cluster job, which standard input describes');
  withTickFlags(withRunFlags(withReportFlag(command))).action(run);
}
