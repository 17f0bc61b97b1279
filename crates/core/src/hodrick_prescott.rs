//! The Hodrick–Prescott trend: the τ that minimises Σ(y − τ)² + λ·Σ(τₜ₊₁ − 2τₜ + τₜ₋₁)².
//!
//! The normal equations have a condition number of 16λ, which costs ten digits at λ = 8e8. So the least
//! squares problem itself is made triangular by Givens rotations, one value at a time. That costs half as
//! many digits, and it yields the trend of every prefix of the series on the way.

use crate::error::{Error, Result};
use serde::{Deserialize, Serialize};

/// An equation in three successive values of the trend: their coefficients, then the right-hand side.
type Row = [f64; 4];

/// The triangular system so far, or its last rows. There is a row for each value, and the last two are open.
#[derive(Default, Serialize, Deserialize, ts_rs::TS)]
#[serde(transparent)]
#[ts(as = "Vec<Row>")]
pub struct Filter {
    rows: Vec<Row>,
}

/// Rotates two rows so that the first term of `lower` vanishes, and moves that row on by one unknown.
fn eliminate(upper: &mut Row, lower: Row) -> Row {
    let length = (upper[0] * upper[0] + lower[0] * lower[0]).sqrt();
    let (cos, sin) = (upper[0] / length, lower[0] / length);
    let rest = |i: usize| cos * lower[i] - sin * upper[i];
    let moved = [rest(1), rest(2), 0.0, rest(3)];
    *upper = [0, 1, 2, 3].map(|i| cos * upper[i] + sin * lower[i]);
    moved
}

impl Filter {
    fn push(&mut self, value: f64, lambda: f64) {
        self.rows.push([1.0, 0.0, 0.0, value]);
        if let Some(last) = self.rows.last_chunk_mut::<3>() {
            let root = lambda.sqrt();
            last.iter_mut().fold([root, -2.0 * root, root, 0.0], |penalty, row| eliminate(row, penalty));
        }
    }

    /// Writes the last values of the trend. Places before the first value repeat it.
    fn solve(&self, trend: &mut [f64]) {
        let (mut next, mut after) = (0.0, 0.0);
        let mut rows = self.rows.iter().rev();
        for value in trend.iter_mut().rev() {
            if let Some(row) = rows.next() {
                (next, after) = ((row[3] - row[1] * next - row[2] * after) / row[0], next);
            }
            *value = next;
        }
    }

    /// Takes in `values`. After each, it gives the last `keep` values of the trend of all so far.
    pub fn ends(&mut self, values: &[f64], lambda: f64, keep: usize) -> Result<Vec<f64>> {
        if keep == 0 || self.rows.iter().any(|row| row[0] <= 0.0) {
            return Err(Error::State(
                "The state of the trend filter is damaged. Fit the model again.".into(),
            ));
        }
        let mut ends = vec![0.0; values.len() * keep];
        for (value, end) in values.iter().zip(ends.chunks_mut(keep)) {
            self.push(*value, lambda);
            self.solve(end);
        }
        self.rows.drain(..self.rows.len().saturating_sub(keep.max(2)));
        Ok(ends)
    }
}

/// The two-sided trend of the whole series.
pub fn trend(values: &[f64], lambda: f64) -> Vec<f64> {
    let mut filter = Filter::default();
    values.iter().for_each(|value| filter.push(*value, lambda));
    let mut trend = vec![0.0; values.len()];
    filter.solve(&mut trend);
    trend
}
