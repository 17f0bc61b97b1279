/** A result in the words of the command or the playground. */
import { type Mention, reword } from '../base/mentions.js';

export { type Mention, reword };

/** The fields that hold sentences, and those that are too large to search and hold none. */
const SENTENCES = ['notes', 'message', 'verdict'];
const FIGURES = ['state', 'sample', 'forecasts', 'periods'];

/** A copy in which notes, warnings and errors name their options as `word` gives them. */
export function reworded<Result>(result: Result, word: (mention: Mention) => string, key = ''): Result {
  if (typeof result === 'string') return (SENTENCES.includes(key) ? reword(result, word) : result) as Result;
  if (typeof result !== 'object' || !result || FIGURES.includes(key) || ArrayBuffer.isView(result))
    return result;
  if (Array.isArray(result)) return result.map((item) => reworded(item, word, key)) as Result;
  const entries = Object.entries(result).map(([name, value]) => [name, reworded(value, word, name)]);
  return Object.fromEntries(entries) as Result;
}
