/** HTML from templates. Whatever is put into a template is escaped, unless a template made it. */
import { printable } from '../../base/text.js';

export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(textOf).join('');
  return printable(String(content)).replace(/[&<>"']/g, (mark) => ENTITIES[mark]);
}

/** Safe in text and in quoted attributes. The template's own indentation is dropped. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part.replace(/\n\s*/g, '\n') + textOf(contents[i])).join(''));
}
