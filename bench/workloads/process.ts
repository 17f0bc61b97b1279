/** The command as a whole process, start-up and reading included, beside a pandas and `arch` script. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { CLI } from '../../scripts/lib/command.js';
import { python } from '../../scripts/lib/python.js';
import {
  agree,
  fastest,
  interleave,
  type Measurement,
  median,
  plainEnvironment,
  scratchPath,
} from '../harness.js';
import { SP500 } from '../samples.js';

const [PRICES, FORECASTS] = [scratchPath('prices.csv'), scratchPath('forecasts.csv')];
const SCRIPT = 'bench/peers/script.py';
const ROWS = 3000;
/** The two differ in how they start the recursion. */
const SAME_FORECAST = 0.02;

function run(program: string, args: string[], env = plainEnvironment()): string {
  return execFileSync(program, args, { env, encoding: 'utf8', stdio: 'pipe' });
}

/** Times the command and the script in turn. It yields the measurements, and returns what each printed. */
async function* timeBoth(
  workload: string,
  { command, script }: Record<'command' | 'script', string[]>,
  { rounds, target }: { rounds: number; target: number },
): AsyncGenerator<Measurement, { ours: string; theirs: string }> {
  const printed = { ours: '', theirs: '' };
  const interpreter = python();
  const theirs = (): Promise<number> =>
    fastest(1, () => (printed.theirs = run(interpreter, [SCRIPT, ...script])));
  // Ours is repeated within a round, so that the machine's drift affects both sides alike.
  const ours = (env: NodeJS.ProcessEnv) => async (): Promise<number> => {
    const once = (): string => (printed.ours = run(process.execPath, [CLI, ...command], env));
    const [times] = await interleave([() => fastest(1, once)], 1);
    return median(times);
  };
  const withCertificates = process.env['NODE_EXTRA_CA_CERTS'] ? [ours(process.env)] : [];
  const timers = [theirs, ours(plainEnvironment()), ...withCertificates];
  const [time, ...own] = (await interleave(timers, rounds)).map(median);
  for (const [i, ours] of own.entries()) {
    const label = `${workload}, whole process${i > 0 ? ', with NODE_EXTRA_CA_CERTS' : ''}`;
    yield { workload: label, ours, peer: { name: 'pandas + arch', time }, target };
  }
  return printed;
}

export default async function* wholeProcess(): AsyncGenerator<Measurement> {
  const lines = readFileSync(SP500, 'utf8').split('\n');
  writeFileSync(PRICES, lines.slice(0, ROWS + 1).join('\n'));

  const fit = { command: ['forecast', PRICES, '--model', 'gjr:dist=t', '--json'], script: [PRICES] };
  const once = yield* timeBoth('volcast forecast, GJR-t on 3,000 rows', fit, { rounds: 7, target: 10 });
  const steps = (JSON.parse(once.ours) as { forecast: { variance: number }[] }).forecast;
  agree('The forecast', steps[9].variance, Number(once.theirs), SAME_FORECAST);

  const flags = '--model garch:dist=t --horizons 1 --test 500 --refit 1 --forecasts'.split(' ');
  const refits = { command: ['compare', PRICES, ...flags, FORECASTS], script: [PRICES, '500'] };
  const daily = yield* timeBoth('500 daily GARCH-t refits', refits, { rounds: 5, target: 20 });
  const last = readFileSync(FORECASTS, 'utf8').trim().split(',').at(-2);
  agree('The last forecast', Number(last), Number(daily.theirs), SAME_FORECAST);
}
