//! The plain facts about a recursion, and the abilities that few recursions have.

use super::*;
use std::ops::RangeInclusive;

pub struct Definition {
    pub name: &'static str,
    /// One line for the list of models.
    pub summary: &'static str,
    pub new: fn(Lags) -> Box<dyn Recursion>,
    pub orders: Orders,
    /// Whether each alpha has a gamma.
    pub asymmetric: bool,
    /// Whether the level is ln h, which any regressor or shock leaves valid.
    pub logarithmic: bool,
    /// Whether the level depends on |ε|, which puts a kink in the likelihood at every return.
    pub has_kinks: bool,
    /// Whether the likelihood often has several peaks, so that every start is worth trying.
    pub has_many_peaks: fn(Lags) -> bool,
    /// The length of the backcast. By default, one for each alpha, gamma and beta.
    pub memory_size: fn(Lags) -> usize,
    /// Where searches begin, the likeliest first.
    pub starts: fn(Lags, &dyn Recursion) -> Vec<Vec<f64>>,
    pub stability: Option<Stability>,
    pub measurement: Option<Measurement>,
}

impl Definition {
    /// With the defaults, which suit a recursion of any order that is laid out as [`Lags`] says.
    pub const fn of(name: &'static str, summary: &'static str, new: fn(Lags) -> Box<dyn Recursion>) -> Self {
        Definition {
            name,
            summary,
            new,
            orders: Orders::ANY,
            asymmetric: false,
            logarithmic: false,
            has_kinks: false,
            has_many_peaks: |lags| lags.q > 1,
            memory_size: Lags::memory_size,
            starts: Lags::starts,
            stability: None,
            measurement: None,
        }
    }

    pub fn lags(&self, p: usize, q: usize) -> Result<Lags> {
        let Definition { name, orders, asymmetric, .. } = self;
        if orders.p.contains(&p) && orders.q.contains(&q) {
            return Ok(Lags { p, q, asymmetric: *asymmetric });
        }
        Err(Error::Option(format!("{name} has no order p={p}, q={q}. Use {}.", orders.rule)))
    }
}

pub struct Orders {
    pub p: RangeInclusive<usize>,
    pub q: RangeInclusive<usize>,
    /// Those ranges in words.
    pub rule: &'static str,
    /// The values of p and of q that a choice by criterion tries.
    pub usual: &'static [usize],
}

impl Orders {
    pub const ANY: Orders =
        Orders { p: 1..=usize::MAX, q: 0..=usize::MAX, rule: "p of 1 or more", usual: &[1, 2] };
    pub const FIRST: Orders = Orders { p: 1..=1, q: 1..=1, rule: "p and q of 1", usual: &[1] };
}

/// For a recursion that can run away.
#[derive(Clone, Copy)]
pub struct Stability {
    /// Further constraints, within which it does not.
    pub constraints: fn(Lags) -> Vec<Inequality>,
    /// Whether an error in the level grows from row to row, so that the filter is not invertible.
    pub amplifies_errors: fn(Lags, &[f64]) -> bool,
}

/// For a recursion that reads a realized measure.
#[derive(Clone, Copy)]
pub struct Measurement {
    /// The log density of a row's measure.
    pub density: fn(&[Dual], &Row<Dual>) -> Dual,
    /// A measure for a simulated row, from a standard normal draw.
    pub draw: fn(&[f64], &Row<f64>, f64) -> f64,
}
