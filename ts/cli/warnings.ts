/** The flags of the commands that screen rows and warn. */
import type { Command } from 'commander';
import { plural } from '../base/text.js';
import type { Warning } from '../base/warnings.js';
import { BAD_INPUT, warn } from './terminal.js';

export interface WarningFlags {
  screen?: boolean;
  strict?: boolean;
  json?: boolean;
}

export function withWarningFlags(command: Command): Command {
  return command
    .option('--screen', 'leave out halts and spikes, and mend splits and bad bars (the default)')
    .option('--no-screen', 'give the model the rows as they are; what is found is still reported')
    .option('--strict', 'exit with status 2 if there is any warning');
}

/** Applies `--strict` to a printed result. With `--json` it also repeats the warnings on standard error. */
export function reportWarnings(warnings: readonly Warning[], { strict, json }: WarningFlags): void {
  if (json) for (const { code, message } of warnings) warn(`warning: ${code}: ${message}`);
  if (!strict || warnings.length === 0) return;
  const codes = [...new Set(warnings.map(({ code }) => code))].join(', ');
  warn(`volcast: --strict is set, and the result has ${plural(warnings.length, 'warning')}: ${codes}.`);
  process.exitCode = BAD_INPUT;
}
