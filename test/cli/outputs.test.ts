import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, scratchFolder, volcast } from '../support/cli.js';

const PRICES = volcast(['simulate', '--rows', '400']).stdout;
const TICKS = volcast(['simulate', '--ticks', '3000', '--interval', '2m']).stdout;
const EWMA = 'volcast forecast p.csv --model ewma';

/** A folder with p.csv and t.csv, and a shell in it that knows `volcast`. */
function workspace() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'p.csv'), PRICES);
  writeFileSync(join(folder, 't.csv'), TICKS);
  const run = (script: string) =>
    spawnSync('sh', ['-c', `volcast() { "$NODE" "$CLI" "$@"; }; ${script}`], {
      cwd: folder,
      encoding: 'utf8',
      env: { ...process.env, NODE: process.execPath, CLI },
    });
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  const contents = () => run('find . -type f -exec cksum {} + | sort').stdout;
  return { folder, run, read, contents };
}

describe.skipIf(process.platform === 'win32')('output flags', () => {
  const PARTIAL = 'volcast realized t.csv --partial --out a.json';
  const MANY = '--column close --column true_variance';

  test.for([
    ['the same name', '', 'volcast realized t.csv --out t.csv'],
    ['another spelling', 'mkdir d', 'volcast realized t.csv --out "$PWD/d/../t.csv"'],
    ['a symbolic link', 'ln -s t.csv l', 'volcast realized t.csv --out l'],
    ['a linked input', 'ln -s t.csv l', 'volcast realized l --report t.csv'],
    [
      'the parent of a linked folder',
      'mkdir -p d/e; mv t.csv d; ln -s d/e l',
      'volcast realized d/t.csv --out l/../t.csv',
    ],
    ['a hard link', 'ln t.csv l', 'volcast realized t.csv --out l'],
    ['an input folder', 'mkdir -p d/e; mv t.csv d/e', 'volcast realized d --out d/e/t.csv'],
    ['a link in an input folder', 'mkdir d; ln -s ../t.csv d/l.csv', 'volcast realized d --out t.csv'],
    ['standard input', '', 'volcast realized - --out t.csv <t.csv'],
    ['standard output', '', 'volcast realized t.csv --out /dev/fd/1 >>t.csv'],
    ['a partial', PARTIAL, 'volcast realized --merge a.json --out a.json'],
    ['--save', '', `${EWMA} --save p.csv`],
    ['--in-sample', '', `${EWMA} --in-sample ./p.csv`],
    ['the steps of a forecast', '', `${EWMA} --out ./p.csv`],
    ['the steps of many', '', `${EWMA} ${MANY} --out p.csv`],
    ['an events file', 'printf "date\\n2000-06-01\\n" >e.csv', `${EWMA} --events e.csv --out e.csv`],
    ['--forecasts', '', 'volcast compare p.csv --forecasts p.csv'],
    ['the report of a diagnosis', '', 'volcast diagnose - --report p.csv <p.csv'],
    ['the report of a study', '', 'volcast study nne2c p.csv --report p.csv'],
    ['a loaded model', `${EWMA} --save m.json`, 'volcast forecast p.csv --load m.json --in-sample m.json'],
    [
      'a loaded folder',
      `${EWMA} ${MANY} --save d`,
      `volcast forecast p.csv ${MANY} --load d --report d/close.json`,
    ],
    ['a folder of models', 'mv p.csv close.json', `volcast forecast close.json ${MANY} --save .`],
  ])('do not overwrite an input through %s', ([, setup, command]) => {
    const { run, contents } = workspace();
    expect(run(setup).status).toBe(0);
    const before = contents();
    const { status, stderr } = run(command);
    expect(stderr).toMatch(/^volcast: --[a-z-]+ would overwrite .* being read.*\n$/);
    expect([status, contents()]).toEqual([2, before]);
  });

  test.for([
    ['a new file', '', `${EWMA} --save x --in-sample ./x`],
    ['the steps and the sample', '', `${EWMA} --out x --in-sample x`],
    ['the steps and a saved model', 'mkdir d', `${EWMA} ${MANY} --save d --out d/close.json`],
    ['names that differ in case', '', `${EWMA} --save x --report X`],
    ['a link to a new file', 'ln -s x l', 'volcast realized t.csv --out l --report x'],
    ['two hard links', 'echo old >x; ln x y', 'volcast compare p.csv --forecasts x --report y'],
    ['a file in a folder of models', 'mkdir d', `${EWMA} ${MANY} --save d --report d/close.json`],
    ['the log of standard output', 'echo old >log', `${EWMA} --save log >>log`],
    ['an open file', 'echo old >log', `${EWMA} --save log --report /dev/fd/3 3>>log`],
  ])('do not share %s', ([, setup, command]) => {
    const { run, contents } = workspace();
    run(setup);
    const before = contents();
    const { status, stderr } = run(command);
    expect(stderr).toMatch(/^volcast: .* would both write .*\n$/);
    expect([status, contents()]).toEqual([2, before]);
  });

  test('are all checked before the input is opened', () => {
    const { run } = workspace();
    const checked = ['forecast', 'compare', 'realized', 'diagnose', 'study', 'simulate'].flatMap(
      (command) => {
        const flags =
          volcast([command, '--help']).stdout.match(/--(?!load|name)[a-z-]+(?= <(?:file|path)>)/g) ?? [];
        const input = { study: 'nne2c absent.csv', simulate: '--rows 0' }[command] ?? 'absent.csv';
        return flags.map((flag) => run(`volcast ${command} ${input} ${flag} no/x`).stderr);
      },
    );
    expect(checked.length).toBeGreaterThanOrEqual(11);
    for (const message of checked) expect(message).toMatch(/^volcast: Cannot write no\/x/);
  });

  test('may replace the loaded model, add a file to an input folder, and have the longest name', () => {
    const { run, read } = workspace();
    const long = 'x'.repeat(255);
    const { status, stderr } = run(`${EWMA} --to 2000-12-29 --save m.json &&
      volcast forecast p.csv --load m.json --save ./m.json &&
      mkdir d && mv t.csv d && volcast realized d --out d/rv.csv &&
      ln -s ${long} l && volcast simulate --rows 400 --out l`);
    expect(status, stderr).toBe(0);
    expect(JSON.parse(read('m.json')).sample.rows).toBe(400);
    expect(read('d/rv.csv')).toBe(volcast(['realized', '-'], TICKS).stdout);
    expect(read(long)).toBe(PRICES);
  });

  // Paths under /dev are reached through a link, and each leads on to a file in the scratch folder.
  test.for([
    ['/dev/stdout', '>>', 'volcast simulate --rows 400 --out'],
    ['/dev/stdout', '>>', 'volcast simulate --ticks 3000 --out'],
    ['/dev/stdout', '>>', 'volcast realized t.csv --out'],
    ['/dev/stderr', '2>>', `${EWMA} --save`],
    ['/dev/fd/1', '>>', `${EWMA} --in-sample`],
    ['/dev/fd/4', '4>>', `${EWMA} ${MANY} --out`],
    ['/dev/fd/3', '3>>', 'volcast compare p.csv --model ewma --forecasts'],
    ['/dev/fd/7', '7>>', `${EWMA} --report`],
  ])('append to the log behind %s (%s, %s)', ([device, redirect, command]) => {
    const { run, read } = workspace();
    run(`${command} plain; echo before >log; ln -s ${device} l`);
    expect(run(`{ ${command} l && echo after >&${parseInt(redirect) || 1}; } ${redirect}log`).status).toBe(0);
    const log = read('log');
    expect([log.slice(0, 7), log.includes(read('plain')), log.slice(-6)]).toEqual([
      'before\n',
      true,
      'after\n',
    ]);
  });

  test('may share standard output, each in its turn', () => {
    const { run, read } = workspace();
    const text = run(`${EWMA} --in-sample a --save b`).stdout;
    const { stdout } = run(`${EWMA} --in-sample /dev/fd/1 --save /dev/fd/1`);
    expect(stdout).toBe(read('a') + read('b') + text);
  });

  test.for([
    `${EWMA} --horizon 200`,
    'volcast realized t.csv --period 1h',
    'volcast simulate --ticks 100',
    'volcast simulate --out /dev/fd/1',
    'volcast simulate --ticks 100 --out /dev/fd/3 3>&1',
    'volcast realized --help',
  ])('a short write is an error: %s', (command) => {
    const { status, stderr } = workspace().run(`ulimit -f 1; { ${command}; } >cut`);
    expect(stderr).toMatch(/^volcast: Cannot write .*limit on file size\.\n$/m);
    expect(status).toBe(1);
  });

  test.for([
    '--rows 20000',
    '--rows 20000 --out /dev/fd/1',
    '--ticks 100000',
    '--ticks 100000 --out /dev/fd/1',
  ])('a reader that has seen enough ends simulate %s quietly', (flags) => {
    const { folder, run, read } = workspace();
    const { stderr } = run(`{ volcast simulate ${flags}; echo $? >status; } | head -n 1`);
    expect([stderr, read('status')]).toEqual(['', '0\n']);
    expect(readdirSync(folder).sort()).toEqual(['p.csv', 'status', 't.csv']);
  });

  test('refuse links that form a loop', () => {
    const { folder, run } = workspace();
    const { status, stderr } = run('ln -s a b; ln -s b a; volcast simulate --out a');
    expect([status, existsSync(join(folder, 'a'))]).toEqual([2, false]);
    expect(stderr).toMatch(/Cannot write a: .*loop/);
  });
});
