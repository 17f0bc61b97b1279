//! Hansen's (2005) test of superior predictive ability.

use super::resample::Resampled;
use serde::Serialize;

#[derive(Serialize, ts_rs::TS)]
pub struct Superiority {
    /// The best rival's gain over the benchmark, in standard errors.
    pub statistic: f64,
    /// The consistent p-value, then its bounds.
    pub p: f64,
    pub lower: f64,
    pub upper: f64,
}

/// Tests that no series has a lower expected loss than the first.
pub fn superiority(losses: &Resampled) -> Superiority {
    // (rival, 1 / standard error, studentized gain), less rivals whose losses are the benchmark's.
    let rivals: Vec<(usize, f64, f64)> = (1..losses.means.len())
        .map(|rival| (rival, 1.0 / losses.standard_error(0, rival)))
        .map(|(rival, precision)| (rival, precision, (losses.means[0] - losses.means[rival]) * precision))
        .filter(|(.., gain)| !gain.is_nan())
        .collect();
    let statistic = rivals.iter().fold(f64::NEG_INFINITY, |best, (.., gain)| gain.max(best));
    if statistic == f64::NEG_INFINITY {
        return Superiority { statistic: 0.0, p: 1.0, lower: 1.0, upper: 1.0 };
    }
    // A rival whose gain is below `poor` keeps that handicap under the null; the others are centred at zero.
    let p_value = |poor: f64| {
        losses.share(&|draw| {
            rivals.iter().any(|&(rival, precision, gain)| {
                (draw[0] - draw[rival]) * precision + if gain < poor { gain } else { 0.0 } >= statistic
            })
        })
    };
    let iterated_logarithm = (2.0 * libm::log(libm::log(losses.rows as f64))).max(0.0).sqrt();
    Superiority {
        statistic,
        p: p_value(-iterated_logarithm),
        lower: p_value(0.0),
        upper: p_value(f64::NEG_INFINITY),
    }
}
