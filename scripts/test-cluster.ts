/**
 * `npm run test:cluster`: runs the Spark job on two executor processes, on loopback, with one task that fails
 * once, and compares its rows with those of one pass.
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
const [ticks, out, log] = ['ticks', 'out', 'executors.log'].map((name) => join(folder, name));

// With the ask first, a split that lost its header would be misread as crossed quotes or as trades.
const [, ...quotes] = printed(['simulate', '--ticks', '120000', '--interval', '8s', '--stamps', 'iso'])
  .trimEnd()
  .split('\n');
const lines = quotes.map((line) => line.replace(/,(.*),(.*)/, ',1.1,$2,$1'));
const part = (start: number, end?: number): Buffer =>
  Buffer.from(['time,ask_size,ask,bid', ...lines.slice(start, end), ''].join('\n'));
mkdirSync(ticks);
writeFileSync(join(ticks, 'c.csv'), part(0, 80_000));
writeFileSync(join(ticks, 'b.csv.gz'), gzipSync(part(80_000, 100_000)));
writeFileSync(join(ticks, 'a.zip'), zipSync({ 'a.csv': part(100_000) }));

// The first call of all dies. Each call notes its executor: the nearest Java process above it.
const flaky = join(folder, 'flaky.sh');
writeFileSync(
  flaky,
  `executor=$PPID
until ps -o comm= -p $executor | grep -q java; do executor=$(ps -o ppid= -p $executor); done
echo $executor >> '${log}'
if mkdir '${folder}/failed' 2>/dev/null; then head -c 1000 > /dev/null; echo 'Failing on purpose.' >&2; exit 1; fi
exec '${process.execPath}' '${CLI}' "$@"`,
);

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
};
run(
  join(dirname(interpreter), 'spark-submit'),
  ['--master', 'local-cluster[2,1,1024]']
    .concat(Object.entries(settings).flatMap(([name, value]) => ['--conf', `${name}=${value}`]))
    .concat(['integrations/spark/realized.py', `file://${ticks}`, '--out', `file://${out}`])
    .concat(['--splits', String(SPLITS), '--volcast', `sh '${flaky}'`, '--', ...OPTIONS]),
  {
    SPARK_LOCAL_IP: '127.0.0.1',
    PYSPARK_PYTHON: interpreter,
    PATH: `${dirname(interpreter)}:${process.env['PATH']}`,
    SPARK_HOME: undefined,
  },
);

const expected = printed(['realized', ticks, ...OPTIONS]);
const calls = readFileSync(log, 'utf8').trim().split(/\s+/);
ok(expected.split('\n').length > 10, 'The ticks span too few days to test anything.');
deepStrictEqual(readFileSync(join(out, 'part-00000'), 'utf8'), expected);
strictEqual(
  calls.length,
  SPLITS + 4,
  'Expected a call for each split, the gzip, the zip, the merge and the retry.',
);
strictEqual(new Set(calls).size, 2, 'Expected two executor processes.');
console.log(
  `Spark gave the rows of one pass, from ${calls.length} tasks on two executors, one of them retried.`,
);
