import type { Command } from 'commander';
import { toNumber } from '../flags.js';
import { print } from '../terminal.js';

const DEFAULT_PORT = 8252;

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('serve the playground to a browser on this machine')
    .option('--port <n>', 'the port; 0 takes any that is free', toNumber, DEFAULT_PORT)
    .action(async ({ port }: { port: number }) => {
      const { servePlayground } = await import('../server.js');
      print(`The playground is at ${await servePlayground(port)}\nPress Ctrl+C to stop.`);
    });
}
