import { expect } from 'vitest';
import { fit } from '../../ts/index.js';
import { readData, testWithData } from '../support/data.js';
import { expectClose } from '../support/expect.js';

/** To `digits` significant digits: a log relative error of at least that. */
function expectDigits(found: Record<string, number> | undefined, printed: number[], digits: number) {
  expect(Object.keys(found!)).toHaveLength(printed.length);
  Object.entries(found!).forEach(([name, value], i) => expectClose(value, printed[i], 10 ** -digits, name));
}

testWithData('GARCH(1,1) matches Fiorentini, Calzolari and Panattoni (1996)', async () => {
  const series = await readData('data/returns/dem2gbp.csv');
  const model = await fit('garch', series);
  expect(model.status).toBe('converged');
  expect(Object.keys(model.parameters)).toEqual(['mu', 'omega', 'alpha1', 'beta1']);
  expect(model.logLikelihood).toBeCloseTo(-1106.60788, 5);
  expectDigits(model.parameters, [-0.00619041, 0.0107613, 0.153134, 0.805974], 5);
  expectDigits(model.standardErrors, [0.00846212, 0.00285271, 0.0265228, 0.0335527], 4);
  expectDigits(model.standardErrorsBy?.outerProduct, [0.00843359, 0.00132298, 0.0139737, 0.0165604], 4);
  const robust = await fit('garch:errors=robust', series);
  expectDigits(robust.standardErrors, [0.00918935, 0.00649319, 0.0535317, 0.0724614], 4);
  expect(model.aic).toBeCloseTo(2 * 1106.60788 + 8, 4);
  expect(model.bic).toBeCloseTo(2 * 1106.60788 + 4 * Math.log(1974), 4);
});

testWithData("APARCH(1,1) matches Laurent's benchmark", async () => {
  const model = await fit('aparch', await readData('data/returns/nikkei-returns.csv'));
  expectDigits(model.parameters, [0.04016, 0.04028, 0.15189, 0.46892, 0.84713, 1.33403], 4);
  expect(model.logLikelihood).toBeCloseTo(-6549.4575, 3);
});
