/** The `@example` blocks of the public functions' doc comments, as programs. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as volcast from '../../ts/index.js';
import * as learn from '../../ts/learn.js';
import * as portfolio from '../../ts/portfolio.js';
import * as stats from '../../ts/stats.js';
import { read } from './pages.js';

export const EXPORTS = {
  volcast: Object.keys(volcast),
  'volcast/learn': Object.keys(learn).filter((name) => !(name in volcast)),
  'volcast/portfolio': Object.keys(portfolio).filter((name) => !(name in volcast)),
  'volcast/stats': Object.keys(stats).filter((name) => !(name in volcast)),
};

/** What an example may use without importing it. */
export const IMPORTS = Object.entries({ ...EXPORTS, 'node:fs/promises': ['readFile', 'writeFile'] })
  .map(([from, names]) => `import { ${names.join(', ')} } from '${from}';\n`)
  .join('');

const EXAMPLE = /@example\n((?: \*.*\n)+?) \*\/\nexport (?:async )?(?:function\*?|const|class) (\w+)/g;

/** These have the names of the verbs for one series. */
const PORTFOLIO_VERBS =
  "const { compare, fit, forecast, risk, update } = await import('volcast/portfolio');\n";

export const COMMENT_EXAMPLES = readdirSync('ts', { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.ts'))
  .flatMap((file) =>
    [...read(join('ts', file)).matchAll(EXAMPLE)].map(([, lines, name]) => ({
      name,
      // In a block, so that a result may take the name of an import.
      code: `{\n${file.includes('portfolio') ? PORTFOLIO_VERBS : ''}${lines.replace(/^ \* ?/gm, '')}}\n`,
    })),
  )
  .filter(({ name }) => Object.values(EXPORTS).flat().includes(name));

/** A line that states its value, as in `mse([1, 2], [1, 4]); // 2`. */
const STATED = /^(?!const |let )(.+); \/\/ (-?[\d.]+|\[[-\d., ]+\])$/gm;

/** One module that runs the examples in turn, and prints each stated value beside the true one. */
export function commentProgram(examples: typeof COMMENT_EXAMPLES): string {
  const bodies = examples.map(({ name, code }) =>
    code.replace(STATED, `console.log(JSON.stringify(['${name}', listed($1), listed($2)]));`),
  );
  return `${IMPORTS}const listed = (value) => (typeof value === 'number' ? [value] : [...value]);\n${bodies.join('')}`;
}
