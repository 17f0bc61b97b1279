//! Value at risk and expected shortfall, from a distribution or from samples.

use crate::error::{Error, Result};
use crate::outcomes::{Outcomes, Sampler};
use crate::progress::Progress;
use crate::random::Random;
use crate::special::normal_quantile;
use serde::Deserialize;

/// The quantile of a sample, interpolated between order statistics, and the mean of the `level` share below.
pub fn sample_tail(values: &mut [f64], level: f64) -> (f64, f64) {
    let count = values.len();
    let position = level * (count - 1) as f64;
    let (below, &mut at, above) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let next = above.iter().copied().reduce(f64::min).unwrap_or(at);
    let quantile = at + position.fract() * (next - at);
    // Rockafellar and Uryasev's form, which is exact where the quantile is an order statistic.
    let shortfall = |quantile: f64, level: f64| {
        let excess: f64 = below.iter().chain([&at]).map(|value| value - quantile).sum();
        quantile + excess / (level * count as f64)
    };
    // Across a wide gap between two of them it could pass its value at the lower one, which is a stricter level.
    let stricter = if below.is_empty() {
        f64::NEG_INFINITY
    } else {
        shortfall(at, below.len() as f64 / (count - 1) as f64)
    };
    (quantile, shortfall(quantile, level).max(stricter))
}

/// Which figures are wanted, and how to simulate where that is needed.
#[derive(Deserialize, ts_rs::TS)]
pub struct Risk {
    pub levels: Vec<f64>,
    pub horizons: Vec<usize>,
    /// Standardised returns to resample: filtered historical simulation.
    pub shocks: Option<Vec<f64>>,
    pub paths: usize,
    pub seed: u64,
}

/// For each horizon and each level in it: value at risk and expected shortfall, as positive losses.
pub type Losses = Vec<Vec<(f64, f64)>>;

impl Risk {
    pub fn longest(&self) -> usize {
        self.horizons.iter().copied().max().unwrap_or(1)
    }

    /// Stores the `total` return after `step` steps in a path's values, for each horizon that ends there.
    #[inline]
    pub fn record(&self, values: &mut [f64], step: usize, total: f64) {
        values
            .iter_mut()
            .zip(&self.horizons)
            .filter(|(_, horizon)| **horizon == step)
            .for_each(|(value, _)| *value = total);
    }

    /// Losses, times `scale`. One step ahead the return is `mean` + `deviation`·z, with the `tail` of z or
    /// that of the shocks; further ahead it comes from the samplers' paths.
    pub fn losses<'a>(
        &self,
        (mean, deviation, scale): (f64, f64, f64),
        tail: &dyn Fn(f64) -> (f64, f64),
        progress: Progress,
        sampler: &(dyn Fn() -> Sampler<'a> + Sync),
    ) -> Result<Losses> {
        if self.shocks.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::State(
                "The model holds no past shocks to resample. Use the parametric method.".into(),
            ));
        }
        let simulate = || Outcomes::simulate(self.paths, self.horizons.len(), self.seed, progress, sampler);
        let outcomes = (self.longest() > 1).then(simulate).transpose()?;
        let at_horizon = |(index, &horizon): (usize, &usize)| {
            let (mut sample, mean, deviation) = match &outcomes {
                Some(outcomes) if horizon > 1 => (Some(outcomes.column(index)), 0.0, 1.0),
                _ => (self.shocks.clone(), mean, deviation),
            };
            let loss = |z: f64| -scale * (mean + deviation * z);
            let tails = self.levels.iter().map(|&level| {
                sample.as_mut().map_or_else(|| tail(level), |sample| sample_tail(sample, level))
            });
            tails.map(|(quantile, shortfall)| (loss(quantile), loss(shortfall))).collect()
        };
        Ok(self.horizons.iter().enumerate().map(at_horizon).collect())
    }

    /// Losses when the variance of each step is taken as known: normal returns, or resampled shocks.
    pub fn along(&self, variance: &[f64], mean: &[f64], progress: Progress) -> Result<Losses> {
        let normal_tail = |level: f64| {
            let quantile = normal_quantile(level);
            (quantile, -libm::exp(-0.5 * quantile * quantile) / (std::f64::consts::TAU.sqrt() * level))
        };
        let Some(shocks) = &self.shocks else {
            let at_horizon = |&horizon: &usize| {
                let total = |steps: &[f64]| steps.iter().take(horizon).sum::<f64>();
                let loss = |z: f64| -total(mean) - total(variance).sqrt() * z;
                self.levels.iter().map(|&level| normal_tail(level)).map(|(a, b)| (loss(a), loss(b))).collect()
            };
            return Ok(self.horizons.iter().map(at_horizon).collect());
        };
        let sample = |random: &mut Random, values: &mut [f64]| {
            let mut total = 0.0;
            for (step, (variance, mean)) in variance.iter().zip(mean).enumerate() {
                total += mean + variance.sqrt() * shocks[random.below(shocks.len())];
                self.record(values, step + 1, total);
            }
        };
        self.losses((mean[0], variance[0].sqrt(), 1.0), &normal_tail, progress, &|| Box::new(sample))
    }
}
