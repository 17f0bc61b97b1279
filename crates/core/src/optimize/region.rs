//! Where a point may lie: within bounds, and on the right side of linear constraints.

use crate::linear::{dot, project};
use nalgebra::DMatrix;

/// A weight below this is zero. Constraints have weights of order one.
pub(super) const NEGLIGIBLE: f64 = 1e-12;
/// How near a constraint counts as on it.
const TOUCHING: f64 = 1e-11;

/// weights · x ≥ least.
#[derive(Clone)]
pub struct Constraint {
    pub weights: Vec<f64>,
    pub least: f64,
}

impl Constraint {
    pub fn slack(&self, point: &[f64]) -> f64 {
        dot(&self.weights, point) - self.least
    }
}

/// A basis, as columns, of the directions that leave each of `rows` unchanged. A coordinate that no row
/// involves stays a basis vector of its own.
pub fn null_space<'a>(size: usize, rows: impl Iterator<Item = &'a Constraint>) -> DMatrix<f64> {
    let mut basis = DMatrix::identity(size, size);
    for row in rows {
        let along = project(&basis, &row.weights);
        let Some(pivot) = along.iter().rposition(|weight| weight.abs() > NEGLIGIBLE) else { continue };
        for (j, weight) in along[..pivot].iter().enumerate() {
            for i in 0..size {
                basis[(i, j)] -= weight / along[pivot] * basis[(i, pivot)];
            }
        }
        basis = basis.remove_column(pivot);
    }
    basis
}

#[derive(Clone)]
pub struct Region {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    pub general: Vec<Constraint>,
}

impl Region {
    /// The general constraints and the finite bounds, in one form.
    pub fn constraints(&self) -> Vec<Constraint> {
        let size = self.lower.len();
        let bounds = (0..size).flat_map(|j| [(j, 1.0, self.lower[j]), (j, -1.0, -self.upper[j])]);
        let bounds = bounds.filter(|(.., least)| least.is_finite()).map(|(j, sign, least)| Constraint {
            weights: (0..size).map(|i| if i == j { sign } else { 0.0 }).collect(),
            least,
        });
        bounds.chain(self.general.iter().cloned()).collect()
    }

    /// The constraints that `point` lies on.
    pub fn active(&self, point: &[f64]) -> Vec<Constraint> {
        let touches = |constraint: &Constraint| {
            let magnitude: f64 = constraint.weights.iter().zip(point).map(|(a, b)| (a * b).abs()).sum();
            constraint.slack(point) <= TOUCHING * magnitude.max(1e-4)
        };
        self.constraints().into_iter().filter(touches).collect()
    }

    pub fn hold(&mut self, index: usize, value: f64) {
        (self.lower[index], self.upper[index]) = (value, value);
    }

    pub fn is_free(&self, index: usize) -> bool {
        self.lower[index] < self.upper[index]
    }

    pub(super) fn clamp(&self, point: &mut [f64]) {
        for (j, value) in point.iter_mut().enumerate() {
            *value = value.max(self.lower[j]).min(self.upper[j]);
        }
    }

    /// A feasible point near `point`, by projecting on each broken constraint in turn; `None` if none turns up.
    pub fn enter(&self, mut point: Vec<f64>) -> Option<Vec<f64>> {
        for _ in 0..2000 {
            self.clamp(&mut point);
            let Some(broken) = self.general.iter().find(|general| general.slack(&point) < -1e-13) else {
                return Some(point);
            };
            let free = |j: usize| if self.is_free(j) { broken.weights[j] } else { 0.0 };
            let norm: f64 = (0..point.len()).map(|j| free(j) * free(j)).sum();
            let shift = -broken.slack(&point) / Some(norm).filter(|&norm| norm > 0.0)?;
            point.iter_mut().enumerate().for_each(|(j, value)| *value += shift * free(j));
        }
        None
    }
}
