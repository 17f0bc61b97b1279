/** The fast ways through a wide file give what the plain ones do. */
import { expect, test } from 'vitest';
import { readColumns, readSeries } from '../../ts/index.js';
import { numberScanner } from '../../ts/input/formats/plain-numbers.js';
import { NOT_PLAIN } from '../../ts/input/grid.js';
import { seeded } from '../support/random.js';
import { lines, makeBars } from './samples.js';

test('a line of plain numbers gives the bits of `Number`', () => {
  const { uniform, normal } = seeded(1);
  const cells = Array.from({ length: 20_000 }, () =>
    (normal() * 10 ** (12 * uniform() - 4)).toFixed(18 * uniform()),
  );
  const [line, found] = [[...cells, '', '1e3', '-', '1.2.3'].join(), new Float64Array(cells.length + 4)];
  expect(numberScanner(',')(line, found)).toBe(true);
  expect(Array.from(found)).toEqual([...cells.map(Number), NaN, NOT_PLAIN, NOT_PLAIN, NOT_PLAIN]);
});

test.each([false, true])(
  'all columns at once are each as it is alone (newest first: %s)',
  async (isReversed) => {
    const columns = Array.from({ length: 60 }, (_, seed) =>
      makeBars(300, { seed: seed + 1 }).map(({ close }) => `${close}`),
    );
    columns[3].fill('', 0, 100);
    [columns[7][50], columns[11][60], columns[13][70], columns[17][80], columns[19][299]] = [
      '0',
      'NA',
      '-5',
      'x',
      '-999',
    ];
    columns[23] = columns[23].map((close, row) => (row < 150 ? close : (+close / 2).toFixed(2)));
    columns[29] = columns[29].map((close) => `$${close}`);
    const names = columns.map((_, at) => `S${at}`);
    const [header, ...rows] = lines(
      `date,${names}`,
      ({ iso }, row) => `${iso},${columns.map((all) => all[row])}`,
      makeBars(300),
    )
      .trim()
      .split('\n');
    const text = `${[header, ...(isReversed ? rows.reverse() : rows)].join('\n')}\n`;
    const alone = names.map((column) =>
      readSeries(text, { column }).then(
        (series) => ({ column, series }),
        (error) => ({ column, error }),
      ),
    );
    expect(await readColumns(text, 'all')).toEqual(await Promise.all(alone));
  },
);
