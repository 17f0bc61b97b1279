import fc from 'fast-check';
import { expect, test } from 'vitest';
import { realized, type Realized, type RealizedOptions } from '../../ts/index.js';
import { seeded } from '../support/random.js';
import { chunked, HOUR, SECOND } from './support.js';

const HEADER = 'time,bid,ask\n';
const CLOCK = new Intl.DateTimeFormat('sv', {
  timeZone: 'Europe/London',
  dateStyle: 'short',
  timeStyle: 'medium',
});

/** About three days of quotes on London's clocks, across the repeated hour, with every kind of blemish. */
function messyLines(seed: number, late: boolean): string[] {
  const { uniform } = seeded(seed);
  let [time, bid] = [Date.UTC(2024, 9, 25, 20), 100];
  return Array.from({ length: 1500 }, (_, at) => {
    const repeated = Math.abs(time - Date.UTC(2024, 9, 27, 1)) < 8 * HOUR;
    time += uniform() < 0.003 && !repeated ? 5 * HOUR : SECOND * Math.floor(600 * uniform() ** 3);
    bid += Math.round(4 * uniform() - 2) / 100;
    const odd = at < 3 ? 1 : uniform();
    const sides = [bid, bid + 0.03].map((side) => (odd < 0.01 ? 1.5 * side : side).toFixed(2));
    const blemishes = [sides, [sides[0], ''], ['', sides[1]], ['', ''], [0, 0], sides.toReversed()];
    const shown = time - (late && !repeated && uniform() < 0.05 ? 20 * SECOND : 0);
    return `${CLOCK.format(shown)},${blemishes[Math.floor(odd / 0.02)] ?? sides}\n`;
  });
}

const settings = fc.record(
  {
    sample: fc.constantFrom('tick', '10ms', '7s', '5m'),
    period: fc.constantFrom('1h', '1d', '30m'),
    tz: fc.constantFrom('UTC', 'Europe/London'),
    session: fc.constantFrom('08:00-16:30', '00:00-03:00,04:00-23:00'),
    maxGap: fc.constantFrom('2m', '4h'),
    signature: fc.boolean(),
  },
  { requiredKeys: [] },
);
const cuts = (most: number) => fc.uniqueArray(fc.integer({ min: 1, max: most }), { maxLength: 25 });
const essence = ({ periods, signature, input }: Realized) => ({
  periods,
  signature,
  input: { ...input, notes: [] },
});
const piecesOf = (lines: string[], at: number[]) =>
  [0, ...at.toSorted((a, b) => a - b)].map(
    (start, i, all) => HEADER + lines.slice(start, all[i + 1]).join(''),
  );

test('any cut into chunks, files or partials gives the same bits', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    settings,
    cuts(50_000),
    cuts(1499),
    async (seed, chosen, bytes, lineCuts) => {
      const options = {
        ...chosen,
        inputTz: 'Europe/London',
      } satisfies RealizedOptions;
      const lines = messyLines(seed, true);
      const text = HEADER + lines.join('');
      const whole = essence(await realized(text, options));
      expect(
        Math.min(whole.input.outOfOrder, whole.input.reasons.spikes, whole.input.reasons.crossed),
      ).toBeGreaterThan(0);
      expect(essence(await realized(chunked(text, bytes), options))).toEqual(whole);

      const files = piecesOf(lines, lineCuts);
      expect(essence(await realized(files, options))).toEqual(whole);
      const partials = await Promise.all(files.map((file) => realized(file, { ...options, partial: true })));
      const stored = JSON.parse(JSON.stringify(partials));
      expect(essence(await realized(stored, { merge: true }))).toEqual(whole);
      const halves = [stored.slice(0, 3), stored.slice(3)].filter((half) => half.length > 0);
      const merged = await Promise.all(halves.map((half) => realized(half, { merge: true, partial: true })));
      expect(essence(await realized(merged, { merge: true }))).toEqual(whole);
    },
  );
  await fc.assert(property, { numRuns: 15, seed: 6, endOnFailure: true });
});

test('files and partials may be given in any order', async () => {
  const lines = messyLines(1, false);
  const [options, files] = [{ inputTz: 'Europe/London' }, piecesOf(lines, [200, 220, 1300]).toReversed()];
  const whole = essence(await realized(HEADER + lines.join(''), options));
  expect(essence(await realized(files, options))).toEqual(whole);
  const partials = await Promise.all(
    [...files, ''].map((file) => realized(file, { ...options, partial: true })),
  );
  expect(essence(await realized(partials, { merge: true }))).toEqual(whole);
});
