//! The commonest models, in one loop each: first order, under a mean that is a constant or zero.
//!
//! They fill the slopes of mu and of four slots: omega, alpha, gamma and beta.

use super::inverse_sqrt::{LARGEST_LEVEL, inverse_sqrt};
use super::{BLOCK, Block, Column, Sample, Sink};
use crate::garch::model::Model;
use crate::garch::recursion::MEAN_ABS;

/// Slope columns in a block of these kernels.
pub const COLUMNS: usize = 5;

pub type FirstOrder = fn(&Flat, &mut Block, Sink) -> Vec<f64>;

pub struct Flat<'a> {
    /// Zero where the model has no parameter.
    slots: [f64; 4],
    present: [bool; 4],
    mu: f64,
    returns: &'a [f64],
    /// The mean squared residual, and its derivative in mu.
    mean_square: (f64, f64),
}

/// Which slots the model has a parameter for.
fn present(model: &Model) -> [bool; 4] {
    [true, true, model.lags.asymmetric, model.lags.q == 1]
}

/// The block's column for each parameter of the mean and the variance.
pub fn columns(model: &Model) -> Vec<usize> {
    (0..COLUMNS).filter(|&j| if j == 0 { model.mean.constant } else { present(model)[j - 1] }).collect()
}

pub fn run(kernel: FirstOrder, sample: &Sample, theta: &[f64], block: &mut Block, sink: Sink) -> Vec<f64> {
    let Sample { model, data, moments } = *sample;
    let (present, mut values) = (present(model), theta[model.own.clone()].iter().copied());
    let slots = present.map(|present| present.then(|| values.next()).flatten().unwrap_or(0.0));
    let mu = if model.mean.constant { theta[0] } else { 0.0 };
    let mean_square = (moments.variance + (mu - moments.average).powi(2), 2.0 * (mu - moments.average));
    kernel(&Flat { slots, present, mu, returns: &data.returns, mean_square }, block, sink)
}

/// A block's residuals, variances and slopes, at sizes that need no bounds checks.
fn outputs(block: &mut Block) -> (&mut Column, &mut Column, &mut [Column; COLUMNS]) {
    let slopes = block.variance_slopes.first_chunk_mut().expect("the block was made for this kernel");
    (&mut block.residual, &mut block.variance, slopes)
}

/// The memory of a first-order `Lags`, from the terms that alpha, gamma and beta multiply.
fn lag_memory(flat: &Flat, terms: [f64; 3]) -> Vec<f64> {
    terms.into_iter().zip(&flat.present[1..]).filter_map(|(term, &present)| present.then_some(term)).collect()
}

/// GJR, and the models inside it.
pub fn gjr(flat: &Flat, block: &mut Block, sink: Sink) -> Vec<f64> {
    let [omega, alpha, gamma, beta] = flat.slots;
    let (start, start_slope) = flat.mean_square;
    let persistence = alpha + 0.5 * gamma + beta;
    // The next row's variance, and its derivatives.
    let mut h = omega + persistence * start;
    let [mut by_mu, mut by_omega, mut by_alpha, mut by_gamma, mut by_beta] =
        [persistence * start_slope, 1.0, start, 0.5 * start, start];

    for returns in flat.returns.chunks(BLOCK) {
        block.rows = returns.len();
        let (residuals, variances, slopes) = outputs(block);
        for (i, value) in (0..BLOCK).zip(returns) {
            let residual = value - flat.mu;
            // min(ε, 0), without a branch that could not be predicted.
            let fall = 0.5 * (residual - residual.abs());
            let weighted = alpha * residual + gamma * fall;
            (residuals[i], variances[i]) = (residual, h);
            (slopes[0][i], slopes[1][i], slopes[2][i], slopes[3][i], slopes[4][i]) =
                (by_mu, by_omega, by_alpha, by_gamma, by_beta);
            by_mu = beta * by_mu - (weighted + weighted);
            by_omega = beta * by_omega + 1.0;
            by_alpha = beta * by_alpha + residual * residual;
            by_gamma = beta * by_gamma + fall * fall;
            by_beta = beta * by_beta + h;
            h = beta * h + (omega + weighted * residual);
        }
        sink(block);
    }
    let (residual, variance) = (block.residual[block.rows - 1], block.variance[block.rows - 1]);
    lag_memory(flat, [residual * residual, residual.min(0.0).powi(2), variance])
}

pub fn egarch(flat: &Flat, block: &mut Block, sink: Sink) -> Vec<f64> {
    let [omega, alpha, gamma, beta] = flat.slots;
    let (start, start_slope) = flat.mean_square;
    let intercept = omega - alpha * MEAN_ABS;
    // The next row's ln h, and its derivatives.
    let mut level = omega + beta * libm::log(start);
    let mut by = [beta * start_slope / start, 1.0, 0.0, 0.0, libm::log(start)];

    for returns in flat.returns.chunks(BLOCK) {
        block.rows = returns.len();
        let (residuals, variances, slopes) = outputs(block);
        for (i, value) in (0..BLOCK).zip(returns) {
            if level.abs() > LARGEST_LEVEL {
                block.fail(sink);
                return Vec::new();
            }
            let residual = value - flat.mu;
            let weight = alpha * 1f64.copysign(residual) + gamma;
            let (power, remainder) = inverse_sqrt(level);
            let news = (weight * residual * power) * remainder;
            let inverse = power * remainder;
            let (z, variance) = (residual * inverse, 1.0 / (inverse * inverse));
            (residuals[i], variances[i]) = (residual, variance);
            let carry = beta - 0.5 * news;
            let direct = [-weight * inverse, 1.0, z.abs() - MEAN_ABS, z, level];
            for j in 0..by.len() {
                slopes[j][i] = variance * by[j];
                by[j] = carry * by[j] + direct[j];
            }
            level = (intercept + beta * level) + news;
        }
        sink(block);
    }
    let variance = block.variance[block.rows - 1];
    let z = block.residual[block.rows - 1] / variance.sqrt();
    lag_memory(flat, [z.abs() - MEAN_ABS, z, libm::log(variance)])
}
