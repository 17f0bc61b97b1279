//! yₜ += Σ weightⱼ·yₜ₋ⱼ, over several columns at once, so that one's arithmetic fills the time that
//! another's waits.

use super::{BLOCK, Column};
use crate::vector::push;
use std::array::from_fn;

/// Up to this order, the lags stay in registers.
const SHORT: usize = 2;
/// Columns that advance together.
const GROUP: usize = 4;

pub struct Feedback {
    /// For each lag, its weight on each row of the block.
    pub weights: Vec<Column>,
    /// For each column, its values before the block, the newest first.
    past: Vec<f64>,
}

impl Feedback {
    /// `presample` is each column's value before the first row.
    pub fn new(weights: &[f64], presample: &[f64]) -> Self {
        let mut weights: Vec<Column> = weights.iter().map(|&weight| [weight; BLOCK]).collect();
        if weights.len() == 1 {
            weights.push([0.0; BLOCK]);
        }
        let past = presample.iter().flat_map(|&value| std::iter::repeat_n(value, weights.len())).collect();
        Feedback { weights, past }
    }

    /// Runs over the next block, whose columns have one length.
    pub fn advance(&mut self, columns: &mut [&mut [f64]]) {
        let (weights, order) = (&self.weights[..], self.weights.len());
        if order == 0 {
            return;
        }
        for (group, past) in columns.chunks_mut(GROUP).zip(self.past.chunks_mut(GROUP * order)) {
            match (weights.try_into(), group) {
                (Ok(weights), [a]) => short([a], past, weights),
                (Ok(weights), [a, b]) => short([a, b], past, weights),
                (Ok(weights), [a, b, c]) => short([a, b, c], past, weights),
                (Ok(weights), [a, b, c, d]) => short([a, b, c, d], past, weights),
                (_, group) => long(group, past, weights),
            }
        }
    }

    /// Runs over whole columns of one length, whose weights do not change.
    pub fn advance_all(mut self, columns: &mut [Vec<f64>], skipped: usize) {
        let end = columns.first().map_or(0, Vec::len);
        for first in (skipped..end).step_by(BLOCK) {
            let block = columns.iter_mut().map(|column| &mut column[first..end.min(first + BLOCK)]);
            self.advance(&mut block.collect::<Vec<_>>());
        }
    }
}

fn short<const N: usize>(columns: [&mut &mut [f64]; N], past: &mut [f64], weights: &[Column; SHORT]) {
    let rows = columns[0].len().min(BLOCK);
    let columns = columns.map(|column| &mut column[..rows]);
    let mut lags: [[f64; SHORT]; N] = from_fn(|j| [past[SHORT * j], past[SHORT * j + 1]]);
    for t in 0..rows {
        for j in 0..N {
            let [last, earlier] = lags[j];
            columns[j][t] = (columns[j][t] + weights[1][t] * earlier) + weights[0][t] * last;
            lags[j] = [columns[j][t], last];
        }
    }
    past.copy_from_slice(lags.as_flattened());
}

fn long(columns: &mut [&mut [f64]], past: &mut [f64], weights: &[Column]) {
    let (rows, order) = (columns[0].len(), weights.len());
    for t in 0..rows {
        for (y, past) in columns.iter_mut().zip(past.chunks_exact(order)) {
            let lagged = |lag: usize| if lag < t { y[t - 1 - lag] } else { past[lag - t] };
            y[t] = (0..order).rev().fold(y[t], |sum, lag| sum + weights[lag][t] * lagged(lag));
        }
    }
    for (y, past) in columns.iter().zip(past.chunks_exact_mut(order)) {
        y[rows.saturating_sub(order)..].iter().for_each(|&value| push(past, value));
    }
}
