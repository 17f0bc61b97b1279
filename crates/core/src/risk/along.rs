//! Risk for a model that gives a forecast of variance, and no equation to simulate.

use super::{Losses, Risk};
use crate::distribution::{Shocks, named};
use crate::error::Result;
use crate::progress::Progress;
use crate::random::Random;
use crate::special::normal_quantile;
use crate::vector::sum;
use serde::Deserialize;

/// A squared shock moves variance as if it were at most this.
const LARGEST_SQUARE: f64 = 16.0;

/// How a shock moves the variance of later steps. That is their forecast times u, where u starts at 1 and
/// u′ = 1 − persistence + persistence·u·m. The factor m has a mean of 1, so the forecast stays the expected variance.
#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
pub struct Response {
    /// m is in proportion to 1 + fall·z² after a fall, and to 1 + rise·z² after a rise.
    pub fall: f64,
    pub rise: f64,
    /// It is also raised or lowered at random by this share.
    pub noise: f64,
    pub persistence: f64,
}

impl Response {
    fn factor(&self, shock: f64) -> f64 {
        let square = shock * shock;
        let weight = if shock < 0.0 { self.fall } else { self.rise };
        1.0 + weight * if square < LARGEST_SQUARE { square } else { LARGEST_SQUARE }
    }

    fn mean_factor(&self, shocks: Option<&[f64]>) -> f64 {
        shocks.map_or(1.0 + 0.5 * (self.fall + self.rise), |shocks| {
            shocks.iter().map(|&shock| self.factor(shock)).sum::<f64>() / shocks.len() as f64
        })
    }
}

fn normal_tail(level: f64) -> (f64, f64) {
    let quantile = normal_quantile(level);
    (quantile, -libm::exp(-0.5 * quantile * quantile) / (std::f64::consts::TAU.sqrt() * level))
}

impl Risk {
    /// Losses from resampled shocks, or else from Student's t with this `freedom`, or else from normal ones. With no `response`, the variance of each step is taken as known.
    pub fn along(
        &self,
        variance: &[f64],
        mean: &[f64],
        response: Option<Response>,
        freedom: Option<f64>,
        progress: Progress,
    ) -> Result<Losses> {
        let shocks = self.shocks.as_deref();
        if shocks.is_none() && response.is_none() && freedom.is_none() {
            let at_horizon = |&horizon: &usize| {
                let total = |steps: &[f64]| steps.iter().take(horizon).sum::<f64>();
                let law = (total(mean), total(variance).sqrt(), 1.0);
                self.levels.iter().map(|&level| self.of_law(law, &normal_tail, level)).collect()
            };
            return Ok(self.horizons.iter().map(at_horizon).collect());
        }
        let student = named("t")?.law;
        let law = freedom.map(|nu| student(&[nu]));
        let moving = response.filter(|_| self.longest() > 1);
        let moving = moving.map(|response| (response, response.persistence / response.mean_factor(shocks)));
        // The drift of a sample is mostly luck, and over many steps it would add up.
        let drift = moving.and(shocks).map_or(0.0, |shocks| sum(shocks) / shocks.len() as f64);
        let sample = |random: &mut Random, values: &mut [f64]| {
            let (mut total, mut ratio) = (0.0, 1.0);
            for (step, (variance, mean)) in variance.iter().zip(mean).enumerate() {
                let shock = match shocks {
                    Some(shocks) => shocks[random.below(shocks.len())],
                    None => match &law {
                        Some(law) => law.draw(random),
                        None => random.normal(),
                    },
                };
                total += mean + (variance * ratio).sqrt() * (shock - drift);
                self.record(values, step + 1, total);
                if let Some((response, weight)) = moving {
                    let noise = 1.0 + response.noise * (2 * random.below(2)) as f64 - response.noise;
                    ratio = 1.0 - response.persistence + weight * ratio * response.factor(shock) * noise;
                }
            }
        };
        let heavy = freedom.map(|nu| Shocks::new(student(&[nu])));
        let tail =
            |level: f64| heavy.as_ref().map_or_else(|| normal_tail(level), |heavy| heavy.tail(level, false));
        self.losses((mean[0], variance[0].sqrt(), 1.0), &tail, progress, &|| Box::new(sample))
    }
}
