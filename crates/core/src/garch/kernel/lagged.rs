//! What most recursions share: level = ω + Σ weight·term + Σ β·level over earlier rows. A derivative of
//! the level is then its direct part, fed back through the earlier levels.

use super::columnar::Columns;
use super::feedback::Feedback;
use super::{Block, Column};
use crate::garch::recursion::{Lags, Row};
use crate::vector::add_scaled;

/// What the alphas and the gammas multiply, each after p presample values; or one derivative of that.
pub struct Terms {
    pub magnitude: Vec<f64>,
    pub down: Vec<f64>,
}

impl Terms {
    /// Each alpha's and each gamma's term, from row `first` on.
    fn lagged(&self, lags: Lags, first: usize) -> impl Iterator<Item = &[f64]> {
        let kinds = [&self.magnitude, &self.down].into_iter().take(1 + usize::from(lags.asymmetric));
        kinds.flat_map(move |values| (0..lags.p).rev().map(move |offset| &values[first + offset..]))
    }

    /// Adds the weighted terms of the rows from `first` on to `total`.
    pub fn add_to(&self, total: &mut [f64], lags: Lags, weights: &[f64], first: usize) {
        self.lagged(lags, first).zip(weights).for_each(|(term, &weight)| add_scaled(total, weight, term));
    }
}

/// `values`, after `count` zeros that stand for the rows before the sample.
pub fn padded(count: usize, values: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    let mut column = Vec::with_capacity(count + values.len());
    column.resize(count, 0.0);
    column.extend(values);
    column
}

pub struct Lagged<'a> {
    pub columns: &'a Columns<'a>,
    /// Of the terms.
    pub weights: &'a [f64],
    pub terms: Terms,
    /// The terms' derivatives in each of the mean's parameters.
    pub by_mean: Vec<Terms>,
    /// After q presample values.
    pub levels: Vec<f64>,
}

impl Lagged<'_> {
    /// Writes the direct parts for the mean's parameters, omega, the weights and the betas.
    pub fn write_direct(&self, first: usize, block: &mut Block) {
        let (lags, rows) = (self.columns.lags, block.rows);
        let (of_mean, own) = block.variance_slopes.split_at_mut(self.by_mean.len());
        for (slope, terms) in of_mean.iter_mut().zip(&self.by_mean) {
            slope.fill(0.0);
            terms.add_to(&mut slope[..rows], lags, self.weights, first);
        }
        own[0].fill(1.0);
        let levels = (0..lags.q).rev().map(|offset| &self.levels[first + offset..]);
        for (slope, direct) in own[1..].iter_mut().zip(self.terms.lagged(lags, first).chain(levels)) {
            slope[..rows].copy_from_slice(&direct[..rows]);
        }
    }

    /// The levels of the rows from `first` on.
    pub fn levels_from(&self, first: usize) -> &[f64] {
        &self.levels[self.columns.lags.q + first..]
    }

    /// The memory after the last row, from the recursion's own equations over the rows that it holds.
    pub fn memory(&self) -> Vec<f64> {
        let Columns { model, lags, theta, residuals, .. } = *self.columns;
        let mut memory = vec![0.0; (model.definition.memory_size)(lags)];
        let first = residuals.len().saturating_sub(lags.p.max(lags.q));
        for (&residual, &level) in residuals[first..].iter().zip(self.levels_from(first)) {
            let variance = model.recursion.variance(theta, level);
            model.recursion.observe(
                theta,
                &mut memory,
                &Row { residual, level, variance, measure: f64::NAN },
            );
        }
        memory
    }
}

/// Turns the direct parts in `block` into the levels' derivatives.
pub fn feed_back(feedback: &mut Feedback, block: &mut Block) {
    let slopes = block.variance_slopes.iter_mut().map(|slope| &mut slope[..block.rows]);
    feedback.advance(&mut slopes.collect::<Vec<_>>());
}

/// Turns the levels' derivatives into the variances', given ∂h/∂level.
pub fn apply_gains(slopes: &mut [Column], gains: &[f64]) {
    for column in slopes {
        column.iter_mut().zip(gains).for_each(|(slope, gain)| *slope *= gain);
    }
}
