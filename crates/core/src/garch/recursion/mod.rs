//! Variance recursions. Each is one file, and one line in [`RECURSIONS`].
//!
//! A recursion moves its own variable, the *level* (h, σ, σ^δ or ln h), and its first parameter is `omega`.

mod aparch;
mod cgarch;
mod definition;
mod egarch;
mod fiaparch;
mod figarch;
mod gjr;
mod lags;
mod ngarch;
mod realized;
mod riskmetrics;
mod tarch;
mod windows;

use crate::distribution::Shocks;
use crate::error::{Error, Result};
use crate::parameter::{Inequality, Parameter};
use crate::real::{Dual, Real, mean_of};
use crate::vector::push;
use definition::{Measurement, Orders};

pub use definition::{Definition, Stability};
pub use egarch::MEAN_ABS;
pub use figarch::TRUNCATION;
pub use lags::Lags;
pub use riskmetrics::SCALES;
pub use windows::MONTH;

/// The floor under `omega`, for returns of unit variance.
pub const SMALLEST_OMEGA: f64 = 1e-8;
/// The ceiling on persistence.
const ALMOST_ONE: f64 = 1.0 - 1e-8;
/// Starting values as (reaction to a shock, carry-over of the level): typical, then sluggish, then short-lived.
const REGIMES: [(f64, f64); 4] = [(0.09, 0.895), (0.02, 0.976), (0.2, 0.6), (0.1, 0.1)];

pub const RECURSIONS: &[Definition] = &[
    gjr::ARCH,
    gjr::GARCH,
    gjr::GJR,
    tarch::TARCH,
    egarch::EGARCH,
    aparch::APARCH,
    gjr::IGARCH,
    cgarch::CGARCH,
    figarch::FIGARCH,
    realized::REALIZED,
    ngarch::NGARCH,
    fiaparch::FIAPARCH,
    windows::HARCH,
    windows::MIDAS,
    riskmetrics::RISKMETRICS,
];

pub fn named(name: &str) -> Result<&'static Definition> {
    let found = RECURSIONS.iter().find(|definition| definition.name == name);
    found.ok_or_else(|| Error::State(format!("There is no variance recursion {name}.")))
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
}

/// What a closed-form forecast works from.
pub struct Origin<'a> {
    pub c: &'a [f64],
    pub memory: Vec<f64>,
    /// What regressors add to the level at each step; there is one for every step.
    pub exogenous: &'a [f64],
    pub shocks: &'a Shocks,
}

/// What estimates and forecasts need beside the equations. Plain facts are in its [`Definition`].
pub trait Recursion: Dynamics<f64> + Dynamics<Dual> + Sync {
    /// With bounds for returns of unit variance.
    fn parameters(&self) -> Vec<Parameter>;

    fn constraints(&self) -> Vec<Inequality>;

    /// θ for returns of unit variance. With no reaction and no carry-over, variance is constant.
    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64>;

    /// Adapts θ to returns multiplied by `factor`, and says what the level's changes are multiplied by.
    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64;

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
}

fn every_regime(recursion: &dyn Recursion) -> Vec<Vec<f64>> {
    REGIMES.iter().map(|&(reaction, carry)| recursion.starting_values(reaction, carry)).collect()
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
