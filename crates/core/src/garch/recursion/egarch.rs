//! EGARCH (Nelson 1991): ln h = ω + α·(|z| − √(2/π)) + γ·z + β·ln h₋₁.

use super::*;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI};

/// E|z| = √(2/π) under normal errors. The equation keeps it under any distribution.
pub const MEAN_ABS: f64 = FRAC_2_SQRT_PI * FRAC_1_SQRT_2;

/// With α + |γ| up to this, the largest shock raises the variance about as much as its square does.
const STRONGEST_REACTION: f64 = 0.5;

pub const EGARCH: Definition = Definition {
    asymmetric: true,
    logarithmic: true,
    has_kinks: true,
    stability: Some(Stability { constraints: stable_constraints, amplifies_errors }),
    ..Definition::of("egarch", "Exponential GARCH: log variance from the size and sign of shocks", |lags| {
        Box::new(Egarch(lags))
    })
};

struct Egarch(Lags);

impl<R: Real> Dynamics<R> for Egarch {
    fn backcast(&self, _: &[R], presample: &Presample<R>) -> Vec<R> {
        self.0.fill(R::from(0.0), R::from(0.0), presample.mean_square.logarithm())
    }

    fn variance(&self, _: &[R], level: R) -> R {
        level.exponential()
    }

    fn observe(&self, _: &[R], memory: &mut [R], row: &Row<R>) {
        let z = row.residual / row.variance.sqrt();
        self.0.record(memory, z.abs() - MEAN_ABS, z, row.level);
    }
}

impl Egarch {
    /// ln E exp(a·(|z| − √(2/π)) + g·z), for the weights a and g of a shock 1, 2, … steps back.
    fn cumulants<'a>(&self, c: &'a [f64], shocks: &Shocks) -> impl Iterator<Item = f64> + use<'a> {
        let (lags, generating) = (self.0, shocks.generating_function());
        let [mut by_magnitude, mut by_sign] = [(1.0, 0.0), (0.0, 1.0)].map(|(magnitude, sign)| {
            let mut memory = vec![0.0; lags.memory_size()];
            lags.record(&mut memory, magnitude, sign, 0.0);
            memory
        });
        std::iter::from_fn(move || {
            if by_magnitude.iter().chain(&by_sign).all(|weight: &f64| weight.abs() < 1e-12) {
                return None;
            }
            let [a, g] = [&mut by_magnitude, &mut by_sign].map(|memory| {
                let weight = f64::dot(&c[1..], memory);
                lags.record(memory, 0.0, 0.0, weight);
                weight
            });
            Some(libm::log(generating(a + g, a - g)) - a * MEAN_ABS)
        })
    }
}

impl Recursion for Egarch {
    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = self.0.parameters(3.0, (-3.0, 3.0));
        parameters[0] = Parameter::free("omega");
        parameters[self.0.alphas()].iter_mut().for_each(|alpha| alpha.lower = -3.0);
        parameters
    }

    fn constraints(&self) -> Vec<Inequality> {
        Vec::from_iter((self.0.q > 0).then(|| self.0.stationary(0.0, 0.0)))
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        let beta = self.0.carry(carry + 0.95 * reaction);
        self.0.spread(-0.2 * reaction * (1.0 - beta), 1.6 * reaction, -0.7 * reaction, beta)
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        theta[0] += 2.0 * libm::log(factor) * (1.0 - self.0.persistence(theta, 0.0, 0.0));
        1.0
    }

    fn persistence(&self, c: &[f64], _: &Shocks) -> Option<f64> {
        Some(self.0.persistence(c, 0.0, 0.0))
    }

    fn long_run(&self, c: &[f64], shocks: &Shocks) -> Option<f64> {
        let persistence = self.persistence(c, shocks).filter(|&persistence| persistence < 0.9999)?;
        // By then all but a millionth of the shocks' effect has been counted.
        let steps = self.0.p + (14.0 * self.0.q as f64 / (1.0 - persistence)) as usize;
        Some(libm::exp(c[0] / (1.0 - persistence) + self.cumulants(c, shocks).take(steps).sum::<f64>()))
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        let cumulants = self.cumulants(origin.c, origin.shocks);
        let levels = expected_levels(self, origin, |memory, level| self.0.record(memory, 0.0, 0.0, level));
        Some(exponentiate(levels, cumulants))
    }
}

/// With a negative α the filter can amplify its own errors, and the likelihood is then all spikes.
fn stable_constraints(lags: Lags) -> Vec<Inequality> {
    let reaction = |sign: f64| lags.at_most([1.0, sign, 0.0], STRONGEST_REACTION);
    vec![lags.at_most([-1.0, 0.0, 0.0], 0.0), reaction(1.0), reaction(-1.0)]
}

/// An error in ln h is carried on with the factor β − (α·|z| + γ·z)/2, here at its mean.
fn amplifies_errors(lags: Lags, c: &[f64]) -> bool {
    let alpha: f64 = c[lags.alphas()].iter().sum();
    alpha < 0.0 && lags.persistence(c, 0.0, 0.0) - 0.5 * alpha * MEAN_ABS >= 1.0
}
