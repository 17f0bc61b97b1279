//! ε-insensitive support vector regression: f(x) = Σ βᵢ·K(xᵢ, x) + b.

mod block;
mod cache;
mod kernel;
mod passes;
mod solver;
#[cfg(test)]
mod tests;

pub(super) use block::padded;
pub use kernel::Kernel;
pub(super) use kernel::{Distances, Gram};
pub use solver::Settings;
pub(super) use solver::Solver;

use super::Matrix;
use crate::error::{Error, Result};
use crate::progress::Progress;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize, ts_rs::TS)]
pub struct Svr {
    pub kernel: Kernel,
    /// The support vectors, row by row.
    pub vectors: Vec<f64>,
    /// β for each of them.
    pub weights: Vec<f64>,
    pub bias: f64,
}

#[derive(Serialize, ts_rs::TS)]
#[ts(rename = "TrainedSvr")]
pub struct Trained {
    pub model: Svr,
    pub iterations: usize,
    pub converged: bool,
}

pub fn train(
    x: &Matrix,
    y: &[f64],
    kernel: Kernel,
    settings: &Settings,
    progress: Progress,
) -> Result<Trained> {
    x.check_target(y)?;
    let solution = Solver::default().solve(&kernel::Points::new(x, kernel)?, y, settings, progress);
    progress.check()?;
    if !(solution.bias + solution.residuals.iter().sum::<f64>()).is_finite() {
        return Err(Error::Data("The solver overflowed. Scale y, or lower C.".into()));
    }
    let mut model = Svr { kernel, vectors: Vec::new(), weights: Vec::new(), bias: solution.bias };
    for (row, weight) in x.iter_rows().zip(solution.weights).filter(|(_, weight)| *weight != 0.0) {
        model.vectors.extend_from_slice(row);
        model.weights.push(weight);
    }
    Ok(Trained { model, iterations: solution.iterations, converged: solution.converged })
}

impl Svr {
    /// Refuses a saved model that does not fit rows of this width.
    pub(super) fn check(&self, columns: usize) -> Result<()> {
        if self.vectors.len() == self.weights.len() * columns {
            return Ok(());
        }
        Err(Error::State(
            "The model is damaged: its support vectors do not fit its inputs. Train it again.".into(),
        ))
    }

    #[inline(never)]
    pub(super) fn value(&self, point: &[f64]) -> f64 {
        let (columns, mut total) = (point.len(), self.bias);
        let vector = |index: usize| &self.vectors[index * columns..];
        let (pairs, odd) = self.weights.as_chunks::<2>();
        for (at, weights) in pairs.iter().enumerate() {
            let [a, b] = self.kernel.pair(point, vector(2 * at), vector(2 * at + 1));
            total += weights[0] * a + weights[1] * b;
        }
        let last = vector(2 * pairs.len());
        total + odd.first().map_or(0.0, |weight| weight * self.kernel.pair(point, last, last)[0])
    }

    pub fn predict(&self, x: &Matrix) -> Result<Vec<f64>> {
        self.check(x.columns())?;
        Ok(x.map_rows(&|row| self.value(row)))
    }
}
