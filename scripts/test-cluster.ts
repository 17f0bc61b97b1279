/**
 * `npm run test:cluster`: runs the Spark job on two executor processes, on loopback, and compares its rows with those
 * of one pass. One job has a task that fails once, and reads text through a file system that only Hadoop can open.
 * The other reads Parquet that Spark has written.
 */
import { deepStrictEqual, ok, strictEqual } from 'node:assert';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { CLI, printed } from './lib/command.js';
import { python } from './lib/python.js';
import { findOnPath, installSystemPackages, run, stop } from './lib/shell.js';

const OPTIONS = ['--tz', 'America/New_York', '--day-end', '17:00', '--sample', '1m'];
const SPLITS = 4;

if (process.platform === 'win32') stop('The Spark test needs a POSIX shell. Run it under WSL.');
if (!process.env['JAVA_HOME'] && !findOnPath('java'))
  installSystemPackages(['default-jre-headless'], 'Install Java 17 or later.');
const interpreter = python('scripts/requirements-cluster.txt');
if (!existsSync(CLI)) run('npm', ['run', '--silent', 'build']);
const folder = mkdtempSync(join(tmpdir(), 'volcast-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const inFolder = (...names: string[]): string => join(folder, ...names);
const textOf = (...names: string[]): string => readFileSync(inFolder(...names), 'utf8');

function submit(master: string, args: string[]): void {
  const settings = {
    'spark.driver.host': '127.0.0.1',
    'spark.driver.bindAddress': '127.0.0.1',
    'spark.ui.enabled': 'false',
    'spark.log.level': 'ERROR',
    'spark.task.maxFailures': '2',
    'spark.scheduler.minRegisteredResourcesRatio': '1',
    'spark.cores.max': '2',
    'spark.local.dir': folder,
    'spark.sql.warehouse.dir': folder,
    'spark.hadoop.fs.viewfs.mounttable.default.link./mounted': `file://${folder}`,
  };
  const flags = Object.entries(settings).flatMap(([name, value]) => ['--conf', `${name}=${value}`]);
  run(join(dirname(interpreter), 'spark-submit'), ['--master', master, ...flags, ...args], {
    SPARK_LOCAL_IP: '127.0.0.1',
    PYSPARK_PYTHON: interpreter,
    PATH: `${dirname(interpreter)}:${process.env['PATH']}`,
    SPARK_HOME: undefined,
  });
}

/** The first call of all dies. Gives the executor of each call: the nearest Java process above it. */
function runJob(input: string, out: string, options: string[]): string[] {
  writeFileSync(
    inFolder('flaky.sh'),
    `executor=$PPID
until ps -o comm= -p $executor | grep -q java; do executor=$(ps -o ppid= -p $executor); done
echo $executor >> '${inFolder(`${out}.log`)}'
if mkdir '${folder}/failed' 2>/dev/null; then head -c 10 > /dev/null; echo 'Failing on purpose.' >&2; exit 1; fi
exec '${process.execPath}' '${CLI}' "$@"`,
  );
  const own = [
    '--out',
    `file://${inFolder(out)}`,
    '--splits',
    String(SPLITS),
    '--volcast',
    `sh '${inFolder('flaky.sh')}'`,
  ];
  submit('local-cluster[2,1,1024]', [
    'integrations/spark/realized.py',
    input,
    ...own,
    '--',
    ...OPTIONS,
    ...options,
  ]);
  return textOf(`${out}.log`).trim().split(/\s+/);
}

const [, ...quotes] = printed(['simulate', '--ticks', '120000', '--interval', '8s', '--stamps', 'iso'])
  .trimEnd()
  .split('\n');

function checkText(): void {
  // With the ask first, a split that lost its header would be misread as crossed quotes or as trades.
  const lines = quotes.map((line) => line.replace(/,(.*),(.*)/, ',1.1,$2,$1'));
  const part = (start: number, end?: number): string =>
    ['time,ask_size,ask,bid', ...lines.slice(start, end), ''].join('\n');
  const files = {
    'd.csv': `Quotes from 1 January\n${part(0, 80_000)}`,
    'c.csv': Buffer.from(`\ufeff${part(80_000, 90_000)}`, 'utf16le'),
    'b.csv.gz': gzipSync(part(90_000, 100_000)),
    'a.zip': zipSync({ 'a.csv': Buffer.from(part(100_000)) }),
    'a.zip.CHECKSUM': 'c0ffee  a.zip\n',
  };
  mkdirSync(inFolder('ticks'));
  for (const [name, content] of Object.entries(files)) writeFileSync(inFolder('ticks', name), content);
  const calls = runJob('viewfs:///mounted/ticks', 'text', []);
  const expected = printed(['realized', inFolder('ticks'), ...OPTIONS]);
  ok(expected.split('\n').length > 10, 'The ticks span too few days to test anything.');
  deepStrictEqual(textOf('text', 'part-00000'), expected);
  strictEqual(
    calls.length,
    SPLITS + 4,
    'Expected a call for the plan, its retry, each split, the small files and the merge.',
  );
  strictEqual(new Set(calls).size, 2, 'Expected two executor processes.');
}

function checkParquet(): void {
  const lines = quotes.map((line, at) =>
    line.replace(',', `,${['AAA', 'EUR/USD', 'ZZ'][((at * at) % 7) % 3]},`),
  );
  writeFileSync(inFolder('mixed.csv'), ['time,symbol,bid,ask', ...lines, ''].join('\n'));
  submit('local[1]', ['test/cluster/write_parquet.py', inFolder('mixed.csv'), inFolder('parquet')]);
  const measured = (input: string): string[] => [
    printed(['realized', input, ...OPTIONS, '--covariance', inFolder('pass.csv')]),
    textOf('pass.csv'),
  ];
  const expected = measured(inFolder('mixed.csv'));
  ok(expected[1].startsWith('time,AAA_AAA,AAA_EUR/USD,AAA_ZZ,'));
  for (const way of ['usual', 'lz4', 'partitions', 'v2'])
    deepStrictEqual(measured(inFolder('parquet', way)), expected, way);
  const calls = runJob(inFolder('parquet', 'usual'), 'rows', [
    '--symbol',
    'all',
    '--covariance',
    inFolder('job.csv'),
  ]);
  deepStrictEqual([textOf('rows', 'part-00000'), textOf('job.csv')], expected);
  strictEqual(
    calls.length,
    SPLITS + 2,
    'Expected a call for the plan, each split of the one file, and the merge.',
  );
}

checkText();
checkParquet();
console.log(
  'Spark gave the rows of one pass, from text and from Parquet, on two executors and with a task retried.',
);
