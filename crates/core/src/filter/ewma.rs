//! The exponentially weighted moving average.

/// One step: λ·level + (1 − λ)·value.
#[inline]
pub fn step(level: f64, lambda: f64, value: f64) -> f64 {
    lambda * level + (1.0 - lambda) * value
}

/// Runs from `start`. The result holds the level before each value,
/// and then the level after the last.
pub fn ewma(values: &[f64], lambda: f64, start: f64) -> Vec<f64> {
    let levels = values.iter().scan(start, |level, value| {
        *level = step(*level, lambda, *value);
        Some(*level)
    });
    std::iter::once(start).chain(levels).collect()
}
