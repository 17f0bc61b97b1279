/** Models written plainly from their equations: paths and normal likelihoods. */
import { seeded } from '../support/random.js';

export type Theta = Record<string, number>;
export type Sample = { returns: number[]; rv: number[]; regressors: { x: number[] } };

interface Before {
  e2: number;
  h: number;
  q: number;
  rv: number;
  x: number;
  /** The last thousand residuals at most, the newest first. */
  past: number[];
}

const garch = (t: Theta, b: Before) => t.omega + t.alpha1 * b.e2 + t.beta1 * b.h + (t.variance_x ?? 0) * b.x;

/** Before the first row, each is the start, which `q` keeps. */
const squares = (b: Before, length: number) =>
  Array.from({ length }, (_, i) => (i < b.past.length ? b.past[i] ** 2 : b.q));

const VARIANCES: Record<string, (t: Theta, before: Before) => number> = {
  garch,
  igarch: garch,
  cgarch(t, b) {
    const slow = b.q;
    b.q = t.omega + t.rho * slow + t.phi * (b.e2 - b.h);
    return b.q + t.alpha1 * (b.e2 - slow) + t.beta1 * (b.h - slow);
  },
  ngarch: (t, b) =>
    t.omega +
    t.beta1 * b.h +
    t.alpha1 * (b.past.length > 0 ? (b.past[0] - t.theta1 * Math.sqrt(b.h)) ** 2 : (1 + t.theta1 ** 2) * b.h),
  harch: (t, b) => [1, 5, 22].reduce((h, span) => h + t[`alpha${span}`] * average(squares(b, span)), t.omega),
  midas(t, b) {
    let weight = 1;
    const weights = Array.from({ length: 22 }, (_, i) => (weight *= (i + t.theta) / (i + 1)));
    return (
      t.omega + (t.alpha * average(squares(b, 22).map((square, i) => weights[i] * square))) / average(weights)
    );
  },
  fiaparch(t, b) {
    let [level, lambda, delta] = [t.omega / (1 - t.beta1), t.d - t.beta1 + t.phi, t.d];
    for (let lag = 1; lag <= 1000; lag++) {
      const e = b.past[lag - 1];
      level += lambda * (e === undefined ? Math.sqrt(b.q) : Math.abs(e) - t.gamma * e) ** t.delta;
      [lambda, delta] = [
        t.beta1 * lambda + ((lag - t.d) / (lag + 1) - t.phi) * delta,
        (delta * (lag - t.d)) / (lag + 1),
      ];
    }
    return level ** (2 / t.delta);
  },
  'realized-garch': (t, b) => Math.exp(t.omega + t.gamma1 * Math.log(b.rv) + t.beta1 * Math.log(b.h)),
};

const meanOf = (t: Theta, r: number, e: number, h: number, x: number) =>
  t.mu + (t.ar1 ?? 0) * r + (t.ma1 ?? 0) * e + (t.kappa ?? 0) * Math.sqrt(h) + (t.mean_x ?? 0) * x;
const logMeasure = (t: Theta, h: number, z: number) =>
  t.xi + t.phi * Math.log(h) + t.tau1 * z + t.tau2 * (z * z - 1);
const logNormal = (x: number, variance: number) =>
  -0.5 * (Math.log(2 * Math.PI * variance) + (x * x) / variance);
const average = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

export function draw(model: string, t: Theta, rows: number, seed: number): Sample {
  const { normal, uniform } = seeded(seed);
  const sample: Sample = { returns: [], rv: [], regressors: { x: [] } };
  const before = { e2: 1, h: 1, q: 1, rv: 1, x: 0, past: [] as number[] };
  for (let i = 0, r = 0, e = 0; i < rows; i++) {
    const [h, z] = [VARIANCES[model](t, before), normal()];
    r = meanOf(t, r, e, h, before.x) + Math.sqrt(h) * z;
    e = Math.sqrt(h) * z;
    const rv = t.sigma_u ? Math.exp(logMeasure(t, h, z) + t.sigma_u * normal()) : h;
    Object.assign(before, { e2: e * e, h, rv, x: uniform(), past: [e, ...before.past.slice(0, 999)] });
    sample.returns.push(r);
    sample.rv.push(rv);
    sample.regressors.x.push(before.x);
  }
  return sample;
}

export function logLikelihood(model: string, t: Theta, { returns, rv, regressors: { x } }: Sample) {
  const centre = average(returns);
  const variance = average(returns.map((r) => (r - centre) ** 2));
  const lagged = (i: number) => x[Math.max(0, i - 1)];
  let e = 0;
  const start = average(
    returns.map((r, i) => (e = r - meanOf(t, returns[i - 1] ?? centre, e, variance, lagged(i))) ** 2),
  );

  const before = {
    e2: start,
    h: start,
    q: start,
    rv: Math.exp(average(rv.map(Math.log))),
    x: x[0],
    past: [] as number[],
  };
  let total = (e = 0);
  returns.forEach((r, i) => {
    const h = VARIANCES[model](t, before);
    e = r - meanOf(t, returns[i - 1] ?? centre, e, h, lagged(i));
    total += logNormal(e, h);
    if (t.sigma_u) total += logNormal(Math.log(rv[i]) - logMeasure(t, h, e / Math.sqrt(h)), t.sigma_u ** 2);
    Object.assign(before, { e2: e * e, h, rv: rv[i], x: x[i], past: [e, ...before.past.slice(0, 999)] });
  });
  return total;
}
