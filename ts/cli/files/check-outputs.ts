/** Refusing, before any work, an output that cannot be written or that would destroy another file of the run. */
import { existsSync } from 'node:fs';
import { host } from '#host';
import type { Command } from 'commander';
import { STDERR, STDIN, STDOUT } from './descriptors.js';
import { destinationOf, foldName, identityOf } from './file-identity.js';
import { usageError, wantsManyColumns } from '../flags.js';
import type { SeriesFlags } from '../input.js';
import { otherFile } from './other-file.js';
import { checkWritable } from './write-file.js';

/** Every flag that names a file to write, by the name of its option. */
const OUTPUT_FLAGS = {
  out: '--out',
  covariance: '--covariance',
  forecasts: '--forecasts',
  inSample: '--in-sample',
  save: '--save',
  report: '--report',
  state: '--state',
};

type OutputOption = keyof typeof OUTPUT_FLAGS;
type FileFlags = SeriesFlags & {
  load?: string;
  positions?: string;
  history?: string;
  regressor?: string[];
  meanRegressor?: string[];
} & Partial<Record<OutputOption, string | boolean>>;

interface Output {
  flag: string;
  path: string;
}

/** The files that reading `path` opens. One that cannot be listed is reported by the reader, before any write. */
async function filesOf(path: string): Promise<(string | number)[]> {
  if (path === '-') return [STDIN];
  const disk = await host.disk?.();
  const entries = await disk?.list(path).catch(() => undefined);
  return entries?.map((entry) => entry.path) ?? [path];
}

async function checkInputsSurvive(outputs: Output[], inputs: string[]): Promise<void> {
  const existing = new Map(outputs.map((output) => [identityOf(output.path), output]));
  existing.delete(undefined);
  if (existing.size === 0) return;
  for (const input of inputs) {
    for (const file of await filesOf(input)) {
      const output = existing.get(identityOf(file));
      if (!output) continue;
      const alias = file === output.path ? '' : ` as ${file === STDIN ? 'standard input' : file}`;
      throw usageError(
        `${output.flag} would overwrite ${output.path}, which is being read${alias}. Name another file.`,
      );
    }
  }
}

/** Outputs may share a device, a pipe or a file that is open already, since there each is appended to the last. */
function checkDistinct(outputs: Output[]): void {
  const writers = new Map([
    [identityOf(STDERR), 'standard error'],
    [identityOf(STDOUT), 'standard output'],
  ]);
  const named: [Output, string][] = [];
  for (const output of outputs) {
    const place = destinationOf(output.path);
    if (typeof place === 'number') writers.set(identityOf(place), output.flag);
    else named.push([output, place]);
  }
  writers.delete(undefined);
  for (const [{ flag, path }, place] of named) {
    const identity = existsSync(place) ? identityOf(place) : foldName(place);
    const other = writers.get(identity);
    if (other) throw usageError(`${flag} and ${other} would both write ${path}. Name another file.`);
    if (identity) writers.set(identity, flag);
  }
}

/** Checks the output flags against each other and `inputs`. `models` are the files that a `--save` folder will get. */
export async function checkOutputs(inputs: string[], flags: FileFlags, models: string[] = []): Promise<void> {
  const outputs = Object.entries(OUTPUT_FLAGS).flatMap(([option, flag]) => {
    const value = flags[option as OutputOption];
    // The --forecasts of `study` is a switch.
    if (typeof value !== 'string' || value === '') return [];
    return (option === 'save' && wantsManyColumns(flags) ? models : [value]).map((path) => ({ flag, path }));
  });
  if (outputs.length === 0) return;
  for (const { path } of outputs) checkWritable(path);
  const { events, implied, market, holidays, positions, history, regressor = [], meanRegressor = [] } = flags;
  const joined = [events, implied, market, holidays, ...regressor, ...meanRegressor].map(otherFile);
  await checkInputsSurvive(outputs, [
    ...inputs,
    ...joined.flatMap((file) => file?.path ?? []),
    ...[positions, history].filter((path) => path !== undefined),
  ]);
  // Saving over the loaded model is how it is kept current.
  const others = outputs.filter(({ flag }) => flag !== OUTPUT_FLAGS.save);
  await checkInputsSurvive(others, flags.load === undefined ? [] : [flags.load]);
  checkDistinct(outputs);
}

/** The same for a command that is about to run, whose inputs are its arguments `file` or `files`. */
export function checkOutputsOf(command: Command): Promise<void> {
  const inputs = command.registeredArguments.flatMap((argument, at): string | string[] =>
    /^files?$/.test(argument.name()) ? command.processedArgs[at] : [],
  );
  return checkOutputs(inputs, command.opts());
}
