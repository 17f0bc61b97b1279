import { study, STUDY_NAMES, type StudyName, type StudyOptions } from '../../index.js';
import { recordsCsv } from '../../report/csv.js';
import { codeOf, literal } from '../code.js';
import { fieldHtml, moreFields, SEED_FIELD } from '../fields.js';
import type { Prices, Task } from '../task.js';

export const studyTask: Task<Prices> = {
  id: 'study',
  label: 'Study',
  action: 'Run the study',
  about:
    "Repeat a paper's experiment on this series: once as published, and once with its look-ahead removed.",
  fields: [
    fieldHtml({ name: 'name', label: 'Paper', choices: STUDY_NAMES }),
    fieldHtml({ name: 'runs', label: 'Runs', type: 'number', empty: "the paper's" }),
    fieldHtml({ name: 'protocol', label: 'Protocol', empty: 'both', choices: ['published', 'causal'] }),
    fieldHtml({ name: 'split', label: 'First test date', empty: "the paper's" }),
    moreFields([
      { name: 'models', label: 'Only these models', empty: 'names, with spaces between', wide: true },
      SEED_FIELD,
    ]),
  ],
  async run(prices, { name, models, ...rest }, run) {
    const options = { ...rest, models: models?.toString().split(/\s+/) };
    const result = await study(name as StudyName, prices.series, { ...(options as StudyOptions), ...run });
    const rows = result.results.map(({ model, protocol, metrics, seconds }) => ({
      model,
      protocol,
      ...metrics,
      seconds,
    }));
    const call = `study(${literal(name)}, series, ${literal(options)})`;
    return {
      result,
      code: codeOf(prices, call, ['study', result.study], options),
      files: { CSV: { name: `${result.study}.csv`, content: () => recordsCsv(rows) } },
    };
  },
};
