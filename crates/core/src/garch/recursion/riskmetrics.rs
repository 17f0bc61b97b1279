//! RiskMetrics 2006 (Zumbach 2007): a fixed mix of EWMAs, with time scales from 4 rows up in steps of √2.

use super::*;

pub const SCALES: usize = 14;
/// The shortest time scale, and the one at which the weights would reach zero.
const TIMES: (f64, f64) = (4.0, 1560.0);

pub const RISKMETRICS: Definition = Definition {
    orders: Orders { p: 1..=1, q: 0..=0, rule: "p of 1", usual: &[1] },
    memory_size: |_| SCALES,
    starts: |_, _| vec![vec![0.0]],
    ..Definition::of("riskmetrics", "RiskMetrics 2006: long memory from a fixed mix of EWMAs", |_| {
        Box::new(RiskMetrics)
    })
};

/// θ is omega alone, which is held at zero. The memory is the EWMAs.
struct RiskMetrics;

impl<R: Real> Dynamics<R> for RiskMetrics {
    /// omega, the weight of each EWMA, and then the decay of each.
    fn coefficients(&self, theta: &[R]) -> Vec<R> {
        let times: [f64; SCALES] = std::array::from_fn(|k| TIMES.0 * libm::exp2(0.5 * k as f64));
        let weights = times.map(|time| 1.0 - libm::log(time) / libm::log(TIMES.1));
        let total: f64 = weights.iter().sum();
        let rest =
            weights.map(|weight| weight / total).into_iter().chain(times.map(|time| libm::exp(-1.0 / time)));
        [theta[0]].into_iter().chain(rest.map(R::from)).collect()
    }

    fn backcast(&self, _: &[R], presample: &Presample<R>) -> Vec<R> {
        vec![presample.mean_square; SCALES]
    }

    fn level(&self, c: &[R], memory: &[R]) -> R {
        c[0] + R::dot(&c[1..=SCALES], memory)
    }

    fn observe(&self, c: &[R], memory: &mut [R], row: &Row<R>) {
        smooth(c, memory, row.residual.square());
    }
}

fn smooth<R: Real>(c: &[R], memory: &mut [R], square: R) {
    memory
        .iter_mut()
        .zip(&c[1 + SCALES..])
        .for_each(|(mean, &decay)| *mean = square + decay * (*mean - square));
}

impl Recursion for RiskMetrics {
    fn parameters(&self) -> Vec<Parameter> {
        vec![Parameter::within("omega", 0.0, 0.0)]
    }

    fn constraints(&self) -> Vec<Inequality> {
        Vec::new()
    }

    fn starting_values(&self, _: f64, _: f64) -> Vec<f64> {
        vec![0.0]
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor * factor)
    }

    fn persistence(&self, _: &[f64], _: &Shocks) -> Option<f64> {
        None
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        let c = origin.c;
        Some(expected_levels(self, origin, |memory, level| smooth(c, memory, level)))
    }
}
