//! FIAPARCH (Tse 1998): σ^δ = ω/(1 − β) + Σ λᵢ·(|ε₋ᵢ| − γ·ε₋ᵢ)^δ, with FIGARCH's weights λ.

use super::aparch::LARGEST_GAMMA;
use super::figarch::{FIGARCH, Figarch};
use super::*;

pub const FIAPARCH: Definition = Definition {
    name: "fiaparch",
    summary: "FIAPARCH: long memory, asymmetry and an estimated power",
    new: |Lags { p, q, .. }| Box::new(Fiaparch(Figarch { p, q })),
    asymmetric: true,
    has_kinks: true,
    ..FIGARCH
};

/// θ and the coefficients are FIGARCH's, and then gamma and delta. The memory is the powers of past shocks.
struct Fiaparch(Figarch);

impl<R: Real> Dynamics<R> for Fiaparch {
    fn coefficients(&self, theta: &[R]) -> Vec<R> {
        let (shared, own) = theta.split_at(theta.len() - 2);
        [&self.0.coefficients(shared), own].concat()
    }

    fn backcast(&self, c: &[R], presample: &Presample<R>) -> Vec<R> {
        vec![presample.mean_square.power(c[TRUNCATION + 2] * 0.5); TRUNCATION]
    }

    fn level(&self, c: &[R], memory: &[R]) -> R {
        c[0] + R::dot(&c[1..=TRUNCATION], memory)
    }

    fn variance(&self, c: &[R], level: R) -> R {
        level.power(R::from(2.0) / c[TRUNCATION + 2])
    }

    fn observe(&self, c: &[R], memory: &mut [R], &Row { residual, .. }: &Row<R>) {
        push(memory, (residual.abs() - c[TRUNCATION + 1] * residual).power(c[TRUNCATION + 2]));
    }
}

impl Recursion for Fiaparch {
    fn parameters(&self) -> Vec<Parameter> {
        let own = [
            Parameter::within("gamma", -LARGEST_GAMMA, LARGEST_GAMMA),
            Parameter::within("delta", 0.05, 4.0),
        ];
        self.0.parameters().into_iter().chain(own).collect()
    }

    fn constraints(&self) -> Vec<Inequality> {
        self.0.constraints()
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        [self.0.starting_values(reaction, carry), vec![0.3, 1.6]].concat()
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor.power(theta[theta.len() - 1]))
    }

    fn persistence(&self, _: &[f64], _: &Shocks) -> Option<f64> {
        None
    }
}
