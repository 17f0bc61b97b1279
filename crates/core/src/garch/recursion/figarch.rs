//! FIGARCH(1, d, 1) (Baillie, Bollerslev and Mikkelsen 1996): h = ω/(1 − β) + Σ λᵢ·ε₋ᵢ², where
//! λ(L) = 1 − (1 − φL)·(1 − L)^d / (1 − βL).

use super::*;

/// Where the sum over past shocks is cut.
pub const TRUNCATION: usize = 1000;

pub const FIGARCH: Definition = Definition {
    orders: Orders { p: 0..=1, q: 0..=1, rule: "p and q of 0 or 1", usual: &[0, 1] },
    memory_size: |_| TRUNCATION,
    // Even without a beta, d carries variance over.
    starts: |_, figarch| every_regime(figarch),
    ..Definition::of("figarch", "Fractionally integrated GARCH: long memory", |Lags { p, q, .. }| {
        Box::new(Figarch { p, q })
    })
};

/// θ = (omega, phi if p is 1, d, beta1 if q is 1). The memory is the past squared shocks.
pub struct Figarch {
    pub p: usize,
    pub q: usize,
}

impl Figarch {
    fn keep<T>(&self, [omega, phi, d, beta]: [T; 4]) -> Vec<T> {
        [Some(omega), (self.p == 1).then_some(phi), Some(d), (self.q == 1).then_some(beta)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn limit(&self, weights: [f64; 4], most: f64) -> Inequality {
        Inequality { terms: self.keep(weights).into_iter().enumerate().collect(), most }
    }
}

impl<R: Real> Dynamics<R> for Figarch {
    /// The intercept, then the weights λ.
    fn coefficients(&self, theta: &[R]) -> Vec<R> {
        let optional = |order: usize, index: usize| if order == 1 { theta[index] } else { R::from(0.0) };
        let (phi, d, beta) = (optional(self.p, 1), theta[1 + self.p], optional(self.q, theta.len() - 1));
        let mut c = vec![theta[0] / (R::from(1.0) - beta), phi + d - beta];
        let mut fractional = d;
        for lag in 2..=TRUNCATION {
            let next = fractional * (d - (lag - 1) as f64) * (-1.0 / lag as f64);
            c.push(beta * c[lag - 1] + next - phi * fractional);
            fractional = next;
        }
        c
    }

    fn backcast(&self, _: &[R], presample: &Presample<R>) -> Vec<R> {
        vec![presample.mean_square; TRUNCATION]
    }

    fn observe(&self, _: &[R], memory: &mut [R], row: &Row<R>) {
        push(memory, row.residual.square());
    }
}

impl Recursion for Figarch {
    fn parameters(&self) -> Vec<Parameter> {
        self.keep([
            Parameter::within("omega", SMALLEST_OMEGA, f64::INFINITY),
            Parameter::within("phi", 0.0, 0.5),
            Parameter::within("d", 0.0, ALMOST_ONE),
            Parameter::within("beta1", 0.0, ALMOST_ONE),
        ])
    }

    /// φ ≤ (1 − d)/2 and β ≤ d + φ, which keep every weight positive.
    fn constraints(&self) -> Vec<Inequality> {
        vec![self.limit([0.0, 2.0, 1.0, 0.0], 1.0), self.limit([0.0, -1.0, -1.0, 1.0], 0.0)]
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        let d = if carry > 0.95 { 0.8 } else { 0.5 * carry };
        let phi = (2.0 * reaction).min(0.4 * (1.0 - d)) * self.p as f64;
        let beta = (d + phi - reaction).max(0.0) * self.q as f64;
        let mut theta = self.keep([0.0, phi, d, beta]);
        theta[0] = (1.0 - beta) * (1.0 - self.coefficients(&theta).iter().sum::<f64>());
        theta
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor * factor)
    }

    fn persistence(&self, _: &[f64], _: &Shocks) -> Option<f64> {
        None
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        Some(expected_levels(self, origin, push))
    }
}
