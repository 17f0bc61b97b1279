import type { Command } from 'commander';
import { type ModelDescription, models } from '../../models/api/catalogue.js';
import { findForecaster } from '../../models/registry.js';
import { printResult } from '../terminal.js';

function describe({ name, target, summary, needs, options }: ModelDescription): string {
  const settings = options.map(
    (option) => `${option.name}${'default' in option ? `=${[option.default].flat().join('+')}` : ''}`,
  );
  const width = Math.max(0, ...settings.map((setting) => setting.length));
  const lines = options.map((option, i) => `    ${settings[i].padEnd(width)}  ${option.description}`);
  return [`${name}: ${summary}`, `  Forecasts the ${target}. Needs ${needs}.`, ...lines].join('\n');
}

export function addModels(program: Command): void {
  program
    .command('models')
    .description('list every model with its options, defaults and needs')
    .argument('[names...]', 'show only these')
    .option('--json', 'print one JSON document')
    .action((names: string[], flags: { json?: boolean }) => {
      names.forEach(findForecaster);
      const chosen = models().filter(({ name }) => names.length === 0 || names.includes(name));
      printResult({ models: chosen }, flags.json, () => chosen.map(describe).join('\n\n'));
    });
}
