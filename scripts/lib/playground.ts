/** Runs the built `volcast serve`, for tests and benchmarks. */
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { CLI } from './command.js';

export interface Served {
  url: string;
  stop(): void;
}

/** It takes a free port, and resolves once the command has printed its URL. */
export async function servePlayground(command = CLI): Promise<Served> {
  const child = spawn(process.execPath, [command, 'serve', '--port', '0'], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  for await (const line of createInterface(child.stdout)) {
    const url = /http:\S+/.exec(line)?.[0];
    if (url) return { url, stop: () => child.kill() };
  }
  throw new Error('volcast serve ended without printing its URL.');
}
