//! Dynamic conditional correlation (Engle 2002), from standardised residuals z:
//! Q = (1 − a − b)·C + a·x·x′ + g·(n·n′ − N̄) + b·Q₋₁, where n = min(z, 0), and x is z or, corrected, √qᵢᵢ·zᵢ.

mod composite;
mod errors;
mod full;
mod likelihood;
mod model;

use super::matrix::{Cholesky, gram, length};
use crate::error::Result;
use crate::linear::dot;
use crate::optimize::quasi_newton::{Slope, Stop, minimize};
use crate::optimize::region::{Constraint, Region};
use crate::progress::Progress;
use crate::vector::sum;
pub use errors::Margin;
use model::{Model, Theta};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

const MOST_PERSISTENCE: f64 = 0.9999;
/// Of 1/ν: its start, and its bounds.
const INVERSE_FREEDOM: (f64, f64, f64) = (0.125, 0.002, 1.0 / 2.05);
/// The log-likelihood that a search leaves on the table: for a few assets, and for more.
const TOLERANCES: (f64, f64) = (1e-9, 1e-4);
const FEW_ASSETS: usize = 5;
const MOST_ITERATIONS: usize = 100;
const POWER_STEPS: usize = 200;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[ts(rename = "DccSpec")]
pub struct Spec {
    /// If not, a = b = 0: constant correlation.
    pub dynamic: bool,
    pub corrected: bool,
    pub asymmetric: bool,
    pub student: bool,
    /// Whether the likelihood is that of neighbouring pairs.
    pub composite: bool,
    /// Whether the target is shrunk, nonlinearly.
    pub shrink: bool,
}

#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "DccFit")]
pub struct Fit {
    /// Of a, b, g and ν, those that the model has.
    pub parameters: Vec<f64>,
    pub standard_errors: Option<Vec<f64>>,
    /// The joint density of z, or the pairs' sum.
    pub log_likelihood: f64,
    pub converged: bool,
    /// C, N̄ if the model is asymmetric, and Q for the next row.
    pub target: Vec<f64>,
    pub falls: Vec<f64>,
    pub next: Vec<f64>,
}

/// The largest eigenvalue of C⁻¹·N̄. The intercept is positive definite while a + b + δ·g < 1.
fn asymmetry_bound(target: &[f64], falls: &[f64], size: usize) -> f64 {
    let Some(factor) = Cholesky::of(size, |i, j| target[i * size + j] + 1e-6 * f64::from(i == j)) else {
        return 1.0;
    };
    // A start with no symmetry, so that it is at right angles to no eigenvector.
    let (mut vector, mut value): (Vec<f64>, f64) = ((1..=size).map(|i| (i as f64).sqrt()).collect(), 1.0);
    for _ in 0..POWER_STEPS {
        vector = factor.solve(falls.chunks(size).map(|row| dot(row, &vector)).collect());
        value = dot(&vector, &vector).sqrt();
        vector.iter_mut().for_each(|entry| *entry /= value);
    }
    value
}

fn region_of(model: &Model) -> Result<Region> {
    let Spec { dynamic, asymmetric, student, .. } = model.spec;
    let count = usize::from(dynamic) * (2 + usize::from(asymmetric));
    let (mut lower, mut upper, mut weights) = (vec![0.0; count], vec![1.0; count], vec![-1.0; count]);
    if count == 3 {
        weights[2] = -asymmetry_bound(&model.target(&model.z)?, &model.falls, model.z.len());
    }
    if student {
        lower.push(INVERSE_FREEDOM.1);
        upper.push(INVERSE_FREEDOM.2);
        weights.push(0.0);
    }
    let general = dynamic.then_some(Constraint { weights, least: -MOST_PERSISTENCE });
    Ok(Region { lower, upper, general: general.into_iter().collect() })
}

/// The likelier of a quick and a slow recursion. The full likelihood's a falls as the assets grow in number.
fn start_of(model: &Model, region: &Region) -> Vec<f64> {
    let Spec { dynamic, asymmetric, student, composite, .. } = model.spec;
    let a = if composite { 0.03 } else { (0.12 / model.z.len() as f64).min(0.04) };
    let point = |b: f64| {
        let recursion =
            [a, b, 0.1 * a].into_iter().take(usize::from(dynamic) * (2 + usize::from(asymmetric)));
        let point: Vec<f64> = recursion.chain(student.then_some(INVERSE_FREEDOM.0)).collect();
        let point = region.enter(point.clone()).unwrap_or(point);
        (sum(&model.densities(&point)), point)
    };
    let (slow, quick) = rayon::join(|| point(0.985 - a), || point(0.93 - a));
    if slow.0 > quick.0 { slow.1 } else { quick.1 }
}

fn search(model: &Model, progress: Progress) -> Result<(Vec<f64>, f64, bool)> {
    let region = region_of(model)?;
    if region.lower.is_empty() {
        return Ok((Vec::new(), sum(&model.densities(&[])), true));
    }
    let mut objective = |point: &[f64], curved: bool| {
        let (value, scores) = model.scores(point);
        let outer = || DMatrix::from_fn(point.len(), point.len(), |i, j| dot(&scores[i], &scores[j]));
        Slope {
            value: if value.is_finite() && !progress.aborted() { -value } else { f64::INFINITY },
            gradient: scores.iter().map(|score| -sum(score)).collect(),
            curvature: curved.then(outer),
        }
    };
    let tolerance = if model.z.len() <= FEW_ASSETS { TOLERANCES.0 } else { TOLERANCES.1 };
    let found = minimize(&mut objective, start_of(model, &region), &region, tolerance, MOST_ITERATIONS);
    progress.check()?;
    Ok((found.point, -found.value, found.stop != Stop::Capped && found.value.is_finite()))
}

/// Standard errors are worked out if the `margins` are given.
pub fn fit(spec: Spec, z: Vec<Vec<f64>>, margins: Option<Vec<Margin>>, progress: Progress) -> Result<Fit> {
    let rows = length(&z)?;
    let model = Model::new(spec, z, vec![1.0 / rows as f64; rows])?;
    let (point, log_likelihood, converged) = search(&model, progress)?;
    let errors = margins.and_then(|margins| errors::standard_errors(&model, &point, &margins, progress));
    progress.check()?;

    let theta = Theta::new(spec, &point);
    let x = model.diagonal(&theta).1;
    let target = model.target(&x)?;
    let falls = model.falls.clone();
    // Q − C is a weighted sum of the rows' departures, so the last Q needs no path.
    let mut decays = vec![1.0; rows];
    (1..rows).rev().for_each(|row| decays[row - 1] = theta.b * decays[row]);
    let mut next = target.clone();
    let mut add = |weight: f64, columns: &[Vec<f64>], mean: &[f64]| {
        let (total, sums) = (sum(&decays), gram(columns, &decays));
        next.iter_mut().zip(sums).zip(mean).for_each(|((q, own), mean)| *q += weight * (own - total * mean));
    };
    if spec.dynamic {
        add(theta.a, &x, &target);
    }
    if !falls.is_empty() {
        add(theta.g, &model.n, &falls);
    }

    let (mut parameters, mut standard_errors) = (point, errors);
    if let Some((last, nu)) = parameters.last_mut().zip(theta.nu) {
        *last = nu;
        standard_errors.iter_mut().filter_map(|errors| errors.last_mut()).for_each(|error| *error *= nu * nu);
    }
    Ok(Fit { parameters, standard_errors, log_likelihood, converged, target, falls, next })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn for_two_assets_the_pair_is_the_whole() {
        let mut random = Random::stream(1, 0);
        let first: Vec<f64> = (0..203).map(|_| random.normal()).collect();
        let second: Vec<f64> = first.iter().map(|z| 0.6 * z + 0.8 * random.normal()).collect();
        for corrected in [false, true] {
            let [whole, pair] = [false, true].map(|composite| {
                let spec = Spec {
                    dynamic: true,
                    corrected,
                    asymmetric: true,
                    student: true,
                    composite,
                    shrink: false,
                };
                let model = Model::new(spec, vec![first.clone(), second.clone()], vec![1.0 / 203.0; 203]);
                model.unwrap().densities(&[0.05, 0.9, 0.03, 0.2])
            });
            assert!(whole.len() == 203 && whole.iter().zip(pair).all(|(a, b)| (a - b).abs() < 1e-7));
        }
    }
}
