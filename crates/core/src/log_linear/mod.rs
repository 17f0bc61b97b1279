//! The log-linear variance model inside `auto`: its features, the news that it expects, and its fit on QLIKE.

mod cycle;
pub mod features;
mod jump;
pub mod news;
pub mod regress;
pub mod signals;

/// What is left of an exponential mean after one period.
fn decay_factor(half_life: f64) -> f64 {
    libm::exp(-std::f64::consts::LN_2 / half_life)
}

/// Beyond this many times the level, a measure grows only by its logarithm.
const DAMPED_FROM: f64 = 10.0;

fn damp(value: f64, level: f64) -> f64 {
    let limit = DAMPED_FROM * level;
    if value > limit { limit * (1.0 + libm::log(value / limit)) } else { value }
}
