//! Weights that sum to 1: of least variance, and of equal shares of risk.

use super::matrix::{Cholesky, order};
use crate::error::{Error, Result};
use crate::linear::{dot, positive_solve};
use crate::vector::{max_abs, sum};
use nalgebra::DMatrix;

/// An asset joins a long-only portfolio if its covariance with it is below the portfolio's variance by this share.
const WORTH_ADDING: f64 = 1e-10;
const MOST_NEWTON_STEPS: usize = 200;

fn normalised(mut weights: Vec<f64>) -> Vec<f64> {
    let total = sum(&weights);
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

fn unsolved() -> Error {
    Error::Data("No such weights were found, as the covariance matrix is too nearly singular.".into())
}

/// The weights of least variance among the `held` assets alone.
fn among(matrix: &[f64], size: usize, held: &[usize]) -> Result<Vec<f64>> {
    let factor = Cholesky::of(held.len(), |i, j| matrix[held[i] * size + held[j]]).ok_or_else(unsolved)?;
    Ok(normalised(factor.solve(vec![1.0; held.len()])))
}

/// Long only, it is an active-set search: add the asset that helps most, and drop any that reaches zero on the way.
pub fn minimum_variance(matrix: &[f64], long_only: bool) -> Result<Vec<f64>> {
    let size = order(matrix)?;
    if !long_only {
        return Ok(normalised(Cholesky::new(matrix)?.solve(vec![1.0; size])));
    }
    let least = |of: &dyn Fn(usize) -> f64| (0..size).min_by(|&i, &j| of(i).total_cmp(&of(j))).unwrap_or(0);
    let mut held = vec![least(&|i| matrix[i * size + i])];
    let mut weights = vec![0.0; size];
    for _ in 0..10 * size + 10 {
        let target = among(matrix, size, &held)?;
        let reach = |at: usize| weights[held[at]] / (weights[held[at]] - target[at]);
        let blocked =
            (0..held.len()).filter(|&at| target[at] < 0.0).min_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        let share = blocked.map_or(1.0, reach);
        held.iter().zip(&target).for_each(|(&i, goal)| weights[i] += share * (goal - weights[i]));
        if let Some(at) = blocked {
            weights[held.swap_remove(at)] = 0.0;
            continue;
        }
        let covariances: Vec<f64> = matrix.chunks(size).map(|row| dot(row, &weights)).collect();
        let best = least(&|i| covariances[i]);
        if covariances[best] >= (1.0 - WORTH_ADDING) * dot(&covariances, &weights) || held.contains(&best) {
            return Ok(weights);
        }
        held.push(best);
    }
    Err(unsolved())
}

/// Minimises ½·x′Σx − Σ ln x by Newton's method, damped as Spinu (2013) shows to be safe.
pub fn risk_parity(matrix: &[f64]) -> Result<Vec<f64>> {
    let size = order(matrix)?;
    let times = |x: &[f64]| matrix.chunks(size).map(|row| dot(row, x)).collect::<Vec<f64>>();
    let mut x: Vec<f64> = matrix.iter().step_by(size + 1).map(|variance| 1.0 / variance.sqrt()).collect();
    let scale = (size as f64 / dot(&times(&x), &x)).sqrt();
    x.iter_mut().for_each(|x| *x *= scale);
    for _ in 0..MOST_NEWTON_STEPS {
        // Steps are relative to x, which gives the Hessian a unit scale.
        let gradient: Vec<f64> =
            times(&x).iter().zip(&x).map(|(covariance, x)| x * covariance - 1.0).collect();
        if max_abs(&gradient) < 1e-9 {
            return Ok(normalised(x));
        }
        let hessian =
            DMatrix::from_fn(size, size, |i, j| x[i] * x[j] * matrix[i * size + j] + f64::from(i == j));
        let step = positive_solve(hessian, gradient).ok_or_else(unsolved)?;
        let share = 1.0 / (1.0 + max_abs(&step));
        x.iter_mut().zip(step).for_each(|(x, step)| *x *= 1.0 - share * step);
    }
    Err(unsolved())
}
