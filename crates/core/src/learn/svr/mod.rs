//! ε-insensitive support vector regression: f(x) = Σ βᵢ·K(xᵢ, x) + b.

mod cache;
mod kernel;
mod lanes;
mod solver;
#[cfg(test)]
mod tests;

pub use kernel::{Gram, Kernel, squared_distance};
pub use solver::{Settings, Solution, Solver};

use super::Matrix;
use crate::error::{Error, Result};
use crate::progress::Progress;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct Svr {
    pub kernel: Kernel,
    /// The support vectors, row by row.
    pub vectors: Vec<f64>,
    /// β for each of them.
    pub weights: Vec<f64>,
    pub bias: f64,
}

#[derive(Serialize)]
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
    pub fn check(&self, columns: usize) -> Result<()> {
        if self.vectors.len() == self.weights.len() * columns {
            return Ok(());
        }
        Err(Error::State(
            "The model is damaged: its support vectors do not fit its inputs. Train it again.".into(),
        ))
    }

    #[inline(never)]
    pub fn value(&self, point: &[f64]) -> f64 {
        let columns = point.len();
        let terms = self.vectors.chunks(2 * columns).zip(self.weights.chunks(2)).map(|(vectors, weights)| {
            let [a, b] = self.kernel.pair(point, [&vectors[..columns], &vectors[vectors.len() - columns..]]);
            weights[0] * a + weights.get(1).map_or(0.0, |weight| weight * b)
        });
        terms.sum::<f64>() + self.bias
    }

    pub fn predict(&self, x: &Matrix) -> Result<Vec<f64>> {
        self.check(x.columns())?;
        Ok(x.map_rows(&|row| self.value(row)))
    }
}
