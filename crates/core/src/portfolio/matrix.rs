//! Cross products, and the Cholesky factor with what follows from it.

use crate::error::{Error, Result};
use crate::linear::dot;
use rayon::prelude::*;

/// A pivot under this share of its variance means that the asset is, to rounding, a mix of the others.
const LEAST_PIVOT: f64 = 1e-9;
/// The shares of its covariances that a matrix may lose to become definite, tried in turn.
const SHRINKS: [f64; 7] = [0.0, 1e-7, 1e-5, 1e-3, 1e-2, 0.1, 1.0];

/// The number of assets.
pub fn order(matrix: &[f64]) -> Result<usize> {
    let size = matrix.len().isqrt();
    let is_square = size > 0 && size * size == matrix.len();
    is_square.then_some(size).ok_or_else(|| Error::Data("The matrix is not square.".into()))
}

/// The number of rows, which all the columns must share.
pub fn length(columns: &[Vec<f64>]) -> Result<usize> {
    let rows = columns.first().map_or(0, Vec::len);
    let is_whole = rows > 0 && columns.iter().all(|column| column.len() == rows);
    is_whole.then_some(rows).ok_or_else(|| Error::Data("The columns differ in length.".into()))
}

/// Σ weight·x·x′ over the rows x.
pub fn gram(columns: &[Vec<f64>], weights: &[f64]) -> Vec<f64> {
    let size = columns.len();
    let mut matrix = vec![0.0; size * size];
    matrix.par_chunks_mut(size).enumerate().for_each(|(i, row)| {
        let weighted: Vec<f64> = columns[i].iter().zip(weights).map(|(x, weight)| x * weight).collect();
        row.iter_mut().zip(&columns[..=i]).for_each(|(entry, column)| *entry = dot(&weighted, column));
    });
    for i in 0..size {
        for j in 0..i {
            matrix[j * size + i] = matrix[i * size + j];
        }
    }
    matrix
}

/// Rescales to a unit diagonal.
pub fn to_correlation(matrix: &mut [f64], size: usize) {
    let scales: Vec<f64> = matrix.iter().step_by(size + 1).map(|variance| 1.0 / variance.sqrt()).collect();
    for (row, own) in matrix.chunks_mut(size).zip(&scales) {
        row.iter_mut().zip(&scales).for_each(|(entry, other)| *entry *= own * other);
    }
}

/// L, row by row, where L·L′ is the matrix. Written out over [`dot`], which has SIMD lanes.
pub struct Cholesky {
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    /// `None` unless the matrix of these entries is positive definite, with room for rounding.
    pub fn of(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Cholesky> {
        let mut factor = Cholesky { rows: Vec::with_capacity(size) };
        for i in 0..size {
            let mut row = factor.whiten((0..i).map(|j| entry(i, j)).collect());
            let pivot =
                Some(entry(i, i) - dot(&row, &row)).filter(|&left| left > LEAST_PIVOT * entry(i, i))?;
            row.push(pivot.sqrt());
            factor.rows.push(row);
        }
        Some(factor)
    }

    pub fn new(matrix: &[f64]) -> Result<Cholesky> {
        let size = order(matrix)?;
        let refusal = "The covariance matrix is not positive definite. Give one that volcast forecast.";
        Cholesky::of(size, |i, j| matrix[i * size + j]).ok_or_else(|| Error::Data(refusal.into()))
    }

    /// L⁻¹·x, whose squared length is x′·A⁻¹·x.
    pub fn whiten(&self, mut vector: Vec<f64>) -> Vec<f64> {
        for (i, row) in self.rows.iter().enumerate() {
            vector[i] = (vector[i] - dot(&row[..i], &vector)) / row[i];
        }
        vector
    }

    /// A⁻¹·x.
    pub fn solve(&self, vector: Vec<f64>) -> Vec<f64> {
        let mut vector = self.whiten(vector);
        for (i, row) in self.rows.iter().enumerate().rev() {
            vector[i] /= row[i];
            let known = vector[i];
            crate::vector::add_scaled(&mut vector[..i], -known, row);
        }
        vector
    }

    pub fn log_determinant(&self) -> f64 {
        self.rows.iter().enumerate().map(|(i, row)| 2.0 * libm::log(row[i])).sum()
    }
}

/// The least share by which the covariances must shrink for the matrix to be positive definite.
pub fn needed_shrink(matrix: &[f64]) -> Result<f64> {
    let size = order(matrix)?;
    let works = |shrink: &f64| {
        Cholesky::of(size, |i, j| matrix[i * size + j] * if i == j { 1.0 } else { 1.0 - shrink }).is_some()
    };
    let refusal = "An asset has no variance, so there is no covariance matrix. Leave it out.";
    SHRINKS.into_iter().find(works).ok_or_else(|| Error::Data(refusal.into()))
}

/// ln|H| + tr(H⁻¹·M). M is the `realized` matrix, or else the mean of r·r′ over the rows of `returns`.
pub fn gaussian_loss(matrix: &[f64], returns: Vec<Vec<f64>>, realized: Option<Vec<f64>>) -> Result<f64> {
    let factor = Cholesky::new(matrix)?;
    let size = factor.rows.len();
    if returns.iter().any(|row| row.len() != size)
        || realized.as_ref().is_some_and(|m| m.len() != matrix.len())
    {
        return Err(Error::Data("The outcome is of other assets than the forecast.".into()));
    }
    let count = returns.len() as f64;
    let trace: f64 = match realized {
        Some(realized) => {
            realized.chunks(size).enumerate().map(|(i, row)| factor.solve(row.to_vec())[i]).sum()
        }
        None => returns.into_iter().map(|row| factor.whiten(row)).map(|z| dot(&z, &z) / count).sum(),
    };
    Ok(factor.log_determinant() + trace)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loss_of_a_two_by_two_matrix_is_that_of_its_formula() {
        // The determinant is 5, and the inverse is [3, −1; −1, 2] / 5.
        let matrix = [2.0, 1.0, 1.0, 3.0];
        let expected = 5f64.ln() + (3.0 - 4.0 + 8.0) / 5.0;
        for realized in [None, Some(vec![1.0, 2.0, 2.0, 4.0])] {
            assert!(
                (gaussian_loss(&matrix, vec![vec![1.0, 2.0]], realized).unwrap() - expected).abs() < 1e-14
            );
        }
        assert_eq!((needed_shrink(&matrix).unwrap(), needed_shrink(&[1.0; 4]).unwrap()), (0.0, 1e-7));
    }
}
