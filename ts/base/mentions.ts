/**
 * How a message names an option: as `test`, or with a value as `units: percent`. That is the library's own wording,
 * and it survives JSON and saved models, where notes are plain text. The command and the playground put their own
 * names in its place.
 */

/** An option that a message names, and the value that it suggests. */
export interface Mention {
  option: string;
  value?: string;
}

/** Text in double quotes comes from the user's file, and names no option. */
const MENTION = /"[^"\n]*"|`([a-z][a-zA-Z]*)(?:: ([^`]+))?`/g;

/** The text with each option as `word` gives it. */
export function reword(text: string, word: (mention: Mention) => string): string {
  return text.replace(MENTION, (whole, option?: string, value?: string) =>
    option ? word({ option, ...(value && { value }) }) : whole,
  );
}

export function mentionsIn(text: string): Mention[] {
  const found: Mention[] = [];
  reword(text, (each) => String(found.push(each)));
  return found;
}
