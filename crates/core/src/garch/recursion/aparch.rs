//! Asymmetric power ARCH (Ding, Granger and Engle 1993): σ^δ = ω + α·(|ε| − γ·ε)^δ + β·σ₋₁^δ.

use super::*;

/// At |γ| = 1 the derivative in γ is infinite for δ < 1.
pub const LARGEST_GAMMA: f64 = 0.9997;

pub const APARCH: Definition = Definition {
    asymmetric: true,
    has_kinks: true,
    has_many_peaks: |lags| !lags.is_first_order(),
    memory_size: |lags| lags.p + lags.q,
    ..Definition::of("aparch", "Asymmetric power ARCH: the power of volatility is estimated", |lags| {
        Box::new(Aparch(lags))
    })
};

/// δ is the last parameter. The memory holds what past shocks will add 1 to p steps on, then past levels.
struct Aparch(Lags);

impl Aparch {
    fn news<R: Real>(&self, c: &[R], lag: usize, residual: R) -> R {
        let gamma = c[self.0.gammas().start + lag];
        c[1 + lag] * (residual.abs() - gamma * residual).power(c[c.len() - 1])
    }
}

impl<R: Real> Dynamics<R> for Aparch {
    fn backcast(&self, c: &[R], presample: &Presample<R>) -> Vec<R> {
        let mut memory = vec![presample.mean_square.power(c[c.len() - 1] * 0.5); self.0.p + self.0.q];
        let mut later = R::from(0.0);
        for lag in (0..self.0.p).rev() {
            later = later + mean_of(presample.residuals, |residual| self.news(c, lag, residual));
            memory[lag] = later;
        }
        memory
    }

    fn level(&self, c: &[R], memory: &[R]) -> R {
        c[0] + memory[0] + R::dot(&c[self.0.betas()], &memory[self.0.p..])
    }

    fn variance(&self, c: &[R], level: R) -> R {
        level.power(R::from(2.0) / c[c.len() - 1])
    }

    fn observe(&self, c: &[R], memory: &mut [R], row: &Row<R>) {
        let (pending, levels) = memory.split_at_mut(self.0.p);
        for lag in 0..self.0.p {
            pending[lag] =
                self.news(c, lag, row.residual) + pending.get(lag + 1).copied().unwrap_or(R::from(0.0));
        }
        push(levels, row.level);
    }
}

impl Recursion for Aparch {
    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = self.0.parameters(1.0, (-LARGEST_GAMMA, LARGEST_GAMMA));
        parameters.push(Parameter::within("delta", 0.05, 4.0));
        parameters
    }

    /// Persistence is not linear in the parameters, so only the betas are held below one.
    fn constraints(&self) -> Vec<Inequality> {
        Vec::from_iter((self.0.q > 0).then(|| self.0.stationary(0.0, 0.0)))
    }

    fn starting_values(&self, reaction: f64, carry: f64) -> Vec<f64> {
        let carry = self.0.carry(carry);
        let mut theta = self.0.spread(1.0 - 0.95 * reaction - carry, reaction, 0.4 * self.0.p as f64, carry);
        theta.push(1.4);
        theta
    }

    fn rescale(&self, theta: &mut [f64], factor: f64) -> f64 {
        scale_omega(theta, factor.power(theta[theta.len() - 1]))
    }

    fn persistence(&self, c: &[f64], shocks: &Shocks) -> Option<f64> {
        let news = shocks.expect(&|z| (0..self.0.p).map(|lag| self.news(c, lag, z)).sum());
        Some(news + self.0.persistence(c, 0.0, 0.0))
    }
}
