/** One message, in the words of the library and of the command. The playground's test has its own. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compare, forecastSeries, type VolcastError } from '../../ts/index.js';
import { mentionsIn } from '../../ts/base/mentions.js';
import { asFlag } from '../../ts/cli/terminal.js';
import { volcast, volcastJson } from '../support/cli.js';
import { sp500, SP500_FILE } from '../support/data.js';

test('an error names an option to the library, and a flag to the command', async () => {
  const error: VolcastError = await compare([], await sp500(), { test: 9000 }).catch((thrown) => thrown);
  expect(error.message).toMatch(/^`test` is 9,000/);
  expect(error.options[0]).toEqual({ option: 'test' });
  expect(volcast(['compare', SP500_FILE, '--test', '9000']).stderr).toMatch(/volcast: --test is 9,000/);
  expect(volcast(['forecast', SP500_FILE, '--risk-horizons', '0']).stderr).toMatch(/Option --risk-horizons /);
  expect(volcast(['forecast', SP500_FILE, '--model', 'garch:p=99']).stderr).toMatch(/Option p of garch/);
});

test('so does a note, and the name of a column stays as it is', async () => {
  const returns = Array.from({ length: 100 }, (_, row) => 0.01 * Math.sin(row * row));
  expect((await forecastSeries({ returns }, { model: 'ewma' })).fit.notes.join()).toContain('Set `units`');
  const file = ['`test`', ...returns].join('\n');
  const { input } = volcastJson(['forecast', '-', '--model', 'ewma', '--returns'], file);
  expect(input.notes.join()).toContain('Set --units');
  expect(input.column).toBe('`test`');
});

test('no message of the library names a flag, and each option that one names has a flag', () => {
  const files = execFileSync('git', ['ls-files', 'ts/*.ts'], { encoding: 'utf8' }).trim().split('\n');
  const code = files
    .filter((file) => !/^ts\/(cli|playground|engine|report)\//.test(file))
    .map((file) => readFileSync(file, 'utf8').replace(/\/\*[^]*?\*\/|\/\/ .*/g, ''))
    .join('\n');
  expect(code.match(/.*[ '`(]--[a-z].*/g)).toBeNull();
  const strings = [...code.matchAll(/'[^'\n]*`[^'\n]*'|\\`[a-zA-Z]+(?:: [^`]*)?\\`/g)];
  const named = strings.flatMap(([text]) => mentionsIn(text.replaceAll('\\`', '`')));
  const help = ['forecast', 'compare', 'realized', 'study', 'simulate', 'diagnose', 'portfolio', 'live']
    .map((name) => volcast([name, '--help']).stdout)
    .join();
  expect(named.length).toBeGreaterThan(50);
  expect(named.map(({ option }) => asFlag({ option })).filter((flag) => !help.includes(`${flag} `))).toEqual(
    [],
  );
});
