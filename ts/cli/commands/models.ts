import type { Command } from 'commander';
import { type ModelDescription, models } from '../../models/api/catalogue.js';
import { modelGroups } from '../../models/api/groups.js';
import { findForecaster } from '../../models/registry.js';
import { printResult } from '../terminal.js';

const WIDTH = 100;

function settingsOf({ options }: ModelDescription): string[] {
  return options.map(
    (option) => `${option.name}${'default' in option ? `=${[option.default].flat().join('+')}` : ''}`,
  );
}

function describe(model: ModelDescription): string {
  const { name, target, summary, needs, options } = model;
  const settings = settingsOf(model);
  const width = Math.max(0, ...settings.map((setting) => setting.length));
  const lines = options.map((option, i) => `    ${settings[i].padEnd(width)}  ${option.description}`);
  return [`${name}: ${summary}`, `  Forecasts the ${target}. Needs ${needs}.`, ...lines].join('\n');
}

function wrapped(text: string, indent: number): string {
  const lines = text.match(new RegExp(`\\S.{0,${WIDTH - indent - 1}}(?= |$)`, 'g')) ?? [];
  return lines.map((line) => ' '.repeat(indent) + line).join('\n');
}

/** Every model in its group. Options that an earlier model has listed are not listed again. */
function overview(all: ModelDescription[]): string {
  const firstWith = new Map<string, string>();
  const brief = (model: ModelDescription): string => {
    const settings = settingsOf(model).join(', ') || 'none';
    const like = model.options.length > 1 ? firstWith.get(settings) : undefined;
    firstWith.set(settings, like ?? model.name);
    const facts = `Needs ${model.needs}. Options: ${like ? `those of ${like}` : settings}.`;
    return `  ${model.name}: ${model.summary}\n${wrapped(facts, 6)}`;
  };
  const groups = modelGroups().map(({ title, advice, models: names }) => {
    const members = names.flatMap((name) => all.filter((model) => model.name === name));
    return [title.toUpperCase(), wrapped(advice, 0), ...members.map(brief)].join('\n');
  });
  return [...groups, 'volcast models NAME says what each option means.'].join('\n\n');
}

export function addModels(program: Command): void {
  program
    .command('models')
    .description('list the models by what they are for, with their options, defaults and needs')
    .argument('[names...]', 'show only these, in full')
    .option('--json', 'print one JSON document')
    .action((names: string[], flags: { json?: boolean }) => {
      names.forEach(findForecaster);
      const chosen = models().filter(({ name }) => names.length === 0 || names.includes(name));
      printResult({ models: chosen, groups: modelGroups() }, flags.json, () =>
        names.length > 0 ? chosen.map(describe).join('\n\n') : overview(chosen),
      );
    });
}
