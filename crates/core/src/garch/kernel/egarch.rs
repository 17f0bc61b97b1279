//! EGARCH(1,1). The slots are omega, alpha, gamma and beta.

use super::gjr::lag_memory;
use super::{BLOCK, Block, Pass, Sink};
use crate::garch::recursion::MEAN_SIZE;
use std::f64::consts::LN_2;

const TABLE_BITS: u32 = 8;
const TABLE_SIZE: usize = 1 << TABLE_BITS;
/// Adding 1.5·2⁵² rounds a double to an integer, and leaves that in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
/// A log variance beyond this has run away.
const LARGEST_LEVEL: f64 = 300.0;

/// 2^(j/256), by its Taylor series.
static POWERS: [f64; TABLE_SIZE] = {
    let mut powers = [1.0; TABLE_SIZE];
    let mut j = 0;
    while j < TABLE_SIZE {
        let mut term = 24;
        while term > 0 {
            powers[j] = 1.0 + powers[j] * (LN_2 * j as f64 / TABLE_SIZE as f64) / term as f64;
            term -= 1;
        }
        j += 1;
    }
    powers
};

/// exp(−level/2) as two factors. Each row waits for this, so it is arranged for a short chain of
/// operations: a table, and a quartic on what is left.
#[inline(always)]
fn inverse_root(level: f64) -> (f64, f64) {
    const STEP: f64 = LN_2 / TABLE_SIZE as f64;
    let steps = level * (-0.5 / STEP);
    let rounded = steps + ROUNDER;
    let r = steps - (rounded - ROUNDER);
    let bits = rounded.to_bits();
    let power = POWERS[bits as usize % TABLE_SIZE].to_bits().wrapping_add((bits >> TABLE_BITS) << 52);
    let square = r * r;
    let tail = (STEP.powi(2) / 2.0 + r * (STEP.powi(3) / 6.0)) + square * (STEP.powi(4) / 24.0);
    (f64::from_bits(power), (1.0 + r * STEP) + square * tail)
}

pub fn egarch(pass: &Pass, block: &mut Block, sink: Sink) -> Vec<f64> {
    let [omega, alpha, gamma, beta, _] = pass.slots;
    let (start, start_slope) = pass.mean_square;
    let intercept = omega - alpha * MEAN_SIZE;
    // The next row's ln h, and its derivatives.
    let mut level = omega + beta * libm::log(start);
    let mut by = [beta * start_slope / start, 1.0, 0.0, 0.0, libm::log(start)];

    for returns in pass.returns.chunks(BLOCK) {
        block.rows = returns.len();
        let (residuals, variances, slopes) = block.slots();
        for (i, value) in (0..BLOCK).zip(returns) {
            if level.abs() > LARGEST_LEVEL {
                variances.fill(f64::NAN);
                sink(block);
                return Vec::new();
            }
            let residual = value - pass.mu;
            let weight = alpha * 1f64.copysign(residual) + gamma;
            let (power, remainder) = inverse_root(level);
            let news = (weight * residual * power) * remainder;
            let inverse = power * remainder;
            let (z, variance) = (residual * inverse, 1.0 / (inverse * inverse));
            (residuals[i], variances[i]) = (residual, variance);
            let carry = beta - 0.5 * news;
            let direct = [-weight * inverse, 1.0, z.abs() - MEAN_SIZE, z, level];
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
    lag_memory(pass, [z.abs() - MEAN_SIZE, z, libm::log(variance)])
}
