/** The two studies of exchange rates, whole: every model under both protocols, at the papers' settings. */
import { readFileSync } from 'node:fs';
import { built, dataPath } from '../../scripts/lib/package.js';
import { fastest, type Measurement } from '../harness.js';

const STUDIES = [
  ['fx-networks', { column: 'AUDUSD', from: '2000-01-03', to: '2010-12-24' }],
  ['rbf-ma', { column: 'USDCAD', from: '2008-10-31', to: '2012-10-31' }],
] as const;

export default async function rateStudies(): Promise<Measurement[]> {
  const { readSeries, study } = await built();
  const measurements: Measurement[] = [];
  for (const [name, reading] of STUDIES) {
    const series = await readSeries(readFileSync(dataPath('data/daily/fx-h10.csv')), reading);
    measurements.push({
      workload: `study ${name}, ${reading.column}`,
      ours: await fastest(1, () => study(name, series)),
    });
  }
  return measurements;
}
