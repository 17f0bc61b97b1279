#!/usr/bin/env node
/** The `volcast` command. */
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { isInputError, messageOf } from '../base/errors.js';
import { checkOutputsOf } from './files/check-outputs.js';
import { addCompare } from './commands/compare.js';
import { addDiagnose } from './commands/diagnose.js';
import { addForecast } from './commands/forecast.js';
import { addModels } from './commands/models.js';
import { addRealized } from './commands/realized.js';
import { addServe } from './commands/serve.js';
import { addSimulate } from './commands/simulate.js';
import { addStudy } from './commands/study.js';
import { BAD_INPUT, FAILURE, print, stopOnOutputError, warn } from './terminal.js';

const program = new Command('volcast')
  .description('Volatility and exchange-rate forecasts from prices or ticks.')
  .version(version)
  .showSuggestionAfterError()
  .configureOutput({
    writeOut: print,
    outputError: (text) => warn(`volcast: ${text.replace(/^error: /, '').trim()} See --help for usage.`),
  })
  .hook('preAction', (_, command) => checkOutputsOf(command))
  .exitOverride();

// In the order of the help text.
addForecast(program);
addCompare(program);
addRealized(program);
addDiagnose(program);
addStudy(program);
addModels(program);
addSimulate(program);
addServe(program);

process.stdout.on('error', stopOnOutputError);
process.stderr.on('error', () => undefined);

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else {
    warn(`volcast: ${messageOf(error)}`);
    process.exitCode = isInputError(error) ? BAD_INPUT : FAILURE;
  }
});
