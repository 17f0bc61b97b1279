/** The program and the command that repeat a run, written from its options. */
import type { Value, Values } from './fields.js';
import type { Attachment, Code, Prices } from './task.js';

/** Options whose flag is given once for each entry, by a singular name. */
const REPEATED: Record<string, string> = { models: 'model', levels: 'level' };

/** As JavaScript source. */
export function literal(value: Value | Values | undefined): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`;
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1).replaceAll("'", "\\'")}'`;
  if (typeof value !== 'object') return String(value);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return entries.length > 0
    ? `{ ${entries.map(([key, item]) => `${key}: ${literal(item)}`).join(', ')} }`
    : '{}';
}

/** As one word of a POSIX shell. */
function word(text: string): string {
  return /^[\w.,:=+/-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function flags(options: Values): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    const name = REPEATED[key] ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (value === undefined) return [];
    if (typeof value === 'boolean') return [value ? `--${name}` : `--no-${name}`];
    const items = key in REPEATED ? [value].flat() : [value];
    return items.flatMap((item) => [`--${name}`, word(String(item))]);
  });
}

/** Files from a folder are named by that folder. */
export function pathsOf(files: File[]): string[] {
  return [...new Set(files.map(({ name }) => name.split('/')[0]))];
}

export function commandOf(words: string[], files: File[], options: Values): string {
  const paths = pathsOf(files).map((name) => word(name.startsWith('-') ? `./${name}` : name));
  return ['volcast', ...words, ...paths, ...flags(options)].join(' ');
}

/**
 * A Node program that reads the prices and makes `call`, and the command `words` with `options` as flags. The
 * `attachments` join the options that `call` ends with.
 */
export function codeOf(
  { file, read }: Prices,
  call: string,
  words: string[],
  options: Values,
  attachments: Attachment[] = [],
): Code {
  const readOptions = Object.keys(read).length > 0 ? `, ${literal(read)}` : '';
  const imports = [call.split('(')[0], ...attachments.flatMap((each) => each.imports), 'readSeries'];
  const names = attachments.map(({ name }) => name).join(', ');
  const whole = names
    ? call.replace(/( ?)\}\)$/, (_, filled: string) => `${filled && ','} ${names} })`)
    : call.replace(/, \{\}\)$/, ')');
  const lines = [
    "import { readFile } from 'node:fs/promises';",
    `import { ${imports.join(', ')} } from 'volcast';`,
    '',
    `const series = await readSeries(await readFile(${literal(file.name)})${readOptions});`,
    ...attachments.map(({ name, expression }) => `const ${name} = ${expression};`),
    `const result = await ${whole};`,
  ];
  const paths = Object.fromEntries(attachments.map(({ name, path }) => [name, path]));
  // The command takes regressors from a saved model, and has no flag to say that changes are not wanted.
  const reading = { ...read, regressors: undefined, changes: read['changes'] || undefined };
  return {
    program: lines.join('\n'),
    command: commandOf(words, [file], { ...reading, ...options, ...paths }),
  };
}
