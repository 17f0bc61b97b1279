//! GARCH-MIDAS (Engle, Ghysels and Sohn 2013). The variance is τ·g:
//!
//! ln τ = m + theta·Σ φₖ·X₋ₖ over past periods, with φₖ ∝ (1 − k/(K + 1))^(w2 − 1), and
//! g = 1 − alpha − gamma/2 − beta + (alpha + gamma·[ε < 0])·ε²/τ₋₁ + beta·g₋₁.

use super::mixture::Mixture;
use super::process::{Data, Filter, LawOf, MOST_PERSISTENCE, Process, Theta};
use crate::distribution::{Rows, Scores, Shocks};
use crate::likelihood::{Evaluation, Want};
use crate::linear::dot;
use crate::parameter::{Inequality, Parameter};
use crate::real::mean_of;
use crate::vector::{BLOCK, logs, sum};
use wide::f64x2;

/// The mean, alpha, gamma, beta, m, theta and w2.
const SLOPES: usize = 7;
/// With this w2, the last period has nearly all the weight of a year of weeks.
const STEEPEST: f64 = 300.0;

pub struct Midas {
    pub lags: usize,
    pub asymmetric: bool,
    /// The first g.
    pub initial: f64,
}

/// φ from the oldest lag to the newest, and its derivatives in w2.
fn weights(lags: usize, w2: f64) -> (Vec<f64>, Vec<f64>) {
    let nearness: Vec<f64> = (1..=lags).map(|k| libm::log(k as f64 / lags as f64)).collect();
    let mut weights: Vec<f64> = nearness.iter().map(|log| libm::exp((w2 - 1.0) * log)).collect();
    let total = sum(&weights);
    weights.iter_mut().for_each(|weight| *weight /= total);
    let centre = dot(&weights, &nearness);
    let slopes = weights.iter().zip(&nearness).map(|(weight, log)| weight * (log - centre)).collect();
    (weights, slopes)
}

impl Process for Midas {
    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::within("alpha", 0.0, 1.0),
            Parameter::within("gamma", -1.0, 2.0),
            Parameter::within("beta", 0.0, 1.0),
            Parameter::free("m"),
            Parameter::free("theta"),
            Parameter::within("w2", 1.0, STEEPEST),
        ]
    }

    fn absent(&self) -> Vec<(usize, f64)> {
        [(!self.asymmetric).then_some((1, 0.0)), (self.lags == 1).then_some((5, 1.0))]
            .into_iter()
            .flatten()
            .collect()
    }

    fn constraints(&self, _: &Data) -> Vec<Inequality> {
        let mut all = vec![Inequality { terms: vec![(0, 1.0), (1, 0.5), (2, 1.0)], most: MOST_PERSISTENCE }];
        all.extend(self.asymmetric.then(|| Inequality { terms: vec![(0, -1.0), (1, -1.0)], most: 0.0 }));
        all
    }

    fn rescale(&self, own: &mut [f64], factor: f64) {
        own[3] += 2.0 * libm::log(factor);
    }

    fn starts(&self, Data { drivers, .. }: &Data) -> Vec<Vec<f64>> {
        let centre = mean_of(drivers, |x| x);
        let spread = mean_of(drivers, |x| (x - centre) * (x - centre)).sqrt().max(1e-100);
        let start =
            |(effect, w2): (f64, f64)| vec![0.06, 0.04, 0.88, -effect * centre / spread, effect / spread, w2];
        [(0.3, 3.0), (-0.2, 2.0), (0.4, 20.0)].map(start).into()
    }

    fn lags(&self) -> usize {
        self.lags
    }

    fn evaluate(&self, theta: &[f64], law: LawOf, data: &Data, want: Want) -> Evaluation<()> {
        let [mean, alpha, gamma, beta, m, slope, w2] = std::array::from_fn(|i| theta[i]);
        let (law, (weights, weight_slopes)) = (law(&theta[SLOPES..]), weights(self.lags, w2));
        let (mut sums, mut scores) = (Evaluation::empty(theta.len(), want), Box::new(Scores::BLANK));
        let (mut residual, mut variance, mut precision) = ([0.0; BLOCK], [0.0; BLOCK], [0.0; BLOCK]);
        // Of each row's variance, and then of its log-likelihood.
        let mut slopes = Box::new([[0.0; BLOCK]; SLOPES]);
        let mut periods = data.starts.iter().zip(data.drivers.windows(self.lags)).peekable();
        // Derivatives go in pairs: the mean and alpha, gamma and beta, m and theta, and w2.
        let (mut g, mut by_g, mut by_log_slow) = (self.initial, [f64x2::ZERO; 4], [f64x2::ZERO; 2]);
        let (mut slow, mut inverse) = (1.0, 1.0);

        for (block, returns) in data.returns.chunks(BLOCK).enumerate() {
            let count = returns.len().min(BLOCK);
            for t in 0..count {
                while let Some((_, drivers)) = periods.next_if(|(start, _)| **start == block * BLOCK + t) {
                    let level = dot(&weights, drivers);
                    slow = libm::exp(m + slope * level);
                    inverse = 1.0 / slow;
                    by_log_slow = [[1.0, level].into(), [slope * dot(&weight_slopes, drivers), 0.0].into()];
                }
                let e = returns[t] - mean;
                (residual[t], variance[t]) = (e, slow * g);
                let total = [by_g[0], by_g[1], by_g[2] + by_log_slow[0] * g, by_g[3] + by_log_slow[1] * g];
                let total = total.map(|pair| (pair * slow).to_array());
                (0..SLOPES).for_each(|j| slopes[j][t] = total[j / 2][j % 2]);

                let (fell, square) = (0.5 - 0.5f64.copysign(e), e * e * inverse);
                let weight = alpha + gamma * fell;
                let fresh = [
                    f64x2::from([-2.0 * weight * e * inverse, square - 1.0]),
                    f64x2::from([fell * square - 0.5, g - 1.0]),
                    by_log_slow[0] * (-weight * square),
                    by_log_slow[1] * (-weight * square),
                ];
                by_g = std::array::from_fn(|j| fresh[j] + by_g[j] * beta);
                g = (1.0 - alpha - 0.5 * gamma - beta + weight * square) + beta * g;
            }
            precision.iter_mut().zip(&variance).for_each(|(precision, variance)| *precision = 1.0 / variance);
            let itemized = want != Want::Gradient;
            let rows = Rows { residual: &residual[..count], precision: &precision[..count], itemized };
            sums.value += law.score(&rows, &mut scores) - 0.5 * logs(&mut variance[..count], false);

            let shapes = scores.by_shape[..theta.len() - SLOPES].iter().map(|column| &column[..count]);
            let by_variance = &scores.by_variance[..count];
            let own = slopes.iter().map(|column| dot(&column[..count], by_variance));
            sums.gradient
                .iter_mut()
                .zip(own.chain(shapes.clone().map(sum)))
                .for_each(|(all, part)| *all += part);
            sums.gradient[0] -= sum(&scores.by_residual[..count]);
            if itemized {
                for column in slopes.iter_mut() {
                    column.iter_mut().zip(by_variance).for_each(|(slope, score)| *slope *= score);
                }
                slopes[0].iter_mut().zip(&scores.by_residual).for_each(|(slope, score)| *slope -= score);
                let columns: Vec<&[f64]> =
                    slopes.iter().map(|column| &column[..count]).chain(shapes).collect();
                sums.add_outer_product(&columns);
            }
        }
        sums
    }

    fn filter<'a>(&self, theta: Theta<'a>) -> Box<dyn Filter + 'a> {
        let weights = weights(self.lags, theta.own[5]).0;
        Box::new(Components { own: theta.own, weights, slow: 1.0, fast: self.initial, variance: [1.0] })
    }

    /// Forecasts tend to the slow component, which moves.
    fn dynamics(&self, own: &[f64], shocks: &Shocks) -> (f64, Option<f64>) {
        (persistence(own, shocks), None)
    }
}

fn persistence(own: &[f64], shocks: &Shocks) -> f64 {
    own[0] + own[1] * shocks.downside_variance() + own[2]
}

struct Components<'a> {
    own: &'a [f64],
    weights: Vec<f64>,
    slow: f64,
    fast: f64,
    variance: [f64; 1],
}

impl Components<'_> {
    fn set(&mut self, slow: f64, fast: f64) {
        (self.slow, self.fast, self.variance) = (slow, fast, [slow * fast]);
    }

    fn intercept(&self) -> f64 {
        1.0 - self.own[0] - 0.5 * self.own[1] - self.own[2]
    }
}

impl Filter for Components<'_> {
    fn memory(&self) -> Vec<f64> {
        vec![self.slow, self.fast]
    }

    fn restore(&mut self, memory: &[f64]) -> bool {
        let &[slow, fast] = memory else { return false };
        self.set(slow, fast);
        slow > 0.0 && fast > 0.0
    }

    fn enter(&mut self, drivers: &[f64]) {
        self.set(libm::exp(self.own[3] + self.own[4] * dot(&self.weights, drivers)), self.fast);
    }

    fn mixture(&self) -> Mixture<'_> {
        Mixture { weights: &[1.0], variances: &self.variance }
    }

    fn observe(&mut self, residual: f64) {
        let weight = self.own[0] + if residual < 0.0 { self.own[1] } else { 0.0 };
        self.set(
            self.slow,
            self.intercept() + weight * residual * residual / self.slow + self.own[2] * self.fast,
        );
    }

    /// The slow component stays where it is.
    fn expected(&self, horizon: usize, shocks: &Shocks) -> Vec<f64> {
        let persistence = persistence(self.own, shocks);
        let fast = std::iter::successors(Some(self.fast), |fast| Some(self.intercept() + persistence * fast));
        fast.take(horizon).map(|fast| self.slow * fast).collect()
    }

    fn slow(&self) -> Option<f64> {
        Some(self.slow)
    }
}
