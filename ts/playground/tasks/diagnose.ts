import { diagnose, type DiagnoseOptions } from '../../index.js';
import { recordsCsv } from '../../report/csv.js';
import { codeOf, literal } from '../code.js';
import { fieldHtml } from '../fields.js';
import type { Prices, Task } from '../task.js';
import { modelFields, withModel } from './models.js';

export const diagnoseTask: Task<Prices> = {
  id: 'diagnose',
  label: 'Diagnose',
  action: 'Diagnose',
  about:
    'Test for unit roots, autocorrelation, heavy tails and clustering. Choose a model to test its residuals too.',
  fields: [
    modelFields(['variance'], 'none'),
    fieldHtml({ name: 'lags', label: 'Lags', type: 'number', empty: '10' }),
    fieldHtml({ name: 'trend', label: 'Trend', empty: 'constant', choices: ['linear'] }),
  ],
  async run(prices, values, run) {
    const options = withModel(values);
    const result = await diagnose(prices.series, { ...(options as DiagnoseOptions), ...run });
    return {
      result,
      code: codeOf(prices, `diagnose(series, ${literal(options)})`, ['diagnose'], options),
      files: { CSV: { name: 'tests.csv', content: () => recordsCsv(result.tests) } },
    };
  },
};
