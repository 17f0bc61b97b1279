//! What a model supplies. Its θ is the mean, then its own parameters, then the shape of its law.

use super::mixture::Mixture;
use crate::distribution::{Law, Shocks};
use crate::likelihood::{Evaluation, Want};
use crate::parameter::{Inequality, Parameter};
use crate::random::Random;
use serde::Deserialize;

/// The most that is left of a shock after one period.
pub const MOST_PERSISTENCE: f64 = 0.9999;

#[derive(Clone, Default, Deserialize, ts_rs::TS)]
#[ts(rename = "LatentData")]
pub struct Data {
    pub returns: Vec<f64>,
    /// For a slow component, the first row of each period. The last period is that of the row to come.
    pub starts: Vec<usize>,
    /// Its driver, oldest first. Period p reads one value for each lag, from index p on.
    pub drivers: Vec<f64>,
}

impl Data {
    /// The share of the returns that are zero.
    pub fn unchanged(&self) -> f64 {
        self.returns.iter().filter(|value| **value == 0.0).count() as f64 / self.returns.len() as f64
    }
}

#[derive(Clone, Copy)]
pub struct Theta<'a> {
    pub mean: f64,
    pub own: &'a [f64],
    pub shapes: usize,
    pub law: &'a dyn Law,
}

pub trait Process: Sync {
    /// Its own, for returns of unit variance.
    fn parameters(&self) -> Vec<Parameter>;

    /// Those that the specification leaves out, with the values at which they do nothing.
    fn absent(&self) -> Vec<(usize, f64)>;

    fn constraints(&self, _data: &Data) -> Vec<Inequality> {
        Vec::new()
    }

    /// For returns that are `factor` times as large. No parameter may bear on how another is scaled.
    fn rescale(&self, own: &mut [f64], factor: f64);

    /// The likeliest first.
    fn starts(&self, data: &Data) -> Vec<Vec<f64>>;

    /// How many of the first returns the likelihood leaves out.
    fn skipped(&self) -> usize {
        0
    }

    /// How many values of the driver a period reads.
    fn lags(&self) -> usize {
        0
    }

    /// `law` makes the law of any shape.
    fn evaluate(&self, theta: &[f64], law: LawOf, data: &Data, want: Want) -> Evaluation<()>;

    /// Whether part of the model fits only unchanged prices.
    fn has_collapsed(&self, _own: &[f64], _data: &Data) -> bool {
        false
    }

    /// The same model with its regimes in their order, if they are not.
    fn relabel(&self, _theta: Theta, _data: &Data) -> Option<Vec<f64>> {
        None
    }

    /// Before the first row.
    fn filter<'a>(&self, theta: Theta<'a>) -> Box<dyn Filter + 'a>;

    /// The persistence of variance, and the level that it tends to.
    fn dynamics(&self, own: &[f64], shocks: &Shocks) -> (f64, Option<f64>);
}

pub type LawOf = fn(&[f64]) -> Box<dyn Law>;

/// A model between two rows.
pub trait Filter {
    fn memory(&self) -> Vec<f64>;

    /// Takes up a memory, and says whether it could be this filter's.
    fn restore(&mut self, memory: &[f64]) -> bool;

    /// Starts a period with these values of the driver.
    fn enter(&mut self, _drivers: &[f64]) {}

    /// The law of the next residual.
    fn mixture(&self) -> Mixture<'_>;

    fn observe(&mut self, residual: f64);

    /// Draws the next residual and takes it in. Only `draw` and `restore` may follow.
    fn draw(&mut self, law: &dyn Law, random: &mut Random) -> f64 {
        let residual = self.mixture().draw(law, random);
        self.observe(residual);
        residual
    }

    /// The expected variance of each step.
    fn expected(&self, horizon: usize, shocks: &Shocks) -> Vec<f64>;

    /// The filtered probabilities of the regimes on the last row. Empty for a model with none.
    fn regimes(&self) -> &[f64] {
        &[]
    }

    /// The slow component of the next variance.
    fn slow(&self) -> Option<f64> {
        None
    }
}
