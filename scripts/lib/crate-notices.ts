/** The licences of the crates that are compiled into the WebAssembly modules. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Environment } from './shell.js';

interface Crate {
  name: string;
  version: string;
  license: string;
  manifest_path: string;
  source: string | null;
}

function noticeOf({ name, license, manifest_path: manifest }: Crate): string {
  const folder = dirname(manifest);
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((file) => /^(?:licen[cs]e|copying)/i.test(file) && statSync(join(folder, file)).isFile())
    .sort();
  // "A OR B" leaves us the choice, and MIT's text is the shortest. "A AND B" needs them all.
  const mit = license.includes(' AND ') ? [] : files.filter((file) => /mit/i.test(file));
  const texts = (mit.length > 0 ? mit : files).map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return `${[`${name} (${license})`, ...texts].join('\n\n').replaceAll('\r', '')}\n`;
}

export function crateNotices(packages: string[], target: string, environment: Environment): string {
  const cargo = (...args: string[]): string =>
    execFileSync('cargo', [...args, '--locked'], {
      env: { ...process.env, ...environment },
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    });
  const chosen = packages.flatMap((name) => ['--package', name]);
  const tree = cargo(
    'tree',
    ...chosen,
    '--target',
    target,
    '--edges',
    'normal,no-proc-macro',
    '--prefix',
    'none',
  );
  const linked = new Set(tree.split('\n').map((line) => line.split(' ', 2).join(' ')));
  const crates: Crate[] = JSON.parse(
    cargo('metadata', '--format-version', '1', '--filter-platform', target),
  ).packages;
  return crates
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map(noticeOf)
    .join('\n\n');
}
