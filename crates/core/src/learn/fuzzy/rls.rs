//! Recursive least squares with exponential forgetting.

use crate::linear::dot;
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize, ts_rs::TS)]
pub struct Rls {
    pub weights: Vec<f64>,
    /// P, row by row.
    pub covariance: Vec<f64>,
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
pub struct Forgetting {
    /// λ: the weight that the past keeps at each step.
    pub factor: f64,
    /// Nothing is forgotten while the trace of P is above this. Otherwise P would grow without bound
    /// along a regressor that stays at zero, and the first row that woke it would throw the weights.
    pub ceiling: f64,
}

impl Rls {
    pub fn step(&mut self, regressors: &[f64], target: f64, forgetting: Forgetting) {
        let size = self.weights.len();
        let trace: f64 = self.covariance.iter().step_by(size + 1).sum();
        let factor = if trace > forgetting.ceiling { 1.0 } else { forgetting.factor };
        let direction: Vec<f64> = self.covariance.chunks(size).map(|row| dot(row, regressors)).collect();
        let divisor = factor + dot(regressors, &direction);
        let error = target - dot(&self.weights, regressors);
        for (i, row) in self.covariance.chunks_mut(size).enumerate() {
            self.weights[i] += direction[i] / divisor * error;
            for (cell, other) in row.iter_mut().zip(&direction) {
                *cell = (*cell - direction[i] * other / divisor) / factor;
            }
        }
    }
}
