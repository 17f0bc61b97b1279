import { forecastSeries, type ForecastSeriesOptions } from '../../index.js';
import { stepsCsv } from '../../report/csv.js';
import { markup } from '../../report/html/markup.js';
import { codeOf, literal } from '../code.js';
import { find } from '../dom.js';
import { fieldHtml, moreFields, SCREEN_FIELD, SEED_FIELD, SIDE_FIELD } from '../fields.js';
import type { Prices, Task } from '../task.js';
import { modelFields, modelHint, withModel } from './models.js';

const COVERAGES = ['0.5', '0.8', '0.9', '0.95', '0.99'];
const RISK_METHODS = ['parametric', 'historical'];

export const forecastTask: Task<Prices> = {
  id: 'forecast',
  label: 'Forecast',
  action: 'Forecast',
  about: 'Fit a model and forecast volatility, with bands, value at risk and expected shortfall.',
  fields: [
    modelFields(['variance', 'rate'], 'default'),
    fieldHtml({ name: 'horizon', label: 'Periods ahead', type: 'number', value: '22', empty: '10' }),
    fieldHtml({ name: 'bands', label: 'Band', type: 'number', value: '0.9', choices: COVERAGES }),
    markup`<p class="caption hint"></p>`,
    moreFields([
      { name: 'levels', label: 'Risk levels', type: 'numbers', empty: '0.01' },
      { name: 'riskHorizons', label: 'Risk horizons', type: 'numbers', empty: '1' },
      { name: 'riskMethod', label: 'Risk method', empty: "the model's", choices: RISK_METHODS },
      SIDE_FIELD,
      { name: 'value', label: 'Position value', type: 'number', empty: 'none' },
      SCREEN_FIELD,
      SEED_FIELD,
    ]),
  ],
  adjust(form) {
    find('.hint', form).textContent = modelHint(form);
  },
  async run(prices, values, run) {
    const options = withModel(values);
    const result = await forecastSeries(prices.series, { ...(options as ForecastSeriesOptions), ...run });
    return {
      result,
      code: codeOf(prices, `forecastSeries(series, ${literal(options)})`, ['forecast'], options),
      files: {
        CSV: { name: 'forecast.csv', content: () => stepsCsv(result) },
        Model: { name: 'model.json', content: () => `${JSON.stringify(result.model)}\n` },
      },
    };
  },
};
