//! The layout that most recursions share: θ = (omega, alphas, gammas, betas).

use super::{ALMOST_ONE, Inequality, Parameter, REGIMES, Recursion, SMALLEST_OMEGA, every_regime, push};
use std::ops::Range;

/// The matching memory holds what the alphas, the gammas and the betas multiply, in that order.
#[derive(Clone, Copy)]
pub struct Lags {
    pub p: usize,
    pub q: usize,
    pub asymmetric: bool,
}

impl Lags {
    pub fn alphas(self) -> Range<usize> {
        1..1 + self.p
    }

    pub fn gammas(self) -> Range<usize> {
        1 + self.p..1 + self.p * (1 + usize::from(self.asymmetric))
    }

    pub fn betas(self) -> Range<usize> {
        self.gammas().end..self.gammas().end + self.q
    }

    pub fn memory_size(self) -> usize {
        self.betas().end - 1
    }

    pub fn is_first_order(self) -> bool {
        self.p == 1 && self.q <= 1
    }

    /// With a positive omega, alphas up to `alpha`, and gammas within `gamma`.
    pub fn parameters(self, alpha: f64, gamma: (f64, f64)) -> Vec<Parameter> {
        let mut parameters = vec![Parameter::within("omega", SMALLEST_OMEGA, f64::INFINITY)];
        parameters.extend(Parameter::lags("alpha", self.p, 0.0, alpha));
        parameters.extend(Parameter::lags("gamma", self.gammas().len(), gamma.0, gamma.1));
        parameters.extend(Parameter::lags("beta", self.q, 0.0, f64::INFINITY));
        parameters
    }

    /// One value for each alpha, each gamma and each beta.
    pub fn fill<T: Copy>(self, alpha: T, gamma: T, beta: T) -> Vec<T> {
        let kind = |j: usize| usize::from(j >= self.alphas().end) + usize::from(j >= self.gammas().end);
        (1..self.betas().end).map(|j| [alpha, gamma, beta][kind(j)]).collect()
    }

    /// θ with each total shared equally among its lags.
    pub fn spread(self, omega: f64, alpha: f64, gamma: f64, beta: f64) -> Vec<f64> {
        let (p, q) = (self.p as f64, self.q as f64);
        [vec![omega], self.fill(alpha / p, gamma / p, beta / q)].concat()
    }

    /// The regimes differ in their carry-over, so without a beta one is enough. Several betas often have
    /// one peak with the weight on the first and another with it on the last.
    pub fn starts(self, recursion: &dyn Recursion) -> Vec<Vec<f64>> {
        let start = |(regime, lag): (usize, usize)| {
            let mut theta = recursion.starting_values(REGIMES[regime].0, REGIMES[regime].1);
            let total: f64 = theta[self.betas()].iter().sum();
            theta[self.betas()]
                .iter_mut()
                .enumerate()
                .for_each(|(j, beta)| *beta = if j == lag { total } else { 0.0 });
            theta
        };
        match self.q {
            0 => vec![start((2, 0))],
            1 => every_regime(recursion),
            _ => [(0, 0), (0, self.q - 1), (1, 0), (2, 0)].map(start).into(),
        }
    }

    /// The carry-over that these lags can give: none without a beta.
    pub fn carry(self, carry: f64) -> f64 {
        if self.q > 0 { carry } else { 0.0 }
    }

    /// Σ alpha·magnitude + Σ gamma·down + Σ beta.
    pub fn persistence(self, c: &[f64], magnitude: f64, down: f64) -> f64 {
        crate::linear::dot(&c[1..], &self.fill(magnitude, down, 1.0))
    }

    /// alpha·Σ alphas + gamma·Σ gammas + beta·Σ betas ≤ most.
    pub fn at_most(self, [alpha, gamma, beta]: [f64; 3], most: f64) -> Inequality {
        Inequality { terms: (1..).zip(self.fill(alpha, gamma, beta)).collect(), most }
    }

    /// That persistence stays below one.
    pub fn stationary(self, magnitude: f64, down: f64) -> Inequality {
        self.at_most([magnitude, down, 1.0], ALMOST_ONE)
    }

    /// alphaᵢ + gammaᵢ ≥ 0: a fall may not lower the level.
    pub fn nonnegative_on_falls(self) -> impl Iterator<Item = Inequality> {
        let limit = |(alpha, gamma)| Inequality { terms: vec![(alpha, -1.0), (gamma, -1.0)], most: 0.0 };
        self.alphas().zip(self.gammas()).map(limit)
    }

    #[inline]
    pub fn record<R: Copy>(self, memory: &mut [R], magnitude: R, down: R, level: R) {
        let (shocks, levels) = memory.split_at_mut(self.gammas().end - 1);
        let (magnitudes, downs) = shocks.split_at_mut(self.p);
        push(magnitudes, magnitude);
        push(downs, down);
        push(levels, level);
    }
}
