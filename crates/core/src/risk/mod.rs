//! Value at risk and expected shortfall, from a distribution or from samples.

mod along;
mod sample;

pub use along::Response;
pub use sample::sample_tail;

use crate::error::{Error, Result};
use crate::outcomes::{Outcomes, Sampler};
use crate::progress::Progress;
use sample::Pareto;
use serde::Deserialize;

/// For its mean cost, a law's tail is cut into slices, each this share of the last in probability. What is left
/// after them counts at its mean, which keeps a short position's cost finite under Student's t.
const SLICES: (usize, f64) = (80, 0.85);

/// Which figures are wanted, and how to simulate where that is needed.
#[derive(Deserialize, ts_rs::TS)]
pub struct Risk {
    pub levels: Vec<f64>,
    pub horizons: Vec<usize>,
    /// Standardised returns to resample: filtered historical simulation.
    pub shocks: Option<Vec<f64>>,
    pub paths: usize,
    pub seed: u64,
    /// Whether a rise is the loss.
    pub short: bool,
    /// The decimal log return in one unit of a return. Set where costs in money are wanted.
    pub unit: Option<f64>,
}

/// Value at risk and expected shortfall as positive losses, and the loss whose cost is the mean cost in the tail.
pub type Loss = (f64, f64, f64);
/// For each horizon, and each level in it.
pub type Losses = Vec<Vec<Loss>>;
/// A mean, a deviation and a scale: the return is scale·(mean + deviation·z).
pub type Location = (f64, f64, f64);
/// From a level to the quantile and the mean below it, of z for a long position and of −z for a short one.
pub type Tail<'a> = &'a dyn Fn(f64) -> (f64, f64);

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

    fn sign(&self) -> f64 {
        if self.short { -1.0 } else { 1.0 }
    }

    fn loss(&self, (mean, deviation, scale): Location, z: f64) -> f64 {
        -scale * (self.sign() * mean + deviation * z)
    }

    /// The share of a position's value that a loss costs.
    fn cost(&self, unit: f64, loss: f64) -> f64 {
        -self.sign() * libm::expm1(-self.sign() * unit * loss)
    }

    fn loss_costing(&self, unit: f64, cost: f64) -> f64 {
        -self.sign() * libm::log1p(-self.sign() * cost) / unit
    }

    fn of_law(&self, location: Location, tail: Tail, level: f64) -> Loss {
        let (quantile, mean) = tail(level);
        let shortfall = self.loss(location, mean);
        let costly = self.unit.map(|unit| {
            let (mut outer, mut mass, mut total) = (level, level * mean, 0.0);
            for slice in 0..=SLICES.0 {
                let inner = if slice < SLICES.0 { SLICES.1 * outer } else { 0.0 };
                let beyond = if inner > 0.0 { inner * tail(inner).1 } else { 0.0 };
                total +=
                    (outer - inner) * self.cost(unit, self.loss(location, (mass - beyond) / (outer - inner)));
                (outer, mass) = (inner, beyond);
            }
            self.loss_costing(unit, total / level)
        });
        (self.loss(location, quantile), shortfall, costly.unwrap_or(shortfall))
    }

    /// `values` are draws of z, already mirrored for a short position.
    fn of_sample(&self, location: Location, values: &mut [f64], level: f64) -> Loss {
        if level * (values.len() as f64) < 1.0
            && let Some(fitted) = Pareto::fit(values)
        {
            return self.of_law(location, &|level| fitted.tail(level), level);
        }
        let (quantile, mean) = sample_tail(values, level);
        let shortfall = self.loss(location, mean);
        let costly = self.unit.map(|unit| {
            let mut gains: Vec<f64> =
                values.iter().map(|&z| -self.cost(unit, self.loss(location, z))).collect();
            self.loss_costing(unit, -sample_tail(&mut gains, level).1)
        });
        (self.loss(location, quantile), shortfall, costly.unwrap_or(shortfall))
    }

    /// One step ahead the return has the `first` location, with the `tail` of z or that of the shocks. Further ahead
    /// it comes from the samplers' paths, times the same scale.
    pub fn losses<'a>(
        &self,
        first: Location,
        tail: Tail,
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
        let mirrored = |values: &[f64]| values.iter().map(|value| self.sign() * value).collect::<Vec<f64>>();
        let at_horizon = |(index, &horizon): (usize, &usize)| {
            let mut shocks = self.shocks.as_deref().map(mirrored);
            let reach = shocks.as_ref().map_or(0.0, |shocks| 1.0 / shocks.len() as f64);
            let mut one_step = |level: f64| match &mut shocks {
                Some(shocks) => self.of_sample(first, shocks, level),
                None => self.of_law(first, tail, level),
            };
            let Some(outcomes) = outcomes.as_ref().filter(|_| horizon > 1) else {
                return self.levels.iter().map(|&level| one_step(level)).collect();
            };
            let mut totals = mirrored(&outcomes.column(index));
            let at_level = |&level: &f64| {
                let mut simulated = |level: f64| self.of_sample((0.0, 1.0, first.2), &mut totals, level);
                let own = simulated(level);
                if level >= reach {
                    return own;
                }
                // Paths hold no shock beyond the sample, so the loss grows at least as the fitted tail does.
                let (edge, near, far) = (simulated(reach), one_step(reach), one_step(level));
                let onward = (edge.0 + far.0 - near.0, edge.1 + far.1 - near.1, edge.2 + far.2 - near.2);
                (own.0.max(onward.0), own.1.max(onward.1), own.2.max(onward.2))
            };
            self.levels.iter().map(at_level).collect()
        };
        Ok(self.horizons.iter().enumerate().map(at_horizon).collect())
    }
}
