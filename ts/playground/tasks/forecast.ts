import { forecastSeries, type ForecastSeriesOptions } from '../../index.js';
import { stepsCsv } from '../../report/csv.js';
import { markup } from '../../report/html/markup.js';
import { codeOf, literal } from '../code.js';
import { find } from '../dom.js';
import {
  chosenFile,
  fieldHtml,
  fileField,
  moreFields,
  SCREEN_FIELD,
  SEED_FIELD,
  SIDE_FIELD,
} from '../fields.js';
import type { Prices, Task } from '../task.js';
import { EVENTS_FIELD, EVENTS_SYMBOL_FIELD, withEvents } from './events.js';
import { modelFields, modelHint, withModel } from './models.js';
import { openSaved } from './saved-model.js';

const COVERAGES = ['0.5', '0.8', '0.9', '0.95', '0.99'];
const RISK_METHODS = ['parametric', 'historical'];
const LOADED_HINT = 'The saved model takes in the rows that it has not seen, and is not fitted again.';

export const forecastTask: Task<Prices> = {
  id: 'forecast',
  label: 'Forecast',
  action: 'Forecast',
  about: 'Fit a model and forecast volatility, with bands, value at risk and expected shortfall.',
  fields: [
    modelFields(['variance', 'rate'], 'default'),
    fieldHtml({ name: 'horizon', label: 'Periods ahead', type: 'number', value: '22', empty: '10' }),
    fieldHtml({ name: 'bands', label: 'Band', type: 'number', value: '0.9', choices: COVERAGES }),
    markup`<div class="fields files">${fileField('load', 'Saved model')}${EVENTS_FIELD}</div>`,
    markup`<p class="caption hint"></p>`,
    moreFields([
      { name: 'levels', label: 'Risk levels', type: 'numbers', empty: '0.01' },
      { name: 'riskHorizons', label: 'Risk horizons', type: 'numbers', empty: '1' },
      { name: 'riskMethod', label: 'Risk method', empty: "the model's", choices: RISK_METHODS },
      SIDE_FIELD,
      { name: 'value', label: 'Position value', type: 'number', empty: 'none' },
      EVENTS_SYMBOL_FIELD,
      SCREEN_FIELD,
      SEED_FIELD,
    ]),
  ],
  adjust(form) {
    const isLoaded = !!chosenFile(form, 'load');
    for (const name of ['model', 'settings'])
      find<HTMLInputElement>(`[name=${name}]`, form).disabled = isLoaded;
    find('.hint', form).textContent = isLoaded ? LOADED_HINT : modelHint(form);
  },
  async run(given, { eventsSymbol, ...values }, run, form) {
    const file = chosenFile(form, 'load');
    const saved = file && (await openSaved(file, given));
    const prices = saved?.prices ?? given;
    const { series, notes, attachments } = await withEvents(prices, form, eventsSymbol);
    // A saved model keeps its own year unless it is told another.
    const options = { ...withModel(values), ...(saved && { periodsPerYear: prices.read['periodsPerYear'] }) };
    const result = await forecastSeries(series, {
      ...(options as ForecastSeriesOptions),
      load: saved?.model,
      ...run,
    });
    const call = `forecastSeries(series, ${literal(options)})`;
    return {
      result,
      series,
      notes,
      code: codeOf(prices, call, ['forecast'], options, [
        ...(saved ? [saved.attachment] : []),
        ...attachments,
      ]),
      files: {
        CSV: { name: 'forecast.csv', content: () => stepsCsv(result) },
        Model: { name: 'model.json', content: () => `${JSON.stringify(result.model)}\n` },
      },
    };
  },
};
