//! Ledoit and Wolf's estimators of a covariance matrix: linear (2004), and analytical nonlinear (2020).

use super::matrix::{gram, length};
use crate::error::{Error, Result};
use crate::linear::dot;
use crate::vector::sum;
use nalgebra::{DMatrix, SymmetricEigen};
use std::f64::consts::PI;

/// An eigenvalue under this share of the largest is zero.
const NULL_SHARE: f64 = 1e-12;
/// A duplicated asset's direction gets this share of the smallest other eigenvalue.
const DUPLICATE_SHARE: f64 = 1e-4;
/// Beyond this many bandwidths the kernel's Hilbert transform cancels, and its series takes over.
const FAR: f64 = 100.0;
/// With fewer degrees of freedom the kernel reaches below zero.
const LEAST_FREEDOM: usize = 12;
const MOST_SWEEPS: usize = 100_000;

fn demean(columns: &mut [Vec<f64>]) {
    for column in columns {
        let mean = sum(column) / column.len() as f64;
        column.iter_mut().for_each(|value| *value -= mean);
    }
}

/// δ·m·I + (1 − δ)·S, where m is the mean variance. Gives δ too.
pub fn linear(mut columns: Vec<Vec<f64>>) -> Result<(Vec<f64>, f64)> {
    let (rows, size) = (length(&columns)?, columns.len());
    demean(&mut columns);
    let mut matrix = gram(&columns, &vec![1.0 / rows as f64; rows]);
    let level = matrix.iter().step_by(size + 1).sum::<f64>() / size as f64;
    let mut norms = vec![0.0; rows];
    columns.iter().for_each(|column| norms.iter_mut().zip(column).for_each(|(norm, x)| *norm += x * x));
    let squares = dot(&matrix, &matrix);
    let noise = (dot(&norms, &norms) / rows as f64 - squares) / rows as f64;
    let spread = squares - size as f64 * level * level;
    let intensity = if size > 1 && spread > 0.0 { (noise / spread).clamp(0.0, 1.0) } else { 0.0 };
    matrix.iter_mut().for_each(|entry| *entry *= 1.0 - intensity);
    matrix.iter_mut().step_by(size + 1).for_each(|entry| *entry += intensity * level);
    Ok((matrix, intensity))
}

/// The Epanechnikov kernel at `u` bandwidths, and π times its Hilbert transform.
fn kernel(u: f64) -> (f64, f64) {
    if u.abs() > FAR {
        return (0.0, -(1.0 + (1.0 + 15.0 / (7.0 * u * u)) / (u * u)) / u);
    }
    let root = 5f64.sqrt();
    let parabola = 0.75 / root * (1.0 - u * u / 5.0);
    let log = libm::log(((root - u) / (root + u)).abs());
    (parabola.max(0.0), -0.3 * u + if log.is_finite() { parabola * log } else { 0.0 })
}

/// The shrunk eigenvalues, in the same order.
fn shrunk(values: &[f64], freedom: usize) -> Vec<f64> {
    let least = NULL_SHARE * values.iter().copied().fold(0.0, f64::max);
    let mut kept: Vec<f64> = values.iter().copied().filter(|&value| value > least).collect();
    kept.sort_by(|a, b| b.total_cmp(a));
    kept.truncate(freedom);
    let (rank, width) = (kept.len() as f64, 1.0 / libm::cbrt(freedom as f64));
    let is_wide = values.len() > freedom;
    let ratio = if is_wide { 1.0 } else { rank / freedom as f64 };
    let density = |at: f64| {
        let terms = kept.iter().map(|value| (kernel((at - value) / (value * width)), rank * value * width));
        terms.fold((0.0, 0.0), |(f, g), ((own, hilbert), scale)| (f + own / scale, g + hilbert / scale))
    };
    let smallest = kept.last().copied().unwrap_or(0.0);
    let null = match is_wide {
        true => rank / ((values.len() as f64 - rank) * density(0.0).1),
        false => DUPLICATE_SHARE * smallest,
    };
    let shrink = |&value: &f64| {
        if value < smallest {
            return null;
        }
        let (f, g) = density(value);
        value / ((PI * ratio * value * f).powi(2) + (1.0 - ratio - ratio * value * g).powi(2))
    };
    values.iter().map(shrink).collect()
}

/// Keeps the eigenvectors of a sample covariance with this many degrees of `freedom`, and shrinks each eigenvalue.
pub fn shrink_spectrum(matrix: Vec<f64>, size: usize, freedom: usize) -> Result<Vec<f64>> {
    if freedom < LEAST_FREEDOM {
        return Err(Error::Data("Nonlinear shrinkage needs at least 13 rows. Use a longer sample.".into()));
    }
    if size == 1 {
        return Ok(matrix);
    }
    let eigen = Some(DMatrix::from_vec(size, size, matrix))
        .filter(|matrix| matrix.iter().all(|entry| entry.is_finite()))
        .and_then(|matrix| SymmetricEigen::try_new(matrix, f64::EPSILON, MOST_SWEEPS))
        .ok_or_else(|| Error::Data("The covariances have no eigenvalues. Check the prices.".into()))?;
    let rows: Vec<Vec<f64>> =
        eigen.eigenvectors.row_iter().map(|row| row.iter().copied().collect()).collect();
    Ok(gram(&rows, &shrunk(eigen.eigenvalues.as_slice(), freedom)))
}

pub fn nonlinear(mut columns: Vec<Vec<f64>>) -> Result<Vec<f64>> {
    let rows = length(&columns)?;
    demean(&mut columns);
    shrink_spectrum(gram(&columns, &vec![1.0 / (rows - 1) as f64; rows]), columns.len(), rows - 1)
}
