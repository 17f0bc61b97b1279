//! Standard errors at a peak. Along a constraint that binds, a parameter has none.

use super::search::{Search, invert};
use super::{Likelihood, Peak, Want};
use crate::linear::{column, cross, dot, positive_inverse, project};
use crate::optimize::region::null_space;
use nalgebra::DMatrix;
use serde::Serialize;

/// The step, in standard errors, over which the exact gradient is differenced.
const STEP: f64 = 2e-6;
/// The step along a mean parameter where every return puts a kink in the likelihood. It spans many of
/// them, since the curvature between two says nothing about the whole.
const WIDE_STEP: f64 = 0.5;

/// Each kind is absent where its matrix cannot be inverted.
#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct StandardErrors {
    pub hessian: Option<Vec<f64>>,
    pub outer_product: Option<Vec<f64>>,
    /// The sandwich of Bollerslev and Wooldridge (1992).
    pub robust: Option<Vec<f64>>,
}

fn shifted(point: &[f64], direction: &[f64], length: f64) -> Vec<f64> {
    point.iter().zip(direction).map(|(x, d)| x + length * d).collect()
}

impl<L: Likelihood> Search<'_, L> {
    /// Minus the Hessian, along the columns of `basis`.
    fn hessian(&mut self, peak: &Peak<L::Filtered>, basis: &DMatrix<f64>, spreads: &[f64]) -> DMatrix<f64> {
        let kinked = if self.likelihood.has_kinks() { self.likelihood.mean_parameters() } else { 0 };
        let wide = |j: usize| column(basis, j)[..kinked].iter().any(|&weight| weight != 0.0);
        let mut gradient_at = |j: usize, distance: f64| {
            let point = shifted(&peak.point, column(basis, j), distance * spreads[j]);
            project(basis, &self.evaluate(&point, Want::Gradient).gradient)
        };
        let difference = |j: usize| {
            let (behind, ahead, distance) = match wide(j) {
                true => (gradient_at(j, -WIDE_STEP), gradient_at(j, WIDE_STEP), 2.0 * WIDE_STEP),
                false => (project(basis, &peak.at.gradient), gradient_at(j, STEP), STEP),
            };
            behind
                .iter()
                .zip(ahead)
                .map(|(behind, ahead)| (behind - ahead) / (distance * spreads[j]))
                .collect()
        };
        let columns: Vec<Vec<f64>> = (0..basis.ncols()).map(difference).collect();
        DMatrix::from_fn(columns.len(), columns.len(), |i, j| 0.5 * (columns[i][j] + columns[j][i]))
    }

    /// Of the parameters that users see, into which `report` turns θ.
    pub fn standard_errors(
        &mut self,
        peak: &Peak<L::Filtered>,
        report: &dyn Fn(Vec<f64>) -> Vec<f64>,
    ) -> StandardErrors {
        // The directions in which the peak is free to move.
        let basis = &null_space(peak.point.len(), self.region.active(&peak.point).iter());
        let report = |point: &[f64]| report(invert(self.likelihood.parameters(), point));
        let outer = cross(basis, &cross(&peak.at.matrix, basis));
        let spreads: Vec<f64> = (0..basis.ncols()).map(|j| 1.0 / outer[(j, j)].sqrt()).collect();
        // The delta method: column i holds the derivatives of reported parameter i along the basis.
        let mut slopes = DMatrix::zeros(basis.ncols(), peak.point.len());
        for (j, spread) in spreads.iter().enumerate() {
            let step = 1e-3 * spread.min(1.0);
            let [behind, ahead] =
                [-step, step].map(|step| report(&shifted(&peak.point, column(basis, j), step)));
            (0..ahead.len()).for_each(|i| slopes[(j, i)] = (ahead[i] - behind[i]) / (2.0 * step));
        }
        let errors = |covariance: DMatrix<f64>| {
            let error = |i: usize| dot(column(&slopes, i), &project(&covariance, column(&slopes, i))).sqrt();
            (0..slopes.ncols()).map(error).collect()
        };
        let inverse = positive_inverse(self.hessian(peak, basis, &spreads));
        StandardErrors {
            robust: inverse.as_ref().map(|inverse| errors(cross(inverse, &cross(&outer, inverse)))),
            hessian: inverse.map(errors),
            outer_product: positive_inverse(outer).map(errors),
        }
    }

    /// How many parameters were free to be estimated; and for each constraint that binds, the parameters in it.
    pub fn constraints_at(&self, point: &[f64]) -> (usize, Vec<Vec<usize>>) {
        // A constraint that has its opposite among the active ones is an equality, not a boundary.
        let active = self.region.active(point);
        let (equalities, binding): (Vec<_>, Vec<_>) = active
            .iter()
            .partition(|a| active.iter().any(|b| a.weights.iter().zip(&b.weights).all(|(a, b)| *a == -b)));
        let involved = |weights: &[f64]| {
            (0..point.len()).filter(|&j| weights[j] != 0.0 && self.region.is_free(j)).collect::<Vec<_>>()
        };
        let binding =
            binding.iter().map(|constraint| involved(&constraint.weights)).filter(|free| !free.is_empty());
        (null_space(point.len(), equalities.into_iter()).ncols(), binding.collect())
    }
}
