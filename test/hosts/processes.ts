/** Running package managers, runtimes and servers for the tests of the hosts. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import type { Environment } from '../../scripts/lib/shell.js';

export const LOOPBACK = '127.0.0.1';

/** A user's shell: none of what `npm run` and vitest add, and nothing that reports home. */
const ENVIRONMENT: Environment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|VITEST|NODE_(ENV|PATH)$)/.test(name),
    ),
  ),
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
  DENO_NO_UPDATE_CHECK: '1',
  npm_config_update_notifier: 'false',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
};

/** What a command prints. It must succeed, and end by itself. */
export function output(
  cwd: string,
  [command, ...args]: string[],
  environment: Environment = {},
): Promise<string> {
  const options = { cwd, env: { ...ENVIRONMENT, ...environment }, maxBuffer: Infinity, timeout: 1_500_000 };
  return new Promise((resolve, reject) => {
    execFile(command, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts a server for the rest of the current test, and returns its address once it answers. */
export async function startServer(cwd: string, commandFor: (port: string) => string[]): Promise<string> {
  const port = await freePort();
  const [command, ...args] = commandFor(String(port));
  const child = spawn(command, args, { cwd, env: ENVIRONMENT });
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (log += text));
  const url = `http://${LOOPBACK}:${port}/`;
  while (child.exitCode === null && child.signalCode === null) {
    if (await fetch(url, { method: 'HEAD' }).then(Boolean, () => false)) return url;
    await pause(100);
  }
  throw new Error(`${command} ended before it served:\n${log}`);
}
