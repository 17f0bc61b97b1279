/** Finds import cycles among sibling modules of a crate. A module and its own children may use each other. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stop } from './shell.js';

/** Each module's code by its path, such as `crate::garch::fit`. */
type Modules = Map<string, string>;

/** The paths that code names, with braces multiplied out. Comments and inline test modules are left out. */
function pathsIn(source: string): string[] {
  let code = source.replace(/\/\/.*/g, '').replace(/^mod tests \{[^]*?^\}/m, '');
  const group = /((?:\w+::)+)\{([^{}]*)\}/;
  const expand = (_: string, prefix: string, items: string): string =>
    items.replace(/[\w:*]+/g, `${prefix}$&`);
  while (group.test(code)) code = code.replace(group, expand);
  return code.match(/(?<![\w:])\w+(?:::[\w*]+)+/g) ?? [];
}

/** The module that `path` ends in when `from` names it. A parent's imports are followed, so they hide no cycle. */
function resolve(modules: Map<string, string[]>, from: string, path: string): string {
  let at = from;
  for (const [index, part] of path.split('::').entries()) {
    if (part === 'crate') at = part;
    else if (part === 'super') at = at.slice(0, at.lastIndexOf('::'));
    else if (modules.has(`${at}::${part}`)) at += `::${part}`;
    else if (part !== 'self') {
      const origin = index > 0 && part !== '*' && modules.get(at)?.find((used) => used.endsWith(`::${part}`));
      return origin && from.startsWith(`${at}::`) ? resolve(modules, at, origin) : at;
    }
  }
  return at;
}

/** One cycle, as the modules along it, if there is any. */
export function findCycle(sources: Modules): string[] | undefined {
  const modules = new Map([...sources].map(([name, code]) => [name, pathsIn(code)]));
  const edges = new Map<string, Set<string>>();
  for (const [name, paths] of modules) {
    // A glob imports whichever of its module's names the code goes on to use.
    const words = [
      ...new Set(
        sources
          .get(name)
          ?.replace(/\/\/.*|(::|\.|fn )\w+/g, '')
          .match(/\w+/g),
      ),
    ];
    const named = paths.flatMap((path) =>
      path.endsWith('*') ? words.map((word) => path.replace('*', word)) : path,
    );
    for (const path of named) {
      const [from, to] = [name, resolve(modules, name, path)].map((module) => module.split('::'));
      const fork = from.findIndex((part, depth) => part !== to[depth]);
      if (fork < 0 || fork === to.length) continue;
      const [user, used] = [from, to].map((parts) => parts.slice(0, fork + 1).join('::'));
      edges.set(user, (edges.get(user) ?? new Set<string>()).add(used));
    }
  }
  const cleared = new Set<string>();
  const visit = (module: string, trail: string[]): string[] | undefined => {
    if (trail.includes(module)) return [...trail.slice(trail.indexOf(module)), module];
    if (cleared.has(module)) return undefined;
    cleared.add(module);
    return [...(edges.get(module) ?? [])].map((next) => visit(next, [...trail, module])).find(Boolean);
  };
  return [...edges.keys()].map((module) => visit(module, [])).find(Boolean);
}

export function checkRustCycles(folder: string): void {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.rs'),
  );
  const nameOf = (file: string): string =>
    `crate::${file.replace(/[\\/]/g, '::')}`.replace(/(::mod|::lib)?\.rs$/, '');
  const cycle = findCycle(
    new Map(files.map((file) => [nameOf(file), readFileSync(join(folder, file), 'utf8')])),
  );
  if (cycle) stop(`These modules of ${folder} import each other: ${cycle.join(' → ')}`);
}
