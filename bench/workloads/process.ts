/** The everyday jobs as whole processes on two threads, beside a pandas and `arch` script or the first release. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { CLI, commandIn } from '../../scripts/lib/command.js';
import { dataPath } from '../../scripts/lib/package.js';
import { python } from '../../scripts/lib/python.js';
import { releaseFolder } from '../../scripts/lib/release.js';
import {
  agree,
  fastest,
  interleave,
  type Measurement,
  median,
  plainEnvironment,
  runNode,
  scratchPath,
} from '../harness.js';
import { SP500 } from '../samples.js';

const STOCKS = 220;
const MOST_MEGABYTES = 400;
/** The two differ in how they start the recursion. */
const SAME_FORECAST = 0.02;
const GJR = ['--model', 'gjr:dist=t'];

interface Job {
  workload: string;
  command: string[];
  /** The script's arguments. Without them, the peer is the same command of the first release. */
  script?: string[];
  rounds: number;
  target: number;
}

function written(name: string, lines: string[]): string {
  const path = scratchPath(name);
  writeFileSync(path, lines.join('\n'));
  return path;
}

const linesOf = (bytes: Buffer): string[] => bytes.toString().trim().split('\n');

/** The first stocks that have a price on the first day and the last. */
function panelFile(): string {
  const rows = linesOf(gunzipSync(readFileSync(dataPath('data/panels/us-stocks.csv.gz')))).map((line) =>
    line.split(','),
  );
  const whole = [...rows[0].keys()]
    .filter((j) => rows[1][j] && rows[rows.length - 1][j])
    .slice(0, STOCKS + 1);
  return written(
    'panel.csv',
    rows.map((row) => whole.map((j) => row[j]).join()),
  );
}

function run(program: string, args: string[]): string {
  return execFileSync(program, args, {
    env: plainEnvironment(),
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: Infinity,
  });
}

/** Times the command and its peer in turn. It yields the measurement, and returns what each printed. */
async function* timed({
  workload,
  command,
  script,
  rounds,
  target,
}: Job): AsyncGenerator<Measurement, string[]> {
  const args = [...command, '--threads', '2'];
  const [program, ...own] = script
    ? [python(), 'bench/peers/script.py', ...script]
    : [process.execPath, commandIn(releaseFolder()), ...args];
  const printed = ['', ''];
  // Ours is repeated within a round, so that the machine's drift affects both sides alike.
  const ours = async (): Promise<number> => {
    const [times] = await interleave(
      [() => fastest(1, () => (printed[0] = run(process.execPath, [CLI, ...args])))],
      1,
    );
    return median(times);
  };
  const theirs = (): Promise<number> => fastest(1, () => (printed[1] = run(program, own)));
  const [time, peerTime] = (await interleave([ours, theirs], rounds)).map(median);
  yield {
    workload,
    ours: time,
    peer: { name: script ? 'pandas + arch' : 'release 0.1', time: peerTime },
    target,
  };
  return printed;
}

type Steps = { forecast: { variance: number }[] };

export default async function* wholeProcess(): AsyncGenerator<Measurement> {
  const [header, ...days] = linesOf(readFileSync(dataPath('data/daily/sp500.csv')));
  const long = written('long.csv', [header, ...days.slice(-8000)]);
  const short = written('short.csv', linesOf(readFileSync(SP500)).slice(0, 3001));
  const [panel, forecasts] = [panelFile(), scratchPath('forecasts.csv')];

  yield* timed({
    workload: 'forecast, 8,000 rows',
    command: ['forecast', long],
    script: [long],
    rounds: 7,
    target: 8,
  });

  const one = yield* timed({
    workload: 'forecast, GJR-t, 3,000 rows',
    command: ['forecast', short, ...GJR, '--json'],
    script: [short],
    rounds: 7,
    target: 12,
  });
  agree('The forecast', (JSON.parse(one[0]) as Steps).forecast[9].variance, Number(one[1]), SAME_FORECAST);

  const all = ['forecast', panel, '--column', 'all', '--json'];
  const many = yield* timed({
    workload: `forecast, GJR-t, ${STOCKS} stocks`,
    command: [...all, ...GJR],
    script: [panel, 'all'],
    rounds: 3,
    target: 20,
  });
  const [first] = (JSON.parse(many[0]) as { series: Steps[] }).series;
  agree("The first stock's forecast", first.forecast[9].variance, Number(many[1]), SAME_FORECAST);

  yield* timed({ workload: `forecast, auto, ${STOCKS} stocks`, command: all, rounds: 3, target: 3 });
  const { megabytes } = runNode([CLI, ...all, '--threads', '2'], { env: plainEnvironment() });
  yield { workload: 'Its peak memory', ours: megabytes, unit: 'MB', limit: MOST_MEGABYTES };

  yield* timed({ workload: 'compare, 8,000 rows', command: ['compare', long], rounds: 3, target: 4 });

  const flags = '--model garch:dist=t --horizons 1 --test 500 --refit 1 --forecasts'.split(' ');
  const daily = yield* timed({
    workload: '500 daily GARCH-t refits',
    command: ['compare', short, ...flags, forecasts],
    script: [short, '500'],
    rounds: 3,
    target: 20,
  });
  const last = readFileSync(forecasts, 'utf8').trim().split(',').at(-2);
  agree('The last forecast', Number(last), Number(daily[1]), SAME_FORECAST);
}
