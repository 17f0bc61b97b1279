/** Finds or installs a given release of Node, beside the one that runs the scripts. */
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { findOnPath, probe, run, stop, TOOL_CACHE } from './shell.js';

const INSTALLERS = ['micromamba', 'mamba', 'conda'];

/** Every Node on PATH, and those that nvm keeps. */
function installedNodes(): string[] {
  const { PATH = '', PATHEXT, NVM_DIR = join(homedir(), '.nvm') } = process.env;
  const versions = join(NVM_DIR, 'versions', 'node');
  const kept = existsSync(versions) ? readdirSync(versions).map((name) => join(versions, name, 'bin')) : [];
  return [...PATH.split(delimiter), ...kept].flatMap(
    (folder) => findOnPath('node', { PATH: folder, PATHEXT }) ?? [],
  );
}

/** The path of Node `major`: the one that a variable such as NODE_24 names, one that is here, or else conda-forge's. */
export function ensureNode(major: number): string {
  const variable = `NODE_${major}`;
  const advice = `Install Node ${major} and set ${variable} to its path, or install micromamba, which can fetch it.`;
  const isWanted = (path: string): boolean => !!probe(path, ['--version'])?.startsWith(`v${major}.`);
  const named = process.env[variable];
  if (named) return isWanted(named) ? named : stop(`${named} is not Node ${major}. ${advice}`);

  const prefix = join(TOOL_CACHE, `node-${major}`);
  const cached = join(prefix, process.platform === 'win32' ? 'node.exe' : 'bin/node');
  const found = [process.execPath, cached, ...installedNodes()].find(isWanted);
  if (found) return found;

  const installer = INSTALLERS.map((name) => findOnPath(name)).find(Boolean) ?? stop(advice);
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  run(installer, ['create', '--yes', '--quiet', '--prefix', prefix, ...channel, `nodejs=${major}`]);
  return isWanted(cached) ? cached : stop(advice);
}
