//! A model's likelihood, full or composite, and its scores.

use super::model::{Model, Theta};
use super::{composite, full};
use crate::vector::sum;
use rayon::prelude::*;

/// The step of the difference quotients that give each row's score.
const STEP: f64 = 1e-7;

impl Model {
    /// The log density of each row. It is not finite where the point is impossible.
    pub fn densities(&self, point: &[f64]) -> Vec<f64> {
        let theta = Theta::new(self.spec, point);
        if self.spec.composite { composite::densities(self, &theta) } else { full::densities(self, &theta) }
    }

    /// The log-likelihood, and for each parameter the score of each row.
    pub fn scores(&self, point: &[f64]) -> (f64, Vec<Vec<f64>>) {
        let moved = |index: usize| {
            let mut point = point.to_vec();
            point.get_mut(index).into_iter().for_each(|value| *value += STEP);
            self.densities(&point)
        };
        let mut scores: Vec<Vec<f64>> = (0..=point.len()).into_par_iter().map(moved).collect();
        let base = scores.pop().unwrap_or_default();
        for score in &mut scores {
            score.iter_mut().zip(&base).for_each(|(moved, base)| *moved = (*moved - base) / STEP);
        }
        (sum(&base), scores)
    }
}
