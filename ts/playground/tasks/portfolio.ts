import { recordsCsv } from '../../report/csv.js';
import { markup } from '../../report/html/markup.js';
import { VolcastError } from '../../index.js';
import type { PanelOptions, PortfolioOptions } from '../../portfolio.js';
import { commandOf, literal, pathsOf } from '../code.js';
import { find } from '../dom.js';
import { fieldHtml, moreFields, SCREEN_FIELD, SEED_FIELD, type Values } from '../fields.js';
import type { Task } from '../task.js';

const MODELS = ['sample', 'ewma', 'shrinkage', 'ccc', 'dcc', 'har'];
const [OWN, LONG_ONLY] = ['as below', 'min-variance, long only'];
const RULES = ['min-variance', LONG_ONLY, 'risk-parity', OWN];

/** Lines of an asset and its weight. */
function parseWeights(text: string): Record<string, number> {
  const lines = text.split('\n').filter((line) => line.trim() !== '');
  const pairs = lines.map((line) => {
    const [, asset, weight] = /^\s*(.+?)[\s,;=:]+(\S+)\s*$/.exec(line) ?? [];
    if (Number.isFinite(Number(weight))) return [asset, Number(weight)];
    throw new VolcastError(
      'INVALID_OPTION',
      `The weights have "${line}". Write an asset and a number on each line, as AAPL 0.25.`,
    );
  });
  return Object.fromEntries(pairs) as Record<string, number>;
}

/** Files of many assets, and the options that they are read with. */
interface PanelFiles {
  files: File[];
  read: Values;
}

export const portfolioTask: Task<PanelFiles> = {
  id: 'portfolio',
  label: 'Portfolio',
  action: 'Forecast',
  about:
    'Forecast the risk of many assets together, and see which holdings carry it. It takes a wide or a long file, or a file for each asset.',
  fields: [
    fieldHtml({ name: 'model', label: 'Model', empty: 'auto', choices: MODELS }),
    fieldHtml({ name: 'rule', label: 'Weights', empty: 'equal', choices: RULES }),
    fieldHtml({ name: 'horizon', label: 'Periods ahead', type: 'number', empty: '10' }),
    fieldHtml({ name: 'value', label: 'Value', type: 'number', empty: 'none' }),
    markup`<label class="field wide"><span>Edit the weights, one asset to a line</span><textarea name="own" rows="4" spellcheck="false"></textarea></label>`,
    moreFields([
      { name: 'levels', label: 'Risk levels', type: 'numbers', empty: '0.01' },
      SCREEN_FIELD,
      SEED_FIELD,
    ]),
  ],
  adjust(form) {
    find('textarea', form).oninput = () => (find<HTMLSelectElement>('[name=rule]', form).value = OWN);
  },
  async run({ files, read }, { rule, ...values }, run, form) {
    const { portfolio, readPanel } = await import('../../portfolio.js');
    const editor = find<HTMLTextAreaElement>('textarea', form);
    const own = rule === OWN ? parseWeights(editor.value) : undefined;
    const options = {
      ...values,
      ...(rule === LONG_ONLY ? { weights: 'min-variance', longOnly: true } : { weights: rule }),
    };
    const given = { ...options, ...(own && { weights: own }) };
    const panel = await readPanel(files, { ...(read as PanelOptions), assets: own && Object.keys(own) });
    const result = await portfolio(panel, { ...(given as PortfolioOptions), ...run });
    if (!own)
      editor.value = result.holdings
        .map(({ asset, weight }) => `${asset} ${Number(weight.toFixed(4))}`)
        .join('\n');
    const weights =
      own &&
      Object.entries(own)
        .map((pair) => pair.join('='))
        .join(',');
    const program = [
      "import { readFile } from 'node:fs/promises';",
      "import { portfolio, readPanel } from 'volcast/portfolio';",
      '',
      `const names = ${literal(files.length > 1 ? files.map(({ name }) => name) : pathsOf(files))};`,
      'const files = await Promise.all(names.map(async (name) => ({ name, content: await readFile(name) })));',
      `const panel = await readPanel(files, ${JSON.stringify({ ...read, assets: own && Object.keys(own) })});`,
      `const result = await portfolio(panel, ${JSON.stringify(given)});`,
    ].join('\n');
    return {
      result,
      code: {
        program,
        command: commandOf(['portfolio'], files, { ...read, ...options, ...(own && { weights }) }),
      },
      files: {
        CSV: { name: 'holdings.csv', content: () => recordsCsv(result.holdings) },
        Model: { name: 'portfolio.json', content: () => `${JSON.stringify(result.model)}\n` },
      },
    };
  },
};
