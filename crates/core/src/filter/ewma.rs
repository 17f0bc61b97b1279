//! The exponentially weighted moving average.

/// Runs level = λ·level + (1 − λ)·value from `start`. The result holds the level before each value,
/// and then the level after the last.
pub fn ewma(values: &[f64], lambda: f64, start: f64) -> Vec<f64> {
    let levels = values.iter().scan(start, |level, value| {
        *level = lambda * *level + (1.0 - lambda) * value;
        Some(*level)
    });
    std::iter::once(start).chain(levels).collect()
}
