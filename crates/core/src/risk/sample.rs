//! The lower tail of a sample: as it is, and fitted for levels that it is too small to reach.

/// The share of a sample that its tail is fitted to, and the fewest values that make a tail.
const TAIL: (f64, usize) = (0.1, 4);
/// The shape of the tail of standardised daily returns, and the values that this prior counts for.
const PRIOR_SHAPE: (f64, f64) = (0.15, 30.0);
/// A tail is no thinner than the exponential, and its variance is finite.
const SHAPES: (f64, f64) = (1e-6, 0.45);

/// The quantile of a sample, interpolated between order statistics, and the mean of the `level` share below.
pub fn sample_tail(values: &mut [f64], level: f64) -> (f64, f64) {
    let count = values.len();
    let position = level * (count - 1) as f64;
    let (below, &mut at, above) = values.select_nth_unstable_by(position as usize, f64::total_cmp);
    let next = above.iter().copied().reduce(f64::min).unwrap_or(at);
    let quantile = at + position.fract() * (next - at);
    // Rockafellar and Uryasev's form, which is exact where the quantile is an order statistic.
    let shortfall = |quantile: f64, level: f64| {
        let excess: f64 = below.iter().chain([&at]).map(|value| value - quantile).sum();
        quantile + excess / (level * count as f64)
    };
    // Across a wide gap between two of them it could pass its value at the lower one, which is a stricter level.
    let stricter = if below.is_empty() {
        f64::NEG_INFINITY
    } else {
        shortfall(at, below.len() as f64 / (count - 1) as f64)
    };
    (quantile, shortfall(quantile, level).max(stricter))
}

/// A generalised Pareto law for what lies below a threshold.
pub struct Pareto {
    threshold: f64,
    /// The chance of lying below it.
    share: f64,
    shape: f64,
    scale: f64,
    /// The smallest level that the sample reaches, and its own tail there.
    edge: (f64, (f64, f64)),
}

impl Pareto {
    /// By probability-weighted moments (Hosking and Wallis 1987), with the shape shrunk towards its prior.
    pub fn fit(values: &mut [f64]) -> Option<Pareto> {
        let count = ((TAIL.0 * values.len() as f64) as usize).max(TAIL.1);
        let least = 1.0 / values.len() as f64;
        let edge = (least, sample_tail(values, least));
        values.sort_unstable_by(f64::total_cmp);
        let (threshold, size) = (*values.get(count)?, count as f64);
        let moment = |weight: &dyn Fn(f64) -> f64| {
            let terms = values[..count].iter().enumerate();
            terms.map(|(rank, value)| (threshold - value) * weight(rank as f64)).sum::<f64>() / size
        };
        let (mean, weighted) = (moment(&|_| 1.0), moment(&|rank| rank / (size - 1.0)));
        let own = Some(2.0 - mean / (mean - 2.0 * weighted)).filter(|shape| shape.is_finite()).unwrap_or(0.0);
        let shape = (size * own + PRIOR_SHAPE.1 * PRIOR_SHAPE.0) / (size + PRIOR_SHAPE.1);
        let shape = shape.clamp(SHAPES.0, SHAPES.1);
        Some(Pareto { threshold, share: size * least, shape, scale: mean * (1.0 - shape), edge })
    }

    /// The quantile and the mean below it. Both go on falling from the sample's own, however wild its worst value.
    pub fn tail(&self, level: f64) -> (f64, f64) {
        let (least, (last_quantile, last_mean)) = self.edge;
        let excess = self.scale * libm::expm1(self.shape * libm::log(self.share / level)) / self.shape;
        let onward = self.scale * libm::log(least / level);
        let quantile = (self.threshold - excess).min(last_quantile - onward);
        let beyond = (self.scale + self.shape * (self.threshold - quantile)) / (1.0 - self.shape);
        (quantile, (quantile - beyond).min(last_mean - onward))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_of_a_pareto_sample_is_found_far_beyond_it() {
        let quantile = |level: f64| -(level.powf(-0.2) - 1.0) / 0.2;
        let mut values: Vec<f64> = (0..5000).map(|rank| quantile((f64::from(rank) + 0.5) / 5000.0)).collect();
        let (found, mean) = Pareto::fit(&mut values).unwrap().tail(1e-5);
        let expected = quantile(1e-5);
        assert!(
            (found / expected - 1.0).abs() < 0.05 && (mean / ((expected - 1.0) / 0.8) - 1.0).abs() < 0.05
        );
    }
}
