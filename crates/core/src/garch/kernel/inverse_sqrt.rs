//! 1/√h from ln h, for the EGARCH kernels.

use crate::vector::ROUNDER;
use std::f64::consts::LN_2;

const TABLE_BITS: u32 = 8;
const TABLE_SIZE: usize = 1 << TABLE_BITS;
/// A log variance beyond this has run away.
pub const LARGEST_LEVEL: f64 = 300.0;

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
pub fn inverse_sqrt(level: f64) -> (f64, f64) {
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
