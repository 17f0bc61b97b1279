//! EGARCH of any order. Its terms are in z = ε/√h, so an earlier level also acts through them, and the
//! feedback's weights change from row to row.

use super::columnar::Columns;
use super::feedback::Feedback;
use super::inverse_sqrt::{LARGEST_LEVEL, inverse_sqrt};
use super::lagged::{Lagged, Terms, apply_gains, feed_back, padded};
use super::{Block, Sink};
use crate::garch::recursion::MEAN_ABS;

/// The terms, the levels after q presample values, and 1/√h. Nothing, if the level runs away.
fn filter(columns: &Columns) -> Option<(Terms, Vec<f64>, Vec<f64>)> {
    let Columns { lags, theta, residuals, .. } = *columns;
    let (p, q, rows, start) = (lags.p, lags.q, residuals.len(), libm::log(columns.mean_square));
    let (alphas, gammas, betas) = (&theta[lags.alphas()], &theta[lags.gammas()], &theta[lags.betas()]);
    let (mut magnitude, mut down) = (vec![0.0; p + rows], vec![0.0; p + rows]);
    let (mut levels, mut inverses) = (vec![start; q + rows], vec![0.0; rows]);
    let (alpha, gamma, beta) = (alphas[0], gammas[0], betas.first().copied().unwrap_or(0.0));
    let intercept = theta[0] - alpha * MEAN_ABS;

    let mut level = theta[0] + start * betas.iter().sum::<f64>();
    for (t, (residual, inverse)) in residuals.iter().zip(&mut inverses).enumerate() {
        if level.abs() > LARGEST_LEVEL {
            return None;
        }
        // The later lags are added up while the exponential is on its way.
        let mut known = intercept;
        for lag in 1..p {
            known += alphas[lag] * magnitude[p + t - lag] + gammas[lag] * down[p + t - lag];
        }
        for lag in 1..q {
            known += betas[lag] * levels[q + t - lag];
        }
        let (power, remainder) = inverse_sqrt(level);
        let news = ((alpha * residual.abs() + gamma * residual) * power) * remainder;
        *inverse = power * remainder;
        let z = residual * *inverse;
        (magnitude[p + t], down[p + t], levels[q + t]) = (z.abs() - MEAN_ABS, z, level);
        level = (known + beta * level) + news;
    }
    Some((Terms { magnitude, down }, levels, inverses))
}

pub fn logarithmic(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let Columns { lags, theta, residuals, .. } = *columns;
    let Some((terms, levels, inverses)) = filter(columns) else {
        block.fail(sink);
        return Vec::new();
    };
    let along = |slope: &Vec<f64>| {
        let down = padded(lags.p, slope.iter().zip(&inverses).map(|(slope, inverse)| slope * inverse));
        let magnitude =
            padded(lags.p, residuals.iter().zip(&down[lags.p..]).map(|(e, z)| 1f64.copysign(*e) * z));
        Terms { magnitude, down }
    };
    let by_mean = columns.slopes.iter().map(along).collect();
    let lagged = Lagged { columns, weights: &theta[1..], terms, by_mean, levels };

    let mut betas = theta[lags.betas()].to_vec();
    betas.resize(lags.p.max(lags.q), 0.0);
    let mut start_slopes: Vec<f64> =
        columns.mean_square_slopes.iter().map(|slope| slope / columns.mean_square).collect();
    start_slopes.resize(columns.slopes.len() + theta.len(), 0.0);
    let mut feedback = Feedback::new(&betas, &start_slopes);
    columns.emit(block, sink, &mut |first, block| {
        for (lag, weights) in feedback.weights[..lags.p].iter_mut().enumerate() {
            let (alpha, gamma, beta) = (theta[1 + lag], theta[1 + lags.p + lag], betas[lag]);
            for (weight, z) in weights.iter_mut().zip(&lagged.terms.down[first + lags.p - 1 - lag..]) {
                *weight = beta - 0.5 * (alpha * z.abs() + gamma * z);
            }
        }
        lagged.write_direct(first, block);
        feed_back(&mut feedback, block);
        for (variance, inverse) in block.variance.iter_mut().zip(&inverses[first..]) {
            *variance = 1.0 / (inverse * inverse);
        }
        apply_gains(&mut block.variance_slopes, &block.variance[..block.rows]);
    });
    lagged.memory()
}
