/** Rewrites the options that a result's messages name, as flags or as the playground's fields. */
import { type Mention, reword } from '../base/mentions.js';

export { type Mention, reword };

/** The fields that hold sentences. */
const SENTENCES = ['notes', 'message', 'verdict'];
/** Large fields that hold none, and so are not searched. */
const FIGURES = ['state', 'sample', 'forecasts', 'periods', 'covariance', 'correlation'];

/** A copy in which notes, warnings and errors name their options as `word` gives them. */
export function reworded<Result>(result: Result, word: (mention: Mention) => string, key = ''): Result {
  if (typeof result === 'string') return (SENTENCES.includes(key) ? reword(result, word) : result) as Result;
  if (typeof result !== 'object' || !result || FIGURES.includes(key) || ArrayBuffer.isView(result))
    return result;
  if (Array.isArray(result)) return result.map((item) => reworded(item, word, key)) as Result;
  const entries = Object.entries(result).map(([name, value]) => [name, reworded(value, word, name)]);
  return Object.fromEntries(entries) as Result;
}
