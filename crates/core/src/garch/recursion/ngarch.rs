//! Nonlinear asymmetric GARCH (Engle and Ng 1993): h = ω + α·(ε − θ·σ₋₁)² + β·h₋₁.

use super::*;

pub const NGARCH: Definition = Definition {
    orders: Orders::FIRST,
    asymmetric: true,
    memory_size: |_| 1,
    ..Definition::of("ngarch", "Nonlinear GARCH: variance is lowest after a small rise", |_| Box::new(Ngarch))
};

/// θ = (omega, alpha1, theta1, beta1). The memory is all that the last row adds to omega.
struct Ngarch;

fn persistence<R: Real>(c: &[R]) -> R {
    c[1] * (R::from(1.0) + c[2].square()) + c[3]
}

impl<R: Real> Dynamics<R> for Ngarch {
    fn backcast(&self, c: &[R], presample: &Presample<R>) -> Vec<R> {
        vec![persistence(c) * presample.mean_square]
    }

    fn level(&self, c: &[R], memory: &[R]) -> R {
        c[0] + memory[0]
    }

    fn observe(&self, c: &[R], memory: &mut [R], row: &Row<R>) {
        memory[0] = c[1] * (row.residual - c[2] * row.level.sqrt()).square() + c[3] * row.level;
    }
}

impl Recursion for Ngarch {
    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::within("omega", SMALLEST_OMEGA, f64::INFINITY),
            Parameter::within("alpha1", 0.0, 1.0),
            Parameter::within("theta1", -5.0, 5.0),
            Parameter::within("beta1", 0.0, 1.0),
        ]
    }

    /// Persistence is not linear in the parameters, so only α + β is held below one.
    fn constraints(&self) -> Vec<Inequality> {
        vec![Inequality { terms: vec![(1, 1.0), (3, 1.0)], most: ALMOST_ONE }]
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        vec![1.0 - reaction - carry, reaction / 1.25, 0.5, carry]
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor * factor)
    }

    fn persistence(&self, c: &[f64], _: &Shocks) -> Option<f64> {
        Some(persistence(c))
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        let kept = persistence(origin.c);
        Some(expected_levels(self, origin, |memory, level| memory[0] = kept * level))
    }
}
