/** Tests and a loss for expected shortfall, and Basel's traffic light. Risk figures are positive losses throughout. */
import { VolcastError } from '../../base/errors.js';
import { demeaned, exp, ln, mean, meanSquare, sum } from '../../base/math.js';
import { checkOptions, fraction, integer } from '../../base/options.js';
import { upperTail } from '../../engine/numerics.js';
import { checkSamples } from './samples.js';

/** Returns, and the risk that was forecast for each. For a short position, give the returns with their signs reversed. */
export interface RiskRecord {
  returns: ArrayLike<number>;
  valueAtRisk: ArrayLike<number>;
  expectedShortfall: ArrayLike<number>;
}

/** A small `p` rejects the forecasts. */
export interface ShortfallTest {
  statistic: number;
  p: number;
}

/** Basel's zones. */
export type TrafficLight = 'green' | 'yellow' | 'red';

interface Day {
  loss: number;
  valueAtRisk: number;
  shortfall: number;
  isBreach: boolean;
}

function daysOf(owner: string, record: RiskRecord, level = 0.5): Day[] {
  checkOptions(owner, { level: fraction }, { level });
  const { returns, valueAtRisk, expectedShortfall } = record ?? {};
  checkSamples(owner, { returns, valueAtRisk, expectedShortfall });
  return Array.from(returns, (value, i) => {
    if (!(expectedShortfall[i] > 0)) {
      const cause = `${owner} got an expected shortfall of ${expectedShortfall[i]} at index ${i}.`;
      throw new VolcastError('INVALID_DATA', `${cause} Give it as a positive loss.`);
    }
    return {
      loss: -value,
      valueAtRisk: valueAtRisk[i],
      shortfall: expectedShortfall[i],
      isBreach: -value >= valueAtRisk[i],
    };
  });
}

/** The binomial chance of each count of breaches, from none to one in every period. */
function breachChances(periods: number, level: number): number[] {
  let log = periods * ln(1 - level);
  return Array.from({ length: periods + 1 }, (_, k) => {
    if (k > 0) log += ln(((periods - k + 1) * level) / (k * (1 - level)));
    return exp(log);
  });
}

/** Where the binomial distribution function turns the light yellow, and red. */
const [YELLOW, RED] = [0.95, 0.9999];

/**
 * Basel's traffic light for value at risk, by the binomial chance of no more than so many `breaches` in `periods`.
 * At 1% in 250 periods, 0 to 4 are green, 5 to 9 yellow and 10 or more red. No breach at all is always green.
 *
 * @example
 * trafficLight(6, 250, 0.01); // 'yellow'
 */
export function trafficLight(breaches: number, periods: number, level = 0.01): TrafficLight {
  checkOptions('trafficLight', { periods: integer(1, 1e8), level: fraction }, { periods, level });
  checkOptions('trafficLight', { breaches: integer(0, periods) }, { breaches });
  const chance = sum(breachChances(periods, level).slice(0, breaches + 1));
  return breaches === 0 || chance < YELLOW ? 'green' : chance < RED ? 'yellow' : 'red';
}

/**
 * The mean FZ0 loss of Patton, Ziegel and Chen (2019), which ranks forecasts of value at risk and shortfall together.
 * It shifts with the units, so compare differences and never ratios. Throws for a shortfall that is not positive.
 *
 * @example
 * const loss = fz0({ returns, valueAtRisk, expectedShortfall }, 0.025);
 */
export function fz0(record: RiskRecord, level: number): number {
  const losses = daysOf('fz0', record, level).map(
    ({ loss, valueAtRisk, shortfall }) =>
      (Math.max(0, loss - valueAtRisk) / level + valueAtRisk) / shortfall + ln(shortfall) - 1,
  );
  return mean(losses);
}

/**
 * Acerbi and Székely's (2014) tests. `statistic` is their Z₂, which sees both the number and the size of breaches, and
 * `z1` sees only the size. Below zero, risk was understated. `p` is the chance of a Z₂ this low if the forecasts are
 * right and a loss passes its value at risk by an exponential amount.
 *
 * @example
 * const { statistic, p } = await acerbiSzekely({ returns, valueAtRisk, expectedShortfall }, 0.025);
 */
export async function acerbiSzekely(
  record: RiskRecord,
  level: number,
): Promise<ShortfallTest & { z1?: number }> {
  const days = daysOf('acerbiSzekely', record, level);
  const ratios = days.flatMap(({ loss, shortfall, isBreach }) => (isBreach ? loss / shortfall : []));
  const total = sum(ratios);
  if (ratios.length === 0) return { statistic: 1, p: 1 };
  // A breach adds the share `least` for certain, so k of them add k·least and a gamma variable.
  const least = Math.min(0.99, mean(days.map(({ valueAtRisk, shortfall }) => valueAtRisk / shortfall)));
  let p = 0;
  for (const [k, chance] of breachChances(days.length, level).entries())
    if (k > 0 && chance > 1e-16)
      p += chance * (await upperTail({ chiSquared: 2 * k }, (2 * (total - k * least)) / (1 - least)));
  return { statistic: 1 - total / (days.length * level), p: Math.min(1, p), z1: 1 - mean(ratios) };
}

/**
 * McNeil and Frey's (2000) test of the size of breaches: the t ratio of the shortfall less the loss on those rows, each
 * over its `volatility` if that is given. `p` is one-sided, from Student's t. Throws for fewer than two breaches.
 *
 * @example
 * const { statistic, p } = await mcneilFrey({ returns, valueAtRisk, expectedShortfall }, volatility);
 */
export async function mcneilFrey(record: RiskRecord, volatility?: ArrayLike<number>): Promise<ShortfallTest> {
  const days = daysOf('mcneilFrey', record);
  if (volatility) checkSamples('mcneilFrey', { returns: record.returns, volatility });
  const gaps = Float64Array.from(
    days.flatMap(({ loss, shortfall, isBreach }, i) =>
      isBreach ? (shortfall - loss) / (volatility?.[i] ?? 1) : [],
    ),
  );
  if (gaps.length < 2)
    throw new VolcastError(
      'TOO_FEW_ROWS',
      'mcneilFrey needs at least 2 breaches. Use a longer sample, or acerbiSzekely.',
    );
  const statistic = mean(gaps) / Math.sqrt(meanSquare(demeaned(gaps)) / (gaps.length - 1));
  return { statistic, p: await upperTail({ student: gaps.length - 1 }, -statistic) };
}

/**
 * Nolde and Ziegel's (2017) two-sided test that value at risk and shortfall are both right on average, χ²(2) under the
 * null. It needs some tens of breaches, and rejects too often with fewer.
 *
 * @example
 * const { statistic, p } = await noldeZiegel({ returns, valueAtRisk, expectedShortfall }, 0.025);
 */
export async function noldeZiegel(record: RiskRecord, level: number): Promise<ShortfallTest> {
  const days = daysOf('noldeZiegel', record, level);
  const rate = days.map(({ isBreach }) => level - Number(isBreach));
  const size = days.map(
    ({ loss, valueAtRisk, shortfall }) => valueAtRisk - shortfall + Math.max(0, loss - valueAtRisk) / level,
  );
  const [a, b, aa, bb] = [mean(rate), mean(size), meanSquare(rate), meanSquare(size)];
  const ab = mean(rate.map((value, i) => value * size[i]));
  const statistic = (days.length * (a * a * bb - 2 * a * b * ab + b * b * aa)) / (aa * bb - ab * ab);
  return { statistic, p: await upperTail({ chiSquared: 2 }, statistic) };
}
