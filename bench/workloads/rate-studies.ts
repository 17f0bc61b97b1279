/** The two studies of exchange rates, whole: every model under both protocols, at the papers' settings. */
import { built, readData } from '../../scripts/lib/package.js';
import { fastest, type Measurements } from '../harness.js';

const STUDIES = [
  ['fx-networks', { column: 'AUDUSD', from: '2000-01-03', to: '2010-12-24' }],
  ['rbf-ma', { column: 'USDCAD', from: '2008-10-31', to: '2012-10-31' }],
] as const;

export default async function* rateStudies(): Measurements {
  const { study } = await built();
  for (const [name, sample] of STUDIES) {
    const series = await readData('daily/fx-h10.csv', sample);
    yield { workload: `study ${name}, ${sample.column}`, ours: await fastest(1, () => study(name, series)) };
  }
}
