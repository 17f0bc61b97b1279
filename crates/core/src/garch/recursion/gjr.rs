//! GJR-GARCH (Glosten, Jagannathan and Runkle 1993): h = ω + (α + γ·[ε < 0])·ε² + β·h₋₁.
//! Without γ it is GARCH, without β too it is ARCH, and with α + β = 1 it is IGARCH.

use super::*;

pub const ARCH: Definition = Definition {
    orders: Orders { q: 0..=0, usual: &[1, 2, 3, 4, 5], ..Orders::ANY },
    ..Definition::of("arch", "ARCH: variance from past squared shocks", GARCH.new)
};

pub const GARCH: Definition =
    Definition::of("garch", "GARCH: variance from past squared shocks and past variance", |lags| {
        Box::new(Gjr { lags, integrated: false })
    });

pub const GJR: Definition = Definition {
    asymmetric: true,
    ..Definition::of("gjr", "GJR-GARCH: falls raise variance more than rises do", GARCH.new)
};

pub const IGARCH: Definition = Definition {
    orders: Orders { q: 1..=usize::MAX, rule: "p and q of 1 or more", ..Orders::ANY },
    ..Definition::of("igarch", "Integrated GARCH: shocks never fade", |lags| {
        Box::new(Gjr { lags, integrated: true })
    })
};

struct Gjr {
    lags: Lags,
    integrated: bool,
}

impl<R: Real> Dynamics<R> for Gjr {
    fn backcast(&self, _: &[R], &Presample { mean_square, .. }: &Presample<R>) -> Vec<R> {
        self.lags.fill(mean_square, mean_square * 0.5, mean_square)
    }

    fn observe(&self, _: &[R], memory: &mut [R], row: &Row<R>) {
        self.lags.record(memory, row.residual.square(), row.residual.negative_part().square(), row.level);
    }
}

impl Recursion for Gjr {
    fn parameters(&self) -> Vec<Parameter> {
        self.lags.parameters(f64::INFINITY, (f64::NEG_INFINITY, f64::INFINITY))
    }

    fn constraints(&self) -> Vec<Inequality> {
        if self.integrated {
            return vec![self.lags.at_most([1.0; 3], 1.0), self.lags.at_most([-1.0; 3], -1.0)];
        }
        self.lags.nonnegative_on_falls().chain([self.lags.stationary(1.0, 0.5)]).collect()
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        if self.integrated {
            return self.lags.spread(0.1 * reaction, reaction, 0.0, 1.0 - reaction);
        }
        let carry = self.lags.carry(carry);
        let alpha = if self.lags.asymmetric { 0.4 * reaction } else { reaction };
        self.lags.spread(1.0 - reaction - carry, alpha, 2.0 * (reaction - alpha), carry)
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor * factor)
    }

    fn persistence(&self, c: &[f64], shocks: &Shocks) -> Option<f64> {
        Some(if self.integrated { 1.0 } else { self.lags.persistence(c, 1.0, shocks.downside_variance()) })
    }

    fn forecast(&self, origin: Origin) -> Option<Vec<f64>> {
        let down = origin.shocks.downside_variance();
        Some(expected_levels(self, origin, |memory, h| self.lags.record(memory, h, down * h, h)))
    }
}
