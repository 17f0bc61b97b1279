//! The feed-forward network: one hidden layer, one output, and optional links that skip the layer.
//!
//! y = g(c + Σⱼ vⱼ·f(bⱼ + wⱼ·x) + s·x). The weights are laid out as each unit's bⱼ and wⱼ, then c, the vⱼ,
//! and last s.

mod derivatives;
mod iterate;
mod kernel;
#[cfg(test)]
mod tests;
mod train;

pub use iterate::iterate;
pub use train::{Recipe, train};

use super::Matrix;
use crate::error::{Error, Result};
use crate::linear::dot;
use serde::Deserialize;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Activation {
    Linear,
    Tanh,
    Logistic,
}

impl Activation {
    fn apply(self, x: f64) -> f64 {
        match self {
            Activation::Linear => x,
            Activation::Tanh => libm::tanh(x),
            Activation::Logistic => 1.0 / (1.0 + libm::exp(-x)),
        }
    }
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Loss {
    Squared,
    /// Its minimum is the quantile at this level.
    Pinball(f64),
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
pub struct Shape {
    pub hidden: usize,
    pub activation: Activation,
    pub output: Activation,
    pub skip: bool,
}

/// A vector of weights, cut into its parts.
struct Layers<'a> {
    /// Each unit's bias and input weights.
    units: std::slice::ChunksExact<'a, f64>,
    bias: f64,
    outputs: &'a [f64],
    skips: &'a [f64],
}

impl Shape {
    fn weight_count(&self, inputs: usize) -> usize {
        let skips = if self.skip { inputs } else { 0 };
        self.hidden.saturating_mul(inputs + 2).saturating_add(1 + skips)
    }

    fn check(&self, weights: &[f64], inputs: usize) -> Result<()> {
        let (found, wanted) = (weights.len(), self.weight_count(inputs));
        if found == wanted {
            return Ok(());
        }
        Err(Error::State(format!(
            "The network has {found} weights, and its shape needs {wanted}. Train it again."
        )))
    }

    #[inline]
    fn layers<'a>(&self, weights: &'a [f64], inputs: usize) -> Layers<'a> {
        let (units, rest) = weights.split_at(self.hidden * (inputs + 1));
        let (outputs, skips) = rest[1..].split_at(self.hidden);
        Layers { units: units.chunks_exact(inputs + 1), bias: rest[0], outputs, skips }
    }

    /// The plain form of the formula, for one row. Training uses the kernel, which a test holds equal.
    fn output_for(&self, weights: &[f64], row: &[f64]) -> f64 {
        let Layers { units, bias, outputs, skips } = self.layers(weights, row.len());
        let hidden =
            units.zip(outputs).map(|(unit, v)| v * self.activation.apply(unit[0] + dot(&unit[1..], row)));
        self.output.apply(bias + hidden.sum::<f64>() + dot(skips, row))
    }

    pub fn predict(&self, weights: &[f64], x: &Matrix) -> Result<Vec<f64>> {
        self.check(weights, x.columns())?;
        Ok(x.iter_rows().map(|row| self.output_for(weights, row)).collect())
    }
}
