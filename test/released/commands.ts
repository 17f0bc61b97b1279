/** The commands of a built package, their flags, and the routes of its server. */
import { commandIn, printed } from '../../scripts/lib/command.js';
import { servePlayground } from '../../scripts/lib/playground.js';
import { addName, type Names } from './names.js';

/** The other files are chunks, whose names change with their content. */
const ROUTES = ['/', '/index.html', '/main.js', '/style.css', '/icon.svg'];

/** A flag that takes a value is listed with `=`. */
function flagsOf(help: string): string[] {
  return [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <)?/gm)].flatMap(([, short, long, value]) =>
    (short ? [short, long] : [long]).map((flag) => (value ? `${flag}=` : flag)),
  );
}

export async function commandNames(root: string): Promise<Names> {
  const cli = commandIn(root);
  const help = (...words: string[]): string => printed([...words, '--help'], undefined, cli);
  const overview = help();
  const commands = [...overview.matchAll(/^ {2}([\w-]+) \[options\]/gm)].map(([, name]) => name);
  const names: Names = { commands, volcast: flagsOf(overview) };
  for (const command of commands) names[`volcast ${command}`] = flagsOf(help(command));

  const served = await servePlayground(cli);
  try {
    for (const method of ['GET', 'HEAD']) {
      for (const route of ROUTES) {
        const response = await fetch(new URL(route, served.url), { method });
        await response.arrayBuffer();
        if (response.ok) addName(names, `${method} routes`, route);
      }
    }
  } finally {
    served.stop();
  }
  return names;
}
