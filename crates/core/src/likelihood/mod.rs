//! Maximum likelihood under bounds and linear constraints, with standard errors, for any model.
//!
//! A search works on *points*: θ with each parameter that is marked `reciprocal` replaced by that.

mod inference;
mod search;
#[cfg(test)]
mod tests;

pub use inference::StandardErrors;
pub use search::{Search, constraint, invert};

use crate::linear::dot;
use crate::optimize::region::Region;
use crate::parameter::Parameter;
use nalgebra::DMatrix;

#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    Gradient,
    /// Also a matrix to steer a search by: the expected information, or else the outer product.
    Information,
    /// Also the outer product of the rows' scores, and all that the model filters.
    Everything,
}

pub struct Evaluation<Filtered> {
    /// −∞ where the parameters are impossible.
    pub value: f64,
    pub gradient: Vec<f64>,
    /// Empty for [`Want::Gradient`].
    pub matrix: DMatrix<f64>,
    pub filtered: Filtered,
}

impl Evaluation<()> {
    /// Sums of no rows yet, for `count` parameters.
    pub fn empty(count: usize, want: Want) -> Self {
        let side = if want == Want::Gradient { 0 } else { count };
        Evaluation {
            value: 0.0,
            gradient: vec![0.0; count],
            matrix: DMatrix::zeros(side, side),
            filtered: (),
        }
    }

    /// Adds to the lower triangle of the outer product, from each parameter's scores on some rows.
    pub fn add_outer_product(&mut self, scores: &[&[f64]]) {
        for i in 0..self.matrix.nrows() {
            (0..=i).for_each(|j| self.matrix[(i, j)] += dot(scores[i], scores[j]));
        }
    }
}

pub struct Peak<Filtered> {
    pub point: Vec<f64>,
    /// With derivatives by the point.
    pub at: Evaluation<Filtered>,
    /// Whether the point passed a check that is independent of the optimizer.
    pub verified: bool,
    /// Whether the optimizer ran out of iterations.
    pub capped: bool,
}

/// A model's log-likelihood on one sample.
pub trait Likelihood {
    /// What else a pass over the sample gives, such as residuals and a last state.
    type Filtered;

    fn parameters(&self) -> &[Parameter];

    fn evaluate(&mut self, theta: &[f64], want: Want) -> Evaluation<Self::Filtered>;

    /// How many leading parameters are the mean's. Along them the likelihood may have kinks.
    fn mean_parameters(&self) -> usize {
        0
    }

    /// Whether every row puts a kink there, as |ε| does.
    fn has_kinks(&self) -> bool {
        false
    }

    /// The point and the value of a nested null model, which a fit must at least equal.
    fn null_model(&mut self, _peak: &Peak<Self::Filtered>, _region: &Region) -> Option<(Vec<f64>, f64)> {
        None
    }

    /// Whether a peak is an artefact, over which any sound peak is preferred.
    fn is_degenerate(&self, _peak: &Peak<Self::Filtered>) -> bool {
        false
    }

    /// Whether to try the other starts after a verified peak that is `gain` above the null model.
    fn is_doubtful(&self, _peak: &Peak<Self::Filtered>, _gain: f64) -> bool {
        true
    }
}
