//! ln E[ratio] = constant + coefficients · features, fitted on a robust QLIKE under a Gaussian prior.

use crate::error::{Error, Result};
use crate::linear::{dot, positive_inverse, project};
use crate::packed::Doubles;
use crate::vector::{add_scaled, exponentials, max_abs, sum};
use nalgebra::DMatrix;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// The score of a ratio u is (ν + 1)·u / (ν + u) − 1, as under Student's t: QLIKE's u − 1, but bounded.
const FREEDOM: f64 = 12.0;
/// In setting the mean, no ratio counts for more than this many times it, so that one bad price cannot lift it.
const LARGEST_RATIO: f64 = 30.0;
/// Added to each feature's variance, so that a constant feature still has a prior.
const LEAST_VARIANCE: f64 = 1e-4;
/// A step changes no log forecast by more than the first. The search ends when none changes by the second.
const STEP_LIMITS: (f64, f64) = (1.5, 2e-3);
const MOST_ITERATIONS: usize = 40;

#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    pub columns: Vec<Doubles>,
    /// Rows until a row's weight has halved.
    pub half_life: f64,
    pub tasks: Vec<Task>,
}

#[derive(Deserialize, ts_rs::TS)]
pub struct Task {
    /// What came after each row, over the row's level. NaN where it is not known.
    pub ratios: Doubles,
    pub prior: Vec<f64>,
    /// How many rows the prior is worth.
    pub strength: f64,
    /// Directions in which the coefficients may move together, each with the variance of that move.
    pub freedoms: Vec<(Vec<f64>, f64)>,
}

#[derive(Serialize, ts_rs::TS)]
#[ts(rename = "LogLinearFit")]
pub struct Fit {
    pub constant: f64,
    pub coefficients: Vec<f64>,
    /// False if the search reached its cap.
    pub converged: bool,
}

/// Centred features with their weighted cross products, which serve every task and iteration as the Hessian.
struct Design {
    weights: Vec<f64>,
    total: f64,
    centres: Vec<f64>,
    columns: Vec<Vec<f64>>,
    gram: DMatrix<f64>,
}

/// Divides each ratio by exp(share·change). `change` is used up.
fn discount(ratios: &mut [f64], change: &mut [f64], share: f64) {
    change.iter_mut().for_each(|change| *change *= -share);
    exponentials(change);
    ratios.iter_mut().zip(change).for_each(|(ratio, factor)| *ratio *= *factor);
}

impl Design {
    fn new(mut columns: Vec<Vec<f64>>, half_life: f64) -> Self {
        let (rows, width) = (columns[0].len(), columns.len());
        let mut weights: Vec<f64> =
            (0..rows).map(|row| -std::f64::consts::LN_2 * (rows - 1 - row) as f64 / half_life).collect();
        exponentials(&mut weights);
        let total = weights.iter().sum::<f64>();
        let centres: Vec<f64> = columns.iter().map(|column| dot(column, &weights) / total).collect();
        let mut gram = DMatrix::zeros(width, width);
        for j in 0..width {
            columns[j].iter_mut().for_each(|value| *value -= centres[j]);
            let weighted: Vec<f64> =
                columns[j].iter().zip(&weights).map(|(value, weight)| value * weight).collect();
            for i in 0..=j {
                gram[(i, j)] = dot(&columns[i], &weighted);
                gram[(j, i)] = gram[(i, j)];
            }
        }
        Design { weights, total, centres, columns, gram }
    }

    fn predict(&self, constant: f64, coefficients: &[f64], into: &mut [f64]) {
        into.fill(constant);
        // Four columns at a time, which saves three of four passes over the sums.
        let ((fours, columns), (weights, coefficients)) =
            (self.columns.as_chunks(), coefficients.as_chunks());
        for ([a, b, c, d], &[p, q, r, s]) in fours.iter().zip(weights) {
            for (total, (((a, b), c), d)) in into.iter_mut().zip(a.iter().zip(b).zip(c).zip(d)) {
                *total = *total + p * a + q * b + r * c + s * d;
            }
        }
        for (column, &coefficient) in columns.iter().zip(coefficients) {
            add_scaled(into, coefficient, column);
        }
    }

    fn prior_precision(&self, task: &Task) -> Option<DMatrix<f64>> {
        let width = self.columns.len();
        positive_inverse(DMatrix::from_fn(width, width, |i, j| {
            let own = 1.0 / (task.strength * (self.gram[(i, i)] / self.total + LEAST_VARIANCE));
            let shared =
                task.freedoms.iter().map(|(direction, variance)| variance * direction[i] * direction[j]);
            shared.sum::<f64>() + if i == j { own } else { 0.0 }
        }))
    }

    /// Fisher scoring from the prior. The robust score misses the mean, so the constant is then set from the ratios.
    fn solve(&self, task: &Task) -> Option<Fit> {
        let (rows, width) = (self.weights.len(), self.columns.len());
        let precision = self.prior_precision(task)?;
        let inverse =
            positive_inverse(DMatrix::from_fn(width, width, |i, j| self.gram[(i, j)] + precision[(i, j)]))?;
        let weights: Vec<f64> = self
            .weights
            .iter()
            .zip(task.ratios.iter())
            .map(|(&weight, ratio)| if ratio.is_nan() { 0.0 } else { weight })
            .collect();
        let known = Some(weights.iter().sum::<f64>()).filter(|known| *known > 0.0)?;

        let (mut constant, mut departure, mut converged) = (0.0, vec![0.0; width], false);
        let (mut change, mut scores) = (vec![0.0; rows], vec![0.0; rows]);
        self.predict(0.0, &task.prior, &mut change);
        let mut ratios: Vec<f64> = task.ratios.iter().map(|&u| if u > 0.0 { u } else { 0.0 }).collect();
        discount(&mut ratios, &mut change, 1.0);
        for _ in 0..MOST_ITERATIONS {
            for ((score, u), weight) in scores.iter_mut().zip(&ratios).zip(&weights) {
                *score = weight * ((FREEDOM + 1.0) * u / (FREEDOM + u) - 1.0);
            }
            let pull = project(&precision, &departure);
            let gradient: Vec<f64> =
                self.columns.iter().zip(pull).map(|(column, pull)| dot(column, &scores) - pull).collect();
            let (shift, step) = (sum(&scores) / self.total, project(&inverse, &gradient));
            self.predict(shift, &step, &mut change);
            let largest = max_abs(&change);
            let share = (STEP_LIMITS.0 / largest).min(1.0);
            constant += share * shift;
            departure.iter_mut().zip(step).for_each(|(value, step)| *value += share * step);
            discount(&mut ratios, &mut change, share);
            converged = largest < STEP_LIMITS.1;
            if converged {
                break;
            }
        }
        // The second cap is a multiple of a mean that the first has already cleaned.
        for _ in 0..2 {
            let cap = LARGEST_RATIO * dot(&ratios, &weights) / known;
            ratios.iter_mut().for_each(|u| *u = if *u > cap { cap } else { *u });
        }
        let level = (dot(&ratios, &weights) / known).max(f64::EPSILON);
        let coefficients: Vec<f64> =
            task.prior.iter().zip(departure).map(|(prior, departure)| prior + departure).collect();
        constant += libm::log(level) - dot(&coefficients, &self.centres);
        constant.is_finite().then_some(Fit { constant, coefficients, converged })
    }
}

pub fn regress(Problem { columns, half_life, tasks }: Problem) -> Result<Vec<Fit>> {
    let columns: Vec<Vec<f64>> = columns.into_iter().map(|column| column.0).collect();
    let (rows, width) = (columns.first().map_or(0, Vec::len), columns.len());
    let fits = |task: &Task| {
        task.ratios.len() == rows
            && task.prior.len() == width
            && task.freedoms.iter().all(|(along, _)| along.len() == width)
    };
    if rows == 0 || columns.iter().any(|column| column.len() != rows) || !tasks.iter().all(fits) {
        return Err(Error::Data("The regression's columns differ in length.".into()));
    }
    let design = Design::new(columns, half_life);
    let solved: Vec<Option<Fit>> = tasks.par_iter().map(|task| design.solve(task)).collect();
    let refusal =
        "The series has no variance that a regression can be fitted to. Check its column and units.";
    solved.into_iter().collect::<Option<_>>().ok_or_else(|| Error::Data(refusal.into()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// Squared normal returns whose log variance is 0.3 + 0.5·x − 0.25·y, under a prior of (1, −0.5).
    fn fitted(strength: f64, freedoms: Vec<(Vec<f64>, f64)>) -> Fit {
        let mut random = Random::stream(1, 0);
        let columns: Vec<Vec<f64>> =
            (0..2).map(|_| (0..40_000).map(|_| 1.0 + random.normal()).collect()).collect();
        let variances = columns[0].iter().zip(&columns[1]).map(|(x, y)| libm::exp(0.3 + 0.5 * x - 0.25 * y));
        let ratios = Doubles(variances.map(|variance| variance * random.normal().powi(2)).collect());
        let tasks = vec![Task { ratios, prior: vec![1.0, -0.5], strength, freedoms }];
        regress(Problem {
            columns: columns.into_iter().map(Doubles).collect(),
            half_life: f64::INFINITY,
            tasks,
        })
        .unwrap()
        .remove(0)
    }

    #[test]
    fn the_truth_is_found_under_a_weak_prior_or_along_a_freedom() {
        for fit in [fitted(1.0, vec![]), fitted(1e9, vec![(vec![1.0, -0.5], 1.0)])] {
            let errors = [fit.constant - 0.3, fit.coefficients[0] - 0.5, fit.coefficients[1] + 0.25];
            assert!(fit.converged && errors.iter().all(|error| error.abs() < 0.03), "{errors:?}");
        }
    }

    #[test]
    fn a_strong_prior_holds() {
        assert!((fitted(1e9, vec![]).coefficients[0] - 1.0).abs() < 1e-4);
    }
}
