import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applySteps, fitSteps, invertSteps, type StepSpec } from '../../ts/stats.js';

const run = (spec: StepSpec, training: (number | null)[], values = training) =>
  Array.from(applySteps(fitSteps([spec], training), values).values);

test('gaps take the last value, or the mean of their neighbours', () => {
  const values = [1, null, 3, NaN, NaN, 7, null];
  expect(run('fill-gaps', values)).toEqual([1, 1, 3, 3, 3, 7, 7]);
  expect(run({ step: 'fill-gaps', method: 'neighbours' }, values)).toEqual([1, 2, 3, 5, 5, 7, 7]);
  expect(run('fill-gaps', [1, 2], [null, 5])).toEqual([2, 5]);
});

test('outliers lie more than three interquartile ranges outside the training quartiles', () => {
  // Quartiles 2 and 4, so the fences are −4 and 10.
  const training = [1, 2, 3, 4, 5];
  expect(run('outliers', training, [-5, -4, 10, 11])).toEqual([-4, 10]);
  expect(run({ step: 'outliers', action: 'clip' }, training, [-5, 0, 11])).toEqual([-4, 0, 10]);
});

test('a peg with no interquartile range keeps its moves', () => {
  expect(run('outliers', [8, 8, 8, 8, 8, 7])).toEqual([8, 8, 8, 8, 8, 7]);
});

test('the three scalings come from the training values alone', () => {
  expect(run({ step: 'scale', method: 'min-max' }, [2, 6], [2, 4, 10])).toEqual([0, 0.5, 2]);
  expect(run({ step: 'scale', method: 'z-score' }, [2, 6], [2, 4, 10])).toEqual([-1, 0, 3]);
  expect(run({ step: 'scale', method: 'max-abs' }, [-8, 2], [2, 16])).toEqual([0.25, 2]);
  expect(run('scale', [3, 3], [3, 4])).toEqual([0, 1]);
});

test('a forecast appended in prepared units comes back as a price', () => {
  const steps = fitSteps(['difference', { step: 'scale', method: 'min-max' }], [10, 8, 10]);
  const prepared = applySteps(steps, [20, 21]);
  expect(Array.from(invertSteps(steps, { ...prepared, values: [...prepared.values, 1] }))).toEqual([
    20, 21, 23,
  ]);
});

test('any chain of steps can be undone, after a trip through JSON', () => {
  const later = fc.constantFrom<StepSpec>(
    'difference',
    'scale',
    { step: 'outliers', factor: 0.2 },
    { step: 'outliers', factor: 0.2, action: 'clip' },
    { step: 'scale', method: 'min-max' },
    { step: 'scale', method: 'max-abs' },
  );
  const series = fc.array(fc.option(fc.integer({ min: -1000, max: 1000 })), { minLength: 20 });
  fc.assert(
    fc.property(fc.array(later, { maxLength: 4 }), series, (specs, rest) => {
      const values = [5, ...rest];
      const steps = JSON.parse(JSON.stringify(fitSteps(['fill-gaps', ...specs], values.slice(0, 15))));
      const restored = invertSteps(steps, applySteps(steps, values));
      expect(restored).toHaveLength(values.length);
      values.forEach((value, i) =>
        value === null ? expect(restored[i]).toBeNaN() : expect(restored[i]).toBeCloseTo(value, 6),
      );
    }),
    { seed: 1 },
  );
});

test('bad steps and values are refused with their cause', () => {
  expect(() => fitSteps(['smooth' as StepSpec], [1])).toThrow(/one of fill-gaps, outliers/);
  expect(() => fitSteps(['difference'], [1, null, 2])).toThrow(/gap at index 1. Put fill-gaps before it/);
  expect(() => fitSteps(['scale'], [1, Infinity])).toThrow(/Infinity at index 1/);
  expect(() => fitSteps(['scale'], [])).toThrow(/No training value/);
  expect(() => applySteps([{ step: 'scale' } as never], [1])).toThrow(/what fitSteps returned/);
});
