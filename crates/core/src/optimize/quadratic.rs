//! Small quadratic programs under linear constraints, by the primal active-set method.

use crate::linear::dot;
use nalgebra::{DMatrix, DVector};

/// A weight below this is zero. Constraints have weights of order one.
const NEGLIGIBLE: f64 = 1e-12;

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
        let along: Vec<f64> = basis.as_slice().chunks(size).map(|column| dot(column, &row.weights)).collect();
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

/// Aᵀ·B. Written out, as nalgebra's general product would add a large kernel to the build.
pub fn cross(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(a.ncols(), b.ncols(), |i, j| dot(column(a, i), column(b, j)))
}

pub fn column(matrix: &DMatrix<f64>, j: usize) -> &[f64] {
    &matrix.as_slice()[j * matrix.nrows()..][..matrix.nrows()]
}

/// Aᵀ·x.
pub fn project(matrix: &DMatrix<f64>, vector: &[f64]) -> Vec<f64> {
    (0..matrix.ncols()).map(|j| dot(column(matrix, j), vector)).collect()
}

/// Solves A·x = b for a positive definite A.
fn solve(matrix: DMatrix<f64>, right: Vec<f64>) -> Option<Vec<f64>> {
    Some(matrix.cholesky()?.solve(&DVector::from_vec(right)).data.into())
}

/// The Newton step against `slope` that keeps the `working` constraints as they are.
fn newton_step(curvature: &DMatrix<f64>, slope: &[f64], working: &[&Constraint]) -> Option<Vec<f64>> {
    let downhill: Vec<f64> = slope.iter().map(|slope| -slope).collect();
    if working.is_empty() {
        return solve(curvature.clone(), downhill);
    }
    let basis = null_space(slope.len(), working.iter().copied());
    let reduced = solve(cross(&basis, &cross(curvature, &basis)), project(&basis, &downhill))?;
    Some(project(&basis.transpose(), &reduced))
}

/// The working constraint with the most negative Lagrange multiplier: the one that holds the point back.
fn releasable(slope: &[f64], working: &[&Constraint]) -> Option<usize> {
    let rows = DMatrix::from_fn(slope.len(), working.len(), |i, j| working[j].weights[i]);
    let multipliers = solve(cross(&rows, &rows), project(&rows, slope))?;
    (0..working.len())
        .filter(|&j| multipliers[j] < 0.0)
        .min_by(|&a, &b| multipliers[a].total_cmp(&multipliers[b]))
}

/// The step d from a feasible `point` that minimises gradient·d + ½·dᵀ·curvature·d and stays feasible.
/// `None` unless the curvature is positive definite.
pub fn constrained_step(
    curvature: &DMatrix<f64>,
    gradient: &[f64],
    point: &[f64],
    constraints: &[Constraint],
) -> Option<Vec<f64>> {
    let mut step = vec![0.0; point.len()];
    let mut slope = gradient.to_vec();
    let mut working: Vec<&Constraint> = Vec::new();
    // Every pass leaves a feasible step that is no worse, so the cap only ends a degenerate cycle.
    for _ in 0..4 * constraints.len() + 1 {
        let direction = newton_step(curvature, &slope, &working)?;
        let (mut length, mut blocking) = (1.0, None);
        for constraint in constraints {
            let rate = -dot(&constraint.weights, &direction);
            let room = (constraint.slack(point) + dot(&constraint.weights, &step)).max(0.0);
            let size = || constraint.weights.iter().zip(&direction).map(|(a, b)| (a * b).abs()).sum::<f64>();
            if room < length * rate && rate > NEGLIGIBLE * size() {
                (length, blocking) = (room / rate, Some(constraint));
            }
        }
        for (j, change) in project(curvature, &direction).into_iter().enumerate() {
            step[j] += length * direction[j];
            slope[j] += length * change;
        }
        match blocking {
            Some(constraint) => working.push(constraint),
            None if working.is_empty() => break,
            None => match releasable(&slope, &working) {
                Some(index) => drop(working.remove(index)),
                None => break,
            },
        }
    }
    Some(step)
}
