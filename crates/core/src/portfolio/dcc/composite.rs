//! The composite likelihood of neighbouring pairs (Pakel, Shephard, Sheppard and Engle 2021). It costs T·N.

use super::model::{Model, Theta, accumulate};
use crate::linear::dot;
use crate::vector::{add_scaled, logs};

/// Each row's factors from so many pairs are multiplied before one logarithm is taken.
const PAIRS_PER_LOG: usize = 16;
/// Keeps the likelihood finite for an asset that is there twice.
const MOST_CORRELATION: f64 = 1.0 - 1e-9;

/// One asset's columns.
#[derive(Clone)]
struct Path {
    scaled: Vec<f64>,
    diagonal: Vec<f64>,
}

pub fn densities(model: &Model, theta: &Theta) -> Vec<f64> {
    let (rows, size, &Theta { a, b, g, nu }) = (model.weights.len(), model.z.len(), theta);
    let mut total = vec![(size - 1) as f64 * theta.log_constant(2.0); rows];
    let mut left = Path { scaled: vec![0.0; rows], diagonal: vec![0.0; rows] };
    let mut right = left.clone();
    let [mut determinants, mut tails, mut cross, mut weighted] = [0; 4].map(|_| vec![1.0; rows]);
    let mut left_square = 0.0;
    for j in 0..size {
        std::mem::swap(&mut left, &mut right);
        model.own_path(theta, j, &mut right.scaled, &mut right.diagonal);
        let i = j.saturating_sub(1);
        let (x, y) =
            if model.spec.corrected { (&left.scaled, &right.scaled) } else { (&model.z[i], &model.z[j]) };
        weighted.iter_mut().zip(y).zip(&model.weights).for_each(|((own, y), weight)| *own = y * weight);
        let square = dot(&weighted, y);
        let target = dot(&weighted, x) / (square * std::mem::replace(&mut left_square, square)).sqrt();
        if j == 0 {
            continue;
        }

        let intercept = (1.0 - a - b) * target - g * model.fall(i, j);
        cross.iter_mut().zip(x).zip(y).for_each(|((own, x), y)| *own = intercept + a * x * y);
        if let [.., first, second] = model.n.get(..=j).unwrap_or_default() {
            cross.iter_mut().zip(first).zip(second).for_each(|((own, m), n)| *own += g * m * n);
        }
        accumulate(&mut cross, target, b);

        let (q1, q2, u1, u2) =
            (&left.diagonal[..rows], &right.diagonal[..rows], &left.scaled[..rows], &right.scaled[..rows]);
        let (cross, determinants) = (&mut cross[..rows], &mut determinants[..rows]);
        for t in 0..rows {
            let (product, q12) = (q1[t] * q2[t], MOST_CORRELATION * cross[t]);
            let determinant = product - q12 * q12;
            let inverse = 1.0 / (determinant * product);
            // A negative determinant must not cancel another's sign.
            determinants[t] *= if determinant > 0.0 { determinant * determinant * inverse } else { f64::NAN };
            cross[t] = (q2[t] * u1[t] * u1[t] + q1[t] * u2[t] * u2[t] - 2.0 * q12 * u1[t] * u2[t])
                * (product * inverse);
        }
        match nu.map(|nu| 1.0 / (nu - 2.0)) {
            Some(scale) => {
                tails.iter_mut().zip(cross).for_each(|(tail, distance)| *tail *= 1.0 + scale * *distance)
            }
            None => add_scaled(&mut total, -0.5, cross),
        }
        if j % PAIRS_PER_LOG == 0 || j == size - 1 {
            let powers = [Some(-0.5), nu.map(|nu| -0.5 * (nu + 2.0))];
            for (factors, power) in [determinants, &mut tails[..]].into_iter().zip(powers) {
                let Some(power) = power else { continue };
                logs(factors, true);
                add_scaled(&mut total, power, factors);
                factors.fill(1.0);
            }
        }
    }
    total
}
