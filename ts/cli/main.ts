/** The `volcast` command. */
import { availableParallelism } from 'node:os';
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { isInputError, messageOf } from '../base/errors.js';
import { checkOutputsOf } from './files/check-outputs.js';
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

/** In the order of the help text. A command that is named loads alone, since the others would delay its start. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  forecast: async () => (await import('./commands/forecast.js')).addForecast,
  compare: async () => (await import('./commands/compare.js')).addCompare,
  portfolio: async () => (await import('./commands/portfolio.js')).addPortfolio,
  realized: async () => (await import('./commands/realized.js')).addRealized,
  live: async () => (await import('./commands/live.js')).addLive,
  diagnose: async () => (await import('./commands/diagnose.js')).addDiagnose,
  study: async () => (await import('./commands/study.js')).addStudy,
  models: async () => (await import('./commands/models.js')).addModels,
  simulate: async () => (await import('./commands/simulate.js')).addSimulate,
  serve: async () => (await import('./commands/serve.js')).addServe,
};

async function run(): Promise<void> {
  const named = Object.hasOwn(COMMANDS, process.argv[2])
    ? [COMMANDS[process.argv[2]]]
    : Object.values(COMMANDS);
  for (const load of named) (await load())(program);
  await program.parseAsync();
}

// Node inflates on a pool of four threads, unless it is told otherwise before the pool's first use.
process.env['UV_THREADPOOL_SIZE'] ??= String(Math.max(4, availableParallelism()));
process.stdout.on('error', stopOnOutputError);
process.stderr.on('error', () => undefined);

run().catch((error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
  else {
    warn(`volcast: ${messageOf(error)}`);
    process.exitCode = isInputError(error) ? BAD_INPUT : FAILURE;
  }
});
