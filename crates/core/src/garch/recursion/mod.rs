//! Variance recursions. Each is one file, and one line in [`named`].
//!
//! A recursion moves its own variable, the *level* (h, σ, σ^δ or ln h), and its first parameter is `omega`.

mod aparch;
mod cgarch;
mod egarch;
mod figarch;
mod gjr;
mod lags;
mod realized;
mod tarch;

use super::kernel::{Columnar, FirstOrder};
use super::model::Parameter;
use super::real::{Dual, Real};
use super::shocks::Shocks;
use crate::error::{Error, Result};

pub use egarch::MEAN_ABS;
pub use figarch::TRUNCATION;
pub use lags::Lags;

/// The floor under `omega`, for returns of unit variance.
pub const SMALLEST_OMEGA: f64 = 1e-8;
/// The ceiling on persistence.
const ALMOST_ONE: f64 = 1.0 - 1e-8;
/// Start values as (reaction to a shock, carry-over of the level): typical, then sluggish, then short-lived.
const REGIMES: [(f64, f64); 4] = [(0.09, 0.895), (0.02, 0.976), (0.2, 0.6), (0.1, 0.1)];

pub fn named(name: &str, p: usize, q: usize) -> Result<Box<dyn Recursion>> {
    let lags = |asymmetric| Lags { p, q, asymmetric };
    let (recursion, possible, rule): (Box<dyn Recursion>, _, _) = match name {
        "arch" | "garch" => {
            (Box::new(gjr::Gjr { lags: lags(false), integrated: false }), p > 0, "p of 1 or more")
        }
        "igarch" => (
            Box::new(gjr::Gjr { lags: lags(false), integrated: true }),
            p > 0 && q > 0,
            "p and q of 1 or more",
        ),
        "gjr" => (Box::new(gjr::Gjr { lags: lags(true), integrated: false }), p > 0, "p of 1 or more"),
        "tarch" => (Box::new(tarch::Tarch(lags(true))), p > 0, "p of 1 or more"),
        "egarch" => (Box::new(egarch::Egarch(lags(true))), p > 0, "p of 1 or more"),
        "aparch" => (Box::new(aparch::Aparch(lags(true))), p > 0, "p of 1 or more"),
        "cgarch" => (Box::new(cgarch::Cgarch), p == 1 && q == 1, "p and q of 1"),
        "figarch" => (Box::new(figarch::Figarch { p, q }), p <= 1 && q <= 1, "p and q of 0 or 1"),
        "realized-garch" => (Box::new(realized::Realized), p == 1 && q == 1, "p and q of 1"),
        _ => return Err(Error::State(format!("There is no variance recursion {name}."))),
    };
    if possible {
        Ok(recursion)
    } else {
        Err(Error::Option(format!("{name} has no order p={p}, q={q}. Use {rule}.")))
    }
}

/// What a recursion starts from.
pub struct Presample<'a, R> {
    pub residuals: &'a [R],
    pub mean_square: R,
    pub measure: &'a [f64],
}

/// A row that has just been seen.
pub struct Row<R> {
    pub residual: R,
    pub level: R,
    pub variance: R,
    pub measure: f64,
}

/// The equations, written once over any [`Real`], so that their derivatives are exact.
pub trait Dynamics<R: Real> {
    /// What the other methods receive as `c`: the parameters, or something worked out from them once.
    fn coefficients(&self, theta: &[R]) -> Vec<R> {
        theta.to_vec()
    }

    /// The memory before the first row.
    fn backcast(&self, c: &[R], presample: &Presample<R>) -> Vec<R>;

    /// The next row's level. By default it is `omega` plus the memory weighted by the coefficients that follow.
    fn level(&self, c: &[R], memory: &[R]) -> R {
        c[0] + R::dot(&c[1..], memory)
    }

    fn variance(&self, _c: &[R], level: R) -> R {
        level
    }

    fn observe(&self, c: &[R], memory: &mut [R], row: &Row<R>);

    /// The log density of the row's realized measure.
    fn measure_density(&self, _c: &[R], _row: &Row<R>) -> R {
        R::from(0.0)
    }
}

/// Σ weight·θ[index] ≤ most.
pub struct Inequality {
    pub terms: Vec<(usize, f64)>,
    pub most: f64,
}

/// What a closed-form forecast works from.
pub struct Origin<'a> {
    pub c: &'a [f64],
    pub memory: Vec<f64>,
    /// What regressors add to the level at each step; there is one for every step.
    pub exogenous: &'a [f64],
    pub shocks: &'a Shocks,
}

pub trait Recursion: Dynamics<f64> + Dynamics<Dual> + Sync {
    /// With bounds for returns of unit variance.
    fn parameters(&self) -> Vec<Parameter>;

    fn constraints(&self) -> Vec<Inequality>;

    /// For a recursion that can run away: further limits, within which it does not.
    fn stable_limits(&self) -> Option<Vec<Inequality>> {
        None
    }

    /// Whether an error in the level grows from row to row, so that the filter is not invertible.
    fn amplifies_errors(&self, _c: &[f64]) -> bool {
        false
    }

    /// Values for returns of unit variance. With no reaction and no carry-over, variance is constant.
    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64>;

    /// Where searches begin, the likeliest first.
    fn starts(&self) -> Vec<Vec<f64>> {
        REGIMES.iter().map(|&(reaction, carry)| self.starting_values(reaction, carry)).collect()
    }

    /// Adapts θ to returns multiplied by `factor`, and says what the level's changes are multiplied by.
    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64;

    fn memory_size(&self) -> usize;

    /// The share of a shock to the level that is left after a step; `None` where decay is not geometric.
    fn persistence(&self, c: &[f64], shocks: &Shocks) -> Option<f64>;

    /// The variance that forecasts tend to. Asked for only when persistence is below one.
    fn long_run(&self, c: &[f64], shocks: &Shocks) -> Option<f64> {
        Some(self.variance(c, c[0] / (1.0 - self.persistence(c, shocks)?)))
    }

    /// The expected variance of each step, where there is a closed form.
    fn forecast(&self, _origin: Origin) -> Option<Vec<f64>> {
        None
    }

    /// Whether the level is ln h, which any regressor or shock leaves valid.
    fn is_logarithmic(&self) -> bool {
        false
    }

    /// Whether the level depends on |ε|, which puts a kink in the likelihood at every return.
    fn has_kinks(&self) -> bool {
        false
    }

    /// Whether the likelihood often has several peaks, so that every start is worth trying.
    fn has_many_peaks(&self) -> bool;

    fn reads_measure(&self) -> bool {
        false
    }

    /// A measure for a simulated row, from a standard normal `noise`.
    fn draw_measure(&self, _c: &[f64], _row: &Row<f64>, _noise: f64) -> f64 {
        f64::NAN
    }

    /// A faster kernel for the same equations, for models with no in-mean term and no variance regressor.
    fn columnar(&self) -> Option<Columnar> {
        None
    }

    /// One that is faster still, if the mean is also flat.
    fn first_order(&self) -> Option<FirstOrder> {
        None
    }
}

/// Makes `value` the newest of `lags`.
#[inline]
pub fn push<R: Copy>(lags: &mut [R], value: R) {
    if lags.len() > 1 {
        lags.copy_within(..lags.len() - 1, 1);
    }
    if let Some(newest) = lags.first_mut() {
        *newest = value;
    }
}

/// Expected levels of a recursion that is linear in its memory. `advance` records an expected row.
fn expected_levels(
    dynamics: &dyn Dynamics<f64>,
    mut origin: Origin,
    advance: impl Fn(&mut [f64], f64),
) -> Vec<f64> {
    let step = |term: &f64| {
        let level = dynamics.level(origin.c, &origin.memory) + term;
        advance(&mut origin.memory, level);
        level
    };
    origin.exogenous.iter().map(step).collect()
}

/// Multiplies `omega` by `factor`, and returns that.
fn scale_omega(theta: &mut [f64], factor: f64) -> f64 {
    theta[0] *= factor;
    factor
}

/// E h from the shock-free path of ln h. `cumulants` gives ln E exp(effect) of a shock 1, 2, … steps back.
fn exponentiate(levels: Vec<f64>, cumulants: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut cumulants = cumulants.fuse();
    let mut total = 0.0;
    let expect = |level: f64| {
        let variance = libm::exp(level + total);
        total += cumulants.next().unwrap_or(0.0);
        variance
    };
    levels.into_iter().map(expect).collect()
}
