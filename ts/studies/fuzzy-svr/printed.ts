/** What Hung (2016) prints in Tables 2 and 4, for training on 2010 to 2012 and testing on 2013. */
import type { Setup } from '../paper.js';

const MODELS = ['garch', 'gjr', 'egarch', 'ga-svr', 'denfis', 'combine', 'fuzzy-svr', 'fuzzy-svr:rules=3'];

/**
 * An index is recognised by its last close of 2013. Scores are MAFE, MPFE and MSFE, in the order of `MODELS`. The
 * table repeats Taiwan's DENFIS row as the combining network's for three markets; it is given as printed.
 */
// prettier-ignore
const PRINTED = [
  { series: 'Taiwan', close: 8612, scores: [
    [0.1609, 0.4265, 0.0696], [0.1661, 0.4154, 0.0798], [0.1859, 0.4406, 0.0884], [0.1555, 0.358, 0.0611],
    [0.3243, 0.4739, 0.1648], [0.3243, 0.4739, 0.1648], [0.1278, 0.2506, 0.0476], [0.1399, 0.2824, 0.0522]] },
  { series: 'NASDAQ', close: 4177, scores: [
    [0.2015, 0.6416, 0.123], [0.1978, 0.5454, 0.1255], [0.2158, 0.6153, 0.1286], [0.1709, 0.454, 0.079],
    [0.4643, 0.5584, 0.317], [0.3243, 0.4739, 0.1648], [0.1409, 0.2973, 0.0551], [0.144, 0.3132, 0.0528]] },
  { series: 'Hong Kong', close: 23_306, scores: [
    [0.2962, 0.6745, 0.246], [0.2859, 0.6267, 0.2372], [0.2867, 0.6391, 0.224], [0.3275, 0.6338, 0.2975],
    [0.5457, 0.7082, 0.5002], [0.3243, 0.4739, 0.1648], [0.2597, 0.3459, 0.2114], [0.2792, 0.3635, 0.2323]] },
  { series: 'Shanghai', close: 2116, scores: [
    [0.4174, 0.6156, 0.7255], [0.4096, 0.5938, 0.7108], [0.4049, 0.5684, 0.6911], [0.6206, 0.5678, 1.6693],
    [0.9707, 0.7765, 2.1336], [0.5105, 0.7386, 0.7635], [0.5695, 0.3781, 1.5807], [0.5617, 0.3434, 1.5351]] },
];

/** The paper's figures, if the sample has its dates and ends at the close of one of its indices. */
export function findPrinted(
  dates: { first?: string; firstTest?: string; last?: string },
  close = NaN,
): Setup['paper'] {
  const { first = '', firstTest = '', last = '' } = dates;
  const sameDates =
    /^(2009-12-3|2010-01-0)/.test(first) && firstTest.startsWith('2013-01-0') && last === '2013-12-31';
  const found = PRINTED.find((printed) => sameDates && Math.abs(printed.close - close) < 1);
  if (!found) return undefined;
  const metrics = found.scores.map(([mafe, mpfe, msfe], i) => [MODELS[i], { msfe, mafe, mpfe }]);
  return { series: found.series, metrics: Object.fromEntries(metrics) };
}
