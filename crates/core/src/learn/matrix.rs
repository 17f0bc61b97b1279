//! The inputs of every learner.

use crate::error::{Error, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// A dense matrix, stored row by row. It has at least one column, and may have no rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, ts_rs::TS)]
#[serde(try_from = "Unchecked")]
pub struct Matrix {
    columns: usize,
    values: Vec<f64>,
}

#[derive(Deserialize)]
struct Unchecked {
    columns: usize,
    values: Vec<f64>,
}

impl TryFrom<Unchecked> for Matrix {
    type Error = Error;

    fn try_from(Unchecked { columns, values }: Unchecked) -> Result<Self> {
        Matrix::new(columns, values)
    }
}

impl Matrix {
    pub fn new(columns: usize, values: Vec<f64>) -> Result<Self> {
        if columns == 0 || !values.len().is_multiple_of(columns) {
            return Err(Error::Data(format!("{} values do not fill rows of {columns}.", values.len())));
        }
        Ok(Matrix { columns, values })
    }

    /// The matrix of `cell(row, column)`, filled row by row. `columns` must be positive.
    pub fn from_fn(rows: usize, columns: usize, mut cell: impl FnMut(usize, usize) -> f64) -> Self {
        assert!(columns > 0);
        Matrix { columns, values: (0..rows * columns).map(|at| cell(at / columns, at % columns)).collect() }
    }

    pub fn rows(&self) -> usize {
        self.values.len() / self.columns
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.values[index * self.columns..][..self.columns]
    }

    pub fn iter_rows(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.columns)
    }

    pub fn column(&self, index: usize) -> impl ExactSizeIterator<Item = f64> {
        self.iter_rows().map(move |row| row[index])
    }

    pub fn column_mean(&self, index: usize) -> f64 {
        self.column(index).sum::<f64>() / self.rows() as f64
    }

    /// `value` of each row, on all threads.
    pub fn map_rows(&self, value: &(dyn Fn(&[f64]) -> f64 + Sync)) -> Vec<f64> {
        self.values.par_chunks_exact(self.columns).map(value).collect()
    }

    /// Refuses a training set with no rows, or without one target for each row.
    pub fn check_target(&self, target: &[f64]) -> Result<()> {
        if target.is_empty() || target.len() != self.rows() {
            let (rows, targets) = (self.rows(), target.len());
            return Err(Error::Data(format!(
                "X has {rows} rows and y has {targets}. Give one y for each row."
            )));
        }
        Ok(())
    }
}
