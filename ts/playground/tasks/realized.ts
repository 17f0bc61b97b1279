import { realized, realizedCsv, type RealizedOptions } from '../../index.js';
import { commandOf, literal, pathsOf } from '../code.js';
import { DIALECT_FIELDS, fieldHtml, moreFields, TICK_FIELDS } from '../fields.js';
import type { Task } from '../task.js';

export const realizedTask: Task<File[]> = {
  id: 'realized',
  label: 'Ticks to RV',
  action: 'Measure',
  about: 'Turn trades, quotes or intraday bars into realized volatility. Files of any size stream through.',
  fields: [
    TICK_FIELDS.map(fieldHtml),
    moreFields([
      { name: 'maxGap', label: 'Max gap', empty: '4h' },
      { name: 'maxDisorder', label: 'Max disorder', empty: '1m' },
      { name: 'spike', label: 'Spike', type: 'number', empty: '0.02' },
      { name: 'inputTz', label: 'Input time zone', empty: 'UTC' },
      ...DIALECT_FIELDS,
      { name: 'timeColumn', label: 'Time column', empty: 'detect' },
      { name: 'priceColumn', label: 'Price column', empty: 'detect' },
      { name: 'bidColumn', label: 'Bid column', empty: 'detect' },
      { name: 'askColumn', label: 'Ask column', empty: 'detect' },
      { name: 'date', label: 'Day of undated ticks', empty: '2019-02-04', wide: true },
      { name: 'hour', label: 'Hour of a .bi5', empty: '2019-02-04T00:00', wide: true },
      { name: 'priceScale', label: 'Price scale', type: 'number' },
    ]),
  ],
  async run(files, values, run) {
    const options = { ...values, signature: true };
    const result = await realized(files, { ...(options as RealizedOptions), ...run, partial: false });
    const csv = realizedCsv(result);
    const name = `${pathsOf(files)[0].replace(/(\.\w+)+$/, '')}-rv.csv`;
    const call = `const result = await realized(${literal(pathsOf(files))}, ${literal(options)});`;
    return {
      result,
      code: {
        program: `import { realized } from 'volcast';\n\n${call}`,
        command: commandOf(['realized'], files, { ...options, out: name }),
      },
      files: { CSV: { name, content: () => csv } },
      derived: new File([csv], name),
    };
  },
};
