//! How large the jump on a day of news is.

use serde::{Deserialize, Serialize};

/// A figure for the measure of variance, and one for the squared return.
pub type Pair = [f64; 2];

/// Days until a past jump counts half.
const HALF_LIFE: f64 = 1100.0;
/// The prior counts for this many jumps, and is forgotten as they are.
const PRIOR_JUMPS: f64 = 4.0;

/// A running mean of the variance that news added, in multiples of an ordinary period's.
#[derive(Serialize, Deserialize, ts_rs::TS)]
#[ts(rename = "JumpSize")]
pub struct Size {
    prior: f64,
    count: f64,
    sums: Pair,
}

impl Size {
    pub const UNKNOWN: Size = Size { prior: PRIOR_JUMPS, count: 0.0, sums: [0.0; 2] };

    /// Takes in an `excess` that was a jump with this `chance`, `days` after the last.
    pub fn observe(&mut self, excess: Pair, chance: f64, days: f64) {
        let kept = super::decay_factor(HALF_LIFE / days);
        self.prior *= kept;
        self.count = kept * self.count + chance;
        self.sums = [0, 1].map(|i| kept * self.sums[i] + chance * excess[i]);
    }

    pub fn mean(&self, prior: Pair) -> Pair {
        [0, 1].map(|i| ((self.prior * prior[i] + self.sums[i]) / (self.prior + self.count)).max(0.0))
    }
}
