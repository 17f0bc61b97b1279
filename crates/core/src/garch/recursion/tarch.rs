//! Threshold GARCH (Zakoian 1994): σ = ω + (α + γ·[ε < 0])·|ε| + β·σ₋₁.

use super::*;

pub const TARCH: Definition = Definition {
    asymmetric: true,
    has_kinks: true,
    ..Definition::of("tarch", "Threshold GARCH: as GJR, but in volatility and absolute shocks", |lags| {
        Box::new(Tarch(lags))
    })
};

struct Tarch(Lags);

impl<R: Real> Dynamics<R> for Tarch {
    fn backcast(&self, _: &[R], &Presample { residuals, mean_square, .. }: &Presample<R>) -> Vec<R> {
        let down = mean_of(residuals, R::negative_part) * -1.0;
        self.0.fill(mean_of(residuals, R::abs), down, mean_square.sqrt())
    }

    fn variance(&self, _: &[R], level: R) -> R {
        level.square()
    }

    fn observe(&self, _: &[R], memory: &mut [R], row: &Row<R>) {
        self.0.record(memory, row.residual.abs(), row.residual.negative_part() * -1.0, row.level);
    }
}

impl Tarch {
    /// At first order σ = ω + m·σ₋₁ with m = (α + γ·[z < 0])·|z| + β. These are E m and E m².
    fn multiplier_moments(&self, c: &[f64], shocks: &Shocks) -> Option<(f64, f64)> {
        let (first, beta) = (self.persistence(c, shocks)?, c[self.0.betas()].iter().sum::<f64>());
        let down = shocks.downside_variance();
        let reaction_square = c[1].square() * (1.0 - down) + (c[1] + c[2]).square() * down;
        self.0.is_first_order().then_some((first, reaction_square + 2.0 * beta * first - beta * beta))
    }
}

impl Recursion for Tarch {
    fn parameters(&self) -> Vec<Parameter> {
        self.0.parameters(f64::INFINITY, (f64::NEG_INFINITY, f64::INFINITY))
    }

    /// Persistence below one under normal errors. Fatter tails have a smaller E|z|.
    fn constraints(&self) -> Vec<Inequality> {
        self.0.nonnegative_on_falls().chain([self.0.stationary(MEAN_ABS, 0.5 * MEAN_ABS)]).collect()
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        let carry = self.0.carry(carry);
        self.0.spread(1.0 - 0.95 * reaction - carry, 0.5 * reaction, reaction, carry)
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor)
    }

    fn persistence(&self, c: &[f64], shocks: &Shocks) -> Option<f64> {
        // As z has mean zero, falls make up half of E|z|.
        let mean_abs = shocks.expect(&f64::abs);
        Some(self.0.persistence(c, mean_abs, 0.5 * mean_abs))
    }

    fn long_run(&self, c: &[f64], shocks: &Shocks) -> Option<f64> {
        let sigma = c[0] / (1.0 - self.persistence(c, shocks)?);
        let Some((first, second)) = self.multiplier_moments(c, shocks) else { return Some(sigma * sigma) };
        (second < 1.0).then(|| c[0] * (c[0] + 2.0 * first * sigma) / (1.0 - second))
    }

    fn forecast(&self, Origin { c, memory, exogenous, shocks }: Origin) -> Option<Vec<f64>> {
        let (first, second) = self.multiplier_moments(c, shocks)?;
        let mut sigma = self.level(c, &memory) + exogenous[0];
        let mut path = vec![sigma * sigma];
        for (step, term) in exogenous[1..].iter().enumerate() {
            let omega = c[0] + term;
            path.push(omega * (omega + 2.0 * first * sigma) + second * path[step]);
            sigma = omega + first * sigma;
        }
        Some(path)
    }
}
