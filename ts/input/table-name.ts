/** The option `table`, which names a sheet of a workbook or one of several tables in a file. */
import { listNames, quote, suggest } from '../base/text.js';
import { keyOf } from './cells/names.js';
import { type Log, refusal } from './log.js';

/** The index of the one of `names` that `given` means: by number from 1, by name, or by a part of one name. */
export function tableNamed(names: string[], given: string, log: Log): number {
  const keys = names.map(keyOf);
  if (keyOf(given) !== '' && keys.includes(keyOf(given))) return keys.indexOf(keyOf(given));
  if (/^\d+$/.test(given) && +given >= 1 && +given <= names.length) return +given - 1;
  const partly = /\p{L}/u.test(given) ? keys.filter((key) => key.includes(keyOf(given))) : [];
  if (partly.length === 1) return keys.indexOf(partly[0]);
  const cause =
    partly.length > 1 ? `has several tables like ${quote(given)}.` : `has no table ${quote(given)}.`;
  const remedy =
    names.length > 1
      ? `Give \`table\` a number from 1 to ${names.length}, or one of: ${listNames(names)}.`
      : 'It holds only one: leave `table` out.';
  throw refusal('INVALID_OPTION', log, `${cause}${suggest(given, names)} ${remedy}`);
}
