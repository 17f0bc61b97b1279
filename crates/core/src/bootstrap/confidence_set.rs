//! The model confidence set of Hansen, Lunde and Nason (2011), with their range statistic.

use super::resample::Resampled;

/// Two models, and the gap between their mean losses in standard errors.
struct Pair {
    worse: usize,
    better: usize,
    precision: f64,
    statistic: f64,
}

/// Each model's p-value: it is in the set at any size below that. Models with equal losses share one.
pub fn confidence_set(losses: &Resampled) -> Vec<f64> {
    let means = &losses.means;
    let mut pairs = Vec::new();
    for a in 0..means.len() {
        for b in 0..a {
            let (worse, better) = if means[a] > means[b] { (a, b) } else { (b, a) };
            let precision = 1.0 / losses.standard_error(a, b);
            // NaN marks two models with the same losses, between which there is nothing to test.
            let statistic = (means[worse] - means[better]) * precision;
            if !statistic.is_nan() {
                pairs.push(Pair { worse, better, precision, statistic });
            }
        }
    }
    let mut p_values = vec![1.0; means.len()];
    let mut highest = 0.0f64;
    while !pairs.is_empty() {
        let widest = pairs.iter().fold(0.0, |widest, pair| pair.statistic.max(widest));
        highest = highest.max(losses.share(&|draw| {
            pairs.iter().any(|pair| (draw[pair.worse] - draw[pair.better]).abs() * pair.precision >= widest)
        }));
        let leaving: Vec<usize> =
            pairs.iter().filter(|pair| pair.statistic == widest).map(|pair| pair.worse).collect();
        for &model in &leaving {
            p_values[model] = highest;
        }
        pairs.retain(|pair| !leaving.contains(&pair.worse) && !leaving.contains(&pair.better));
    }
    p_values
}
