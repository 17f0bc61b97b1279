import { spawnSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, scratchFolder } from '../support/cli.js';
import { SP500_FILE } from '../support/data.js';

test.for(['README.md', 'docs/cli.md', 'docs/library.md', 'docs/models.md'])(
  'the examples of %s run as written',
  (page) => {
    const cwd = scratchFolder();
    copyFileSync(SP500_FILE, join(cwd, 'prices.csv'));
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(resolve('.'), join(cwd, 'node_modules/volcast'));

    const blocks = [...readFileSync(page, 'utf8').matchAll(/^```(sh|js)\n(.*?)^```/gms)];
    expect(blocks.length).toBeGreaterThan(0);
    for (const [, language, code] of blocks) {
      const { status, stderr } =
        language === 'js'
          ? spawnSync(process.execPath, ['--input-type=module', '-e', code], { cwd })
          : spawnSync('bash', ['-ec', `volcast() { "${process.execPath}" "${CLI}" "$@"; }\n${code}`], {
              cwd,
            });
      expect(status, `${code}\n${stderr}`).toBe(0);
    }
  },
);

test('every link between pages has its target', () => {
  const manual = readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((name) => join('docs', name));
  const links = ['README.md', ...manual.filter((path) => path.endsWith('.md'))].flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, to]) =>
      join(dirname(page), to),
    ),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(links.filter((path) => !existsSync(path))).toEqual([]);
});
