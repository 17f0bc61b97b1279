//! One law at several scales.

use crate::distribution::{Law, Shocks};
use crate::linear::dot;
use crate::random::Random;

/// A component with less than this share of a tail's probability is passed over.
const NEGLIGIBLE: f64 = 1e-12;

#[derive(Clone, Copy)]
pub struct Mixture<'a> {
    /// They sum to one.
    pub weights: &'a [f64],
    pub variances: &'a [f64],
}

impl Mixture<'_> {
    pub fn variance(self) -> f64 {
        dot(self.weights, self.variances)
    }

    /// The index of a component, drawn by weight.
    pub fn choose(self, random: &mut Random) -> usize {
        let mut left = random.uniform();
        let passed = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        self.weights.iter().position(passed).unwrap_or(self.weights.len() - 1)
    }

    pub fn draw(self, law: &dyn Law, random: &mut Random) -> f64 {
        self.variances[self.choose(random)].sqrt() * law.draw(random)
    }

    /// As [`Shocks::tail`], for a draw divided by the mixture's deviation.
    pub fn tail(self, shocks: &Shocks, level: f64, mirrored: bool) -> (f64, f64) {
        let (law, total, sign) = (&shocks.law, self.variance(), if mirrored { -1.0 } else { 1.0 });
        let parts =
            self.weights.iter().zip(self.variances).filter(|(weight, _)| **weight > NEGLIGIBLE * level);
        let parts: Vec<(f64, f64)> =
            parts.map(|(&weight, variance)| (weight, (variance / total).sqrt())).collect();
        let sum = |term: &dyn Fn(f64) -> f64| {
            parts.iter().map(|&(weight, scale)| weight * term(scale)).sum::<f64>()
        };
        let below = |z: f64| if mirrored { 1.0 - law.cdf(-z) } else { law.cdf(z) };

        // Newton's method on the log of the probability, kept within the limits of Cantelli's inequality.
        let odds = ((1.0 - level) / level).sqrt();
        let (mut low, mut high) = (-odds, 1.0 / odds);
        let mut quantile = crate::special::normal_quantile(level);
        for _ in 0..100 {
            let mass = sum(&|scale| below(quantile / scale));
            *(if mass < level { &mut low } else { &mut high }) = quantile;
            let step =
                libm::log(level / mass) * mass / sum(&|scale| law.density(sign * quantile / scale) / scale);
            if step.abs() < 1e-11 {
                break;
            }
            quantile =
                if (low..high).contains(&(quantile + step)) { quantile + step } else { 0.5 * (low + high) };
        }
        (quantile, sum(&|scale| scale * shocks.partial_mean(quantile / scale, mirrored)) / level)
    }
}
