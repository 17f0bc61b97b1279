//! Distributions of the standardised residual z, each with mean zero and variance one.

mod ged;
mod normal;
mod shocks;
mod skewed;
mod student;
#[cfg(test)]
mod tests;

pub use normal::NORMAL;
pub use shocks::{LARGEST_SHOCK, Shocks};

use crate::error::{Error, Result};
use crate::parameter::Parameter;
use crate::random::Random;
use crate::vector::{BLOCK, Column};

/// ½·ln 2π.
pub const HALF_LOG_TAU: f64 = 0.918_938_533_204_672_8;

pub fn named(name: &str) -> Result<&'static Distribution> {
    Ok(match name {
        "normal" => &NORMAL,
        "t" => &student::STUDENT,
        "ged" => &ged::GED,
        "skewt" => &skewed::SKEWED,
        _ => return Err(Error::State(format!("There is no distribution {name}."))),
    })
}

/// A family of laws, told apart by their shape parameters.
pub struct Distribution {
    pub parameters: fn() -> Vec<Parameter>,
    pub starting_values: &'static [f64],
    pub law: fn(&[f64]) -> Box<dyn Law>,
    /// Whether the log density can have a kink, or nearly one, at zero.
    pub has_kinks: bool,
}

fn nu(lower: f64) -> Parameter {
    Parameter { reciprocal: true, ..Parameter::within("nu", lower, 500.0) }
}

/// Up to [`BLOCK`] rows of residuals ε and inverse variances 1/h.
pub struct Rows<'a> {
    pub residual: &'a [f64],
    pub precision: &'a [f64],
    /// Whether each row's own shape score is needed. Otherwise only their sum has to be right.
    pub itemized: bool,
}

/// Derivatives of each row's log-likelihood, ln f(z) − ½·ln h.
pub struct Scores {
    pub by_residual: Column,
    pub by_variance: Column,
    pub by_shape: [Column; 2],
    pub scratch: Column,
}

impl Scores {
    pub const BLANK: Scores = {
        let blank = [0.0; BLOCK];
        Scores { by_residual: blank, by_variance: blank, by_shape: [blank; 2], scratch: blank }
    };
}

/// One member of a family.
pub trait Law: Sync {
    /// Fills in the scores, and returns Σ ln f(z).
    fn score(&self, rows: &Rows, scores: &mut Scores) -> f64;

    /// Each row's ln f(z), from what an itemized [`Law::score`] of the same rows has left in `scores`.
    fn log_densities(&self, rows: &Rows, scores: &Scores, logs: &mut [f64]);

    fn density(&self, z: f64) -> f64;

    fn cdf(&self, z: f64) -> f64;

    fn draw(&self, random: &mut Random) -> f64;

    /// Where the density peaks. Zero means that it is symmetric.
    fn mode(&self) -> f64 {
        0.0
    }

    /// By bisection, between the limits that Cantelli's inequality sets for unit variance.
    fn quantile(&self, probability: f64) -> f64 {
        let odds = ((1.0 - probability) / probability).sqrt();
        let (mut low, mut high) = (-odds, 1.0 / odds);
        for _ in 0..60 {
            let middle = 0.5 * (low + high);
            *(if self.cdf(middle) < probability { &mut low } else { &mut high }) = middle;
        }
        0.5 * (low + high)
    }
}
