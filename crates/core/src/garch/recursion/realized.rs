//! Log-linear realized GARCH (Hansen, Huang and Shek 2012): ln h = ω + γ·ln x₋₁ + β·ln h₋₁, with the
//! measurement ln x = ξ + φ·ln h + τ₁·z + τ₂·(z² − 1) + u, and u normal with deviation σᵤ.

use super::*;
use crate::distribution::{HALF_LOG_TAU, LARGEST_SHOCK};

const GAMMA: usize = 1;
const BETA: usize = 2;
const XI: usize = 3;
const PHI: usize = 4;
const TAU1: usize = 5;
const TAU2: usize = 6;
const SIGMA: usize = 7;

pub const REALIZED: Definition = Definition {
    orders: Orders::FIRST,
    logarithmic: true,
    measurement: Some(Measurement { density: measure_density, draw: draw_measure }),
    ..Definition::of("realized-garch", "Realized GARCH: log variance from past rv", |_| Box::new(Realized))
};

/// The memory is the last ln x and ln h.
struct Realized;

fn leverage<R: Real>(c: &[R], z: R) -> R {
    c[TAU1] * z + c[TAU2] * (z.square() - 1.0)
}

fn expected_log_measure<R: Real>(c: &[R], row: &Row<R>) -> R {
    c[XI] + c[PHI] * row.level + leverage(c, row.residual / row.variance.sqrt())
}

fn measure_density(c: &[Dual], row: &Row<Dual>) -> Dual {
    let noise = (expected_log_measure(c, row) - row.measure.logarithm()) / c[SIGMA];
    noise.square() * -0.5 - c[SIGMA].logarithm() - HALF_LOG_TAU
}

fn draw_measure(c: &[f64], row: &Row<f64>, noise: f64) -> f64 {
    libm::exp(expected_log_measure(c, row) + c[SIGMA] * noise)
}

/// ln E exp(effect) on ln h of the measurement's surprise 1, 2, … steps back.
fn cumulants<'a>(c: &'a [f64], shocks: &'a Shocks) -> impl Iterator<Item = f64> + 'a {
    let weights =
        std::iter::successors(Some(c[GAMMA]), |weight| Some(weight * (c[BETA] + c[PHI] * c[GAMMA])));
    weights.take_while(|weight| weight.abs() > 1e-6).map(|weight| {
        let effect = |z: f64| libm::exp(weight * leverage(c, z.clamp(-LARGEST_SHOCK, LARGEST_SHOCK)));
        libm::log(shocks.expect(&effect)) + 0.5 * (weight * c[SIGMA]).square()
    })
}

impl<R: Real> Dynamics<R> for Realized {
    fn backcast(&self, _: &[R], presample: &Presample<R>) -> Vec<R> {
        vec![R::from(mean_of(presample.measure, f64::logarithm)), presample.mean_square.logarithm()]
    }

    fn variance(&self, _: &[R], level: R) -> R {
        level.exponential()
    }

    fn observe(&self, _: &[R], memory: &mut [R], row: &Row<R>) {
        (memory[0], memory[1]) = (R::from(row.measure.logarithm()), row.level);
    }
}

impl Recursion for Realized {
    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::free("omega"),
            Parameter::within("gamma1", 0.0, 5.0),
            Parameter::within("beta1", 0.0, ALMOST_ONE),
            Parameter::free("xi"),
            Parameter::within("phi", 0.0, 10.0),
            Parameter::free("tau1"),
            Parameter::free("tau2"),
            Parameter::within("sigma_u", 1e-4, f64::INFINITY),
        ]
    }

    fn constraints(&self) -> Vec<Inequality> {
        Vec::new()
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        let gamma = (4.0 * reaction).min(0.5);
        let beta = (carry + reaction - gamma - 0.01).max(0.0);
        vec![0.4 * gamma, gamma, beta, -0.4, 1.0, -0.07, 0.07, 0.5]
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        let shift = 2.0 * libm::log(factor);
        theta[0] += shift * (1.0 - theta[BETA] - theta[GAMMA]);
        theta[XI] += shift * (1.0 - theta[PHI]);
        1.0
    }

    fn persistence(&self, c: &[f64], _: &Shocks) -> Option<f64> {
        Some(c[BETA] + c[PHI] * c[GAMMA])
    }

    fn long_run(&self, c: &[f64], shocks: &Shocks) -> Option<f64> {
        let persistence = self.persistence(c, shocks).filter(|persistence| persistence.abs() < 0.999)?;
        Some(libm::exp((c[0] + c[GAMMA] * c[XI]) / (1.0 - persistence) + cumulants(c, shocks).sum::<f64>()))
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        let (c, shocks) = (origin.c, origin.shocks);
        let advance = |memory: &mut [f64], level| memory.copy_from_slice(&[c[XI] + c[PHI] * level, level]);
        Some(exponentiate(expected_levels(self, origin, advance), cumulants(c, shocks)))
    }
}
