/** A flag's value that may name a column, a file, or `FILE#COLUMN`. */
import { existsSync } from 'node:fs';

export interface OtherFile {
  path: string;
  column?: string;
}

/** The file that a flag's value names, if it names one. What only looks like a path gets the error of a missing file. */
export function otherFile(value: string | undefined): OtherFile | undefined {
  if (value === undefined) return undefined;
  const [, path = value, column] = existsSync(value) ? [] : (/^(.+)#(.+)$/.exec(value) ?? []);
  const isPath = existsSync(path) || /\.(?:csv|tsv|txt|gz|zip|zst|json|xlsx?|parquet)$/i.test(path);
  return isPath ? { path, column } : undefined;
}
