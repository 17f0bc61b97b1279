/**
 * Which file of a folder holds which column's model. It is `NAME.json`, or `NAME~2.json` and so on where a disk that
 * ignores case would take that name for another's.
 */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf, VolcastError } from '../../base/errors.js';
import { quote } from '../../base/text.js';
import type { ColumnReading } from '../../input/prices/read.js';
import { seriesName } from '../../series/series.js';
import { usageError } from '../flags.js';
import { foldName } from './file-identity.js';
import { pairByLastRow } from './model-pairs.js';
import { loadModel } from './saved-models.js';

/** In bytes. File systems allow 255, and this leaves room for the ending. */
const LONGEST_STEM = 244;
/** What a longer name keeps, at up to four bytes a character, and the digits of its hash. */
const [KEPT_CHARACTERS, HASH_DIGITS] = [48, 16];
const ENDING = /(?:~\d+)?\.json$/;

/** A column's name, escaped so that it cannot reach outside the folder, and shortened if it must be. */
function stemOf(column: string): string {
  const escape = (character: string): string => `%${character.codePointAt(0)?.toString(16)};`;
  const stem = column.replace(/[^\p{L}\p{N} _=^+.-]|^\./gu, escape);
  if (Buffer.byteLength(stem) <= LONGEST_STEM) return stem;
  const hash = createHash('sha256').update(stem).digest('hex').slice(0, HASH_DIGITS);
  return `${[...stem].slice(0, KEPT_CHARACTERS).join('')}#${hash}`;
}

/** A column that was chosen by its number is saved under its name, which survives a reordering. */
function nameOf(reading: ColumnReading): string {
  return 'series' in reading && /^\d+$/.test(reading.column)
    ? seriesName(reading.series.input)
    : reading.column;
}

/** A folder that cannot be listed is reported when a file of it is opened. */
function filesIn(folder: string): string[] {
  try {
    const files = readdirSync(folder).filter((file) => ENDING.test(foldName(file).toLowerCase()));
    return files.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  } catch {
    return [];
  }
}

interface NameGroup {
  columns: ColumnReading[];
  files: string[];
}

/** The columns of each name, with the files of that name. Some disks list a name in another normal form. */
function groupByName(readings: ColumnReading[], files: string[]): NameGroup[] {
  const groups = new Map<string, NameGroup>();
  for (const reading of readings) {
    const stem = stemOf(nameOf(reading)).normalize();
    if (!groups.has(stem)) groups.set(stem, { columns: [], files: [] });
    groups.get(stem)?.columns.push(reading);
  }
  for (const file of files) groups.get(file.replace(ENDING, '').normalize())?.files.push(file);
  return [...groups.values()];
}

/** The file of each column that has one. Columns that share a name are matched by each model's last row. */
async function ownFiles(folder: string, groups: NameGroup[]): Promise<Map<ColumnReading, string>> {
  const owned = new Map<ColumnReading, string>();
  for (const { columns, files } of groups) {
    if (columns.length === 1 && files.length === 1) owned.set(columns[0], files[0]);
    else {
      const models = await Promise.all(
        files.map((file) => loadModel(join(folder, file)).catch(() => undefined)),
      );
      const series = columns.map((reading) => ('series' in reading ? reading.series : undefined));
      for (const [column, model] of pairByLastRow(series, models)) owned.set(columns[column], files[model]);
    }
  }
  return owned;
}

/** For each column, the path of its saved model, or why there is none. */
export async function pathsToLoad(
  folder: string,
  readings: ColumnReading[],
): Promise<(string | VolcastError)[]> {
  const groups = groupByName(readings, filesIn(folder));
  const owned = await ownFiles(folder, groups);
  const taken = new Set([...owned.values()].map(foldName));
  const ambiguous = new Set(groups.flatMap(({ columns, files }) => (files.length > 0 ? columns : [])));
  return readings.map((reading) => {
    const [own, asGiven] = [owned.get(reading), `${stemOf(reading.column)}.json`];
    if (own) return join(folder, own);
    if (!ambiguous.has(reading) && !taken.has(foldName(asGiven))) return join(folder, asGiven);
    const cause = `Several columns go by the name ${quote(nameOf(reading))}, and no model in ${folder} ends on a row of this one.`;
    return new VolcastError('AMBIGUOUS_INPUT', `${cause} Give the rows that it was saved on too, or refit.`);
  });
}

/** For each column, a path to save to that is no other column's, in this run or an earlier one. */
export async function pathsToSave(folder: string, readings: ColumnReading[]): Promise<string[]> {
  const existing = filesIn(folder);
  const groups = groupByName(readings, existing);
  const owned = await ownFiles(folder, groups);
  const [claimed, taken] = [new Set(owned.values()), new Set(existing.map(foldName))];
  const newFile = (stem: string): string => {
    let file = `${stem}.json`;
    for (let copy = 2; taken.has(foldName(file)); copy++) file = `${stem}~${copy}.json`;
    taken.add(foldName(file));
    return file;
  };
  for (const { columns, files } of groups) {
    const outdated = files.filter((file) => !claimed.has(file));
    for (const reading of columns)
      if (!owned.has(reading)) owned.set(reading, outdated.shift() ?? newFile(stemOf(nameOf(reading))));
  }
  return readings.map((reading) => join(folder, owned.get(reading) ?? ''));
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (cause) {
    const problem = `With several columns, --save names a folder, and ${path} cannot be one`;
    throw usageError(`${problem}: ${causeOf(cause)}.`, { cause });
  }
}
