//! Recursions in σ^δ, of any order: GJR (δ = 2), threshold GARCH (δ = 1) and APARCH.

use super::columnar::Columns;
use super::feedback::Feedback;
use super::lagged::{Lagged, Terms, apply_gains, feed_back, padded};
use super::{BLOCK, Block, Sink};
use crate::real::{Dual, Real};
use crate::vector::{add_scaled, exponentials, logs, sum};

/// Stands in for a residual of zero, whose logarithm is not finite.
const TINY: f64 = 1e-300;

/// Completes the terms from `magnitude`: the down term is its part on falls, and before the sample each is at
/// its mean. With `even_falls`, falls are taken to make up half.
fn terms(columns: &Columns, mut magnitude: Vec<f64>, even_falls: bool) -> Terms {
    let (p, rows) = (columns.lags.p, columns.residuals.len() as f64);
    let falls = if columns.lags.asymmetric { columns.residuals } else { &[] };
    let mut down = padded(
        p,
        falls.iter().zip(&magnitude[p..]).map(|(e, magnitude)| (0.5 - 0.5f64.copysign(*e)) * magnitude),
    );
    let mean_magnitude = sum(&magnitude) / rows;
    let mean_down = if even_falls { 0.5 * mean_magnitude } else { sum(&down) / rows };
    magnitude[..p].fill(mean_magnitude);
    down[..p].fill(mean_down);
    Terms { magnitude, down }
}

/// The levels, from |ε|^δ after p zeros and from its derivative in ε; and the feedback for their slopes.
fn levels<'a>(
    columns: &'a Columns,
    weights: &'a [f64],
    delta: f64,
    (magnitude, by_residual): (Vec<f64>, &[f64]),
    even_falls: bool,
) -> (Lagged<'a>, Feedback) {
    let Columns { lags, theta, mean_square, .. } = *columns;
    let along = |slope: &Vec<f64>| padded(lags.p, by_residual.iter().zip(slope).map(|(a, b)| a * b));
    let by_mean = columns.slopes.iter().map(|slope| terms(columns, along(slope), even_falls)).collect();
    let terms = terms(columns, magnitude, even_falls);

    let start = libm::pow(mean_square, 0.5 * delta);
    let mut levels = [vec![theta[0]; lags.q + columns.residuals.len()]];
    levels[0][..lags.q].fill(start);
    terms.add_to(&mut levels[0][lags.q..], lags, weights, 0);
    Feedback::new(&theta[lags.betas()], &[start]).advance_all(&mut levels, lags.q);

    let gain = 0.5 * delta * start / mean_square;
    let mut start_slopes: Vec<f64> = columns.mean_square_slopes.iter().map(|slope| gain * slope).collect();
    start_slopes.resize(columns.slopes.len() + lags.betas().end, 0.0);
    start_slopes.extend((theta.len() > lags.betas().end).then(|| 0.5 * start * libm::log(mean_square)));
    let [levels] = levels;
    (Lagged { columns, weights, terms, by_mean, levels }, Feedback::new(&theta[lags.betas()], &start_slopes))
}

pub fn squared(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let magnitude = padded(columns.lags.p, columns.residuals.iter().map(|e| e * e));
    let by_residual: Vec<f64> = columns.residuals.iter().map(|e| e + e).collect();
    let (lagged, mut feedback) = levels(columns, &columns.theta[1..], 2.0, (magnitude, &by_residual), true);
    columns.emit(block, sink, &mut |first, block| {
        lagged.write_direct(first, block);
        feed_back(&mut feedback, block);
        block.variance[..block.rows].copy_from_slice(&lagged.levels_from(first)[..block.rows]);
    });
    lagged.memory()
}

pub fn absolute(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let magnitude = padded(columns.lags.p, columns.residuals.iter().map(|e| e.abs()));
    let by_residual: Vec<f64> = columns.residuals.iter().map(|e| 1f64.copysign(*e)).collect();
    let (lagged, mut feedback) = levels(columns, &columns.theta[1..], 1.0, (magnitude, &by_residual), false);
    let mut gains = [0.0; BLOCK];
    columns.emit(block, sink, &mut |first, block| {
        lagged.write_direct(first, block);
        feed_back(&mut feedback, block);
        for ((variance, gain), sigma) in
            block.variance.iter_mut().zip(&mut gains).zip(lagged.levels_from(first))
        {
            (*variance, *gain) = (sigma * sigma, sigma + sigma);
        }
        apply_gains(&mut block.variance_slopes, &gains[..block.rows]);
    });
    lagged.memory()
}

/// α·(|ε| − γ·ε)^δ as weights on |ε|^δ and on its part on falls, with derivatives in α, γ and δ.
fn split_weights(alpha: f64, gamma: f64, delta: f64) -> [Dual; 2] {
    let variables = Dual::variables(&[alpha, gamma, delta], 0);
    let [rise, fall] = [-1.0, 1.0].map(|sign| variables[0] * (variables[1] * sign + 1.0).power(variables[2]));
    [rise, fall - rise]
}

/// Turns a block of levels σ^δ and their derivatives, of which δ's is the last, into variances and theirs.
fn to_variances(block: &mut Block, levels: &[f64], delta: f64) {
    let (variances, mut gains, mut log_variances) =
        (&mut block.variance[..block.rows], [0.0; BLOCK], [0.0; BLOCK]);
    let log_variances = &mut log_variances[..block.rows];
    log_variances.copy_from_slice(&levels[..block.rows]);
    logs(log_variances, true);
    log_variances.iter_mut().for_each(|log| *log *= 2.0 / delta);
    variances.copy_from_slice(log_variances);
    exponentials(variances);
    for ((gain, variance), level) in gains.iter_mut().zip(&*variances).zip(levels) {
        *gain = 2.0 / delta * variance / level;
    }
    apply_gains(&mut block.variance_slopes, &gains[..block.rows]);
    let by_delta = block.variance_slopes.last_mut().expect("delta has a column");
    for ((slope, variance), log) in by_delta.iter_mut().zip(&*variances).zip(&*log_variances) {
        *slope -= variance * log * (1.0 / delta);
    }
}

pub fn free_power(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let Columns { lags, theta, residuals, .. } = *columns;
    let (p, delta) = (lags.p, theta[theta.len() - 1]);
    let mut by_delta = padded(p, residuals.iter().map(|e| e.abs() + TINY));
    logs(&mut by_delta[p..], true);
    let mut magnitude = padded(p, by_delta[p..].iter().map(|log| delta * log));
    exponentials(&mut magnitude[p..]);
    by_delta.iter_mut().zip(&magnitude).for_each(|(log, magnitude)| *log *= magnitude);
    let by_delta = terms(columns, by_delta, false);
    let by_residual: Vec<f64> = residuals
        .iter()
        .zip(&magnitude[p..])
        .map(|(e, magnitude)| delta * magnitude * e / (e * e + TINY))
        .collect();

    let split: Vec<[Dual; 2]> = (1..=p).map(|j| split_weights(theta[j], theta[j + p], delta)).collect();
    let weights: Vec<f64> = (0..2 * p).map(|j| split[j % p][j / p].value()).collect();
    let (lagged, mut feedback) = levels(columns, &weights, delta, (magnitude, &by_residual), false);
    columns.emit(block, sink, &mut |first, block| {
        lagged.write_direct(first, block);
        // The chain rule, from the slopes in the weights to those in α, γ and δ.
        let (delta_slope, others) = block.variance_slopes.split_last_mut().expect("delta has a column");
        delta_slope.fill(0.0);
        by_delta.add_to(&mut delta_slope[..block.rows], lags, &weights, first);
        let (alphas, gammas) = others[columns.slopes.len() + 1..].split_at_mut(p);
        for ((alpha, gamma), [magnitude, down]) in alphas.iter_mut().zip(gammas).zip(&split) {
            add_scaled(delta_slope, magnitude.slope(2), alpha);
            add_scaled(delta_slope, down.slope(2), gamma);
            for (a, g) in alpha.iter_mut().zip(gamma) {
                [*a, *g] = [0, 1].map(|j| magnitude.slope(j) * *a + down.slope(j) * *g);
            }
        }
        feed_back(&mut feedback, block);
        to_variances(block, lagged.levels_from(first), delta);
    });
    lagged.memory()
}
