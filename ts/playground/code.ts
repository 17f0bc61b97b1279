/** The program and the command that repeat a run, written from its options. */
import type { Value, Values } from './fields.js';
import type { Code, Prices } from './task.js';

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

/** A Node program that reads the prices and makes `call`, and the command `words` with `options` as flags. */
export function codeOf({ file, read }: Prices, call: string, words: string[], options: Values): Code {
  const readOptions = Object.keys(read).length > 0 ? `, ${literal(read)}` : '';
  const lines = [
    "import { readFile } from 'node:fs/promises';",
    `import { ${call.split('(')[0]}, readSeries } from 'volcast';`,
    '',
    `const series = await readSeries(await readFile(${literal(file.name)})${readOptions});`,
    `const result = await ${call.replace(/, \{\}\)$/, ')')};`,
  ];
  return { program: lines.join('\n'), command: commandOf(words, [file], { ...read, ...options }) };
}
