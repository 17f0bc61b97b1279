//! Component GARCH (Engle and Lee 1999): h = q + α·(ε² − q₋₁) + β·(h₋₁ − q₋₁), around the slow
//! component q = ω + ρ·q₋₁ + φ·(ε² − h₋₁).

use super::*;

const ALPHA: usize = 1;
const BETA: usize = 2;
const RHO: usize = 3;
const PHI: usize = 4;

pub const CGARCH: Definition = Definition {
    orders: Orders::FIRST,
    has_many_peaks: |_| true,
    ..Definition::of("cgarch", "Component GARCH: a slow and a fast part of variance", |_| Box::new(Cgarch))
};

/// The memory is the next row's slow component q, and its fast one, h − q.
struct Cgarch;

fn advance<R: Real>(c: &[R], memory: &mut [R], square: R, variance: R) {
    let slow = memory[0];
    memory[0] = c[0] + c[RHO] * slow + c[PHI] * (square - variance);
    memory[1] = c[ALPHA] * (square - slow) + c[BETA] * (variance - slow);
}

impl<R: Real> Dynamics<R> for Cgarch {
    fn backcast(&self, c: &[R], presample: &Presample<R>) -> Vec<R> {
        vec![c[0] + c[RHO] * presample.mean_square, R::from(0.0)]
    }

    fn level(&self, _: &[R], memory: &[R]) -> R {
        memory[0] + memory[1]
    }

    fn observe(&self, c: &[R], memory: &mut [R], row: &Row<R>) {
        advance(c, memory, row.residual.square(), row.level);
    }
}

impl Recursion for Cgarch {
    fn parameters(&self) -> Vec<Parameter> {
        let shares = ["alpha1", "beta1", "rho", "phi"].map(|name| Parameter::within(name, 0.0, ALMOST_ONE));
        [Parameter::within("omega", SMALLEST_OMEGA, f64::INFINITY)].into_iter().chain(shares).collect()
    }

    /// The slow component is the slower one, and φ ≤ β keeps h positive.
    fn constraints(&self) -> Vec<Inequality> {
        vec![
            Inequality { terms: vec![(ALPHA, 1.0), (BETA, 1.0), (RHO, -1.0)], most: 0.0 },
            Inequality { terms: vec![(PHI, 1.0), (BETA, -1.0)], most: 0.0 },
        ]
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        vec![0.006, reaction, carry * (0.95 - reaction), 0.994, reaction.min(0.03)]
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor * factor)
    }

    fn persistence(&self, c: &[f64], _: &Shocks) -> Option<f64> {
        Some(c[RHO])
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        let c = origin.c;
        Some(expected_levels(self, origin, |memory, h| advance(c, memory, h, h)))
    }
}
