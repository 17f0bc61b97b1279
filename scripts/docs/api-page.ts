/** The API reference as Markdown, from the doc comments. */
import { format, resolveConfig } from 'prettier';
import { type Export, exportsOf } from './exports.js';

export const API_PAGE = 'docs/api.md';

const ENTRIES = {
  volcast: 'ts/index.ts',
  'volcast/portfolio': 'ts/portfolio.ts',
  'volcast/stats': 'ts/stats.ts',
  'volcast/learn': 'ts/learn.ts',
};

const INTRODUCTION = `# API reference

\`npm run docs\` generates this page from the doc comments. Each linked source adds the types, an example and what is thrown.`;

/** A sentence that starts with "Throws", which the page leaves to the source. */
const THROWS = / Throws .*?\.(?= |$)/g;

/** The first paragraph of a comment, on one line. */
function summaryOf({ name, comment }: Export): string {
  if (!comment) throw new Error(`${name} is exported with no doc comment.`);
  const [first] = comment.split(/\r?\n\r?\n/);
  return first.replace(/\s+/g, ' ').replace(THROWS, '');
}

function section(entry: string, own: Export[], shared: Export[]): string {
  const items = own.map((item) => `- [\`${item.signature}\`](../${item.source})\\\n  ${summaryOf(item)}`);
  const also = shared.length > 0 ? `Also ${shared.map(({ name }) => `\`${name}\``).join(' and ')}.` : '';
  return [`## \`${entry}\``, items.join('\n'), also].join('\n\n');
}

/** What several entries export is described under the first. */
export async function apiPage(): Promise<string> {
  const exported = exportsOf(Object.values(ENTRIES));
  const sections = Object.keys(ENTRIES).map((entry, i) => {
    const earlier = exported.slice(0, i).flat();
    const shared = exported[i].filter(({ name, source }) =>
      earlier.some((other) => other.name === name && other.source === source),
    );
    const own = exported[i].filter((item) => !shared.includes(item));
    return section(entry, own, shared);
  });
  const style = await resolveConfig(API_PAGE);
  return format([INTRODUCTION, ...sections].join('\n\n'), { ...style, filepath: API_PAGE });
}
