//! The parameters of the regimes: omega, alpha, gamma and beta of each, and then the chance of each switch.

use crate::real::Real;

pub const EACH: usize = 4;

/// The pairs of regimes that the last parameters stand for.
pub fn switches(regimes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..regimes).flat_map(move |from| (0..regimes).filter(move |to| *to != from).map(move |to| (from, to)))
}

/// From the row's regime to the column's. With two regimes, the third row and column are zero.
pub fn transitions<R: Real>(regimes: usize, chances: &[R]) -> [[R; 3]; 3] {
    let mut matrix = [[R::from(0.0); 3]; 3];
    (0..regimes).for_each(|k| matrix[k][k] = R::from(1.0));
    for ((from, to), &chance) in switches(regimes).zip(chances) {
        matrix[from][to] = chance;
        matrix[from][from] = matrix[from][from] - chance;
    }
    matrix
}

/// By the Markov chain tree theorem.
pub fn stationary<R: Real>(regimes: usize, p: &[[R; 3]; 3]) -> [R; 3] {
    let into = |k: usize| {
        let (a, b) = ((k + 1) % 3, (k + 2) % 3);
        p[a][k] * p[b][k] + p[a][b] * p[b][k] + p[b][a] * p[a][k]
    };
    let weights = if regimes == 2 { [p[1][0], p[0][1], R::from(0.0)] } else { [0, 1, 2].map(into) };
    weights.map(|weight| weight / (weights[0] + weights[1] + weights[2]))
}

#[derive(Clone, Copy)]
pub struct Regime {
    pub omega: f64,
    pub alpha: f64,
    pub gamma: f64,
    pub beta: f64,
}

impl Regime {
    pub fn of(own: &[f64], k: usize) -> Self {
        let [omega, alpha, gamma, beta] = std::array::from_fn(|j| own[EACH * k + j]);
        Regime { omega, alpha, gamma, beta }
    }

    /// One less its persistence.
    pub fn decay(self) -> f64 {
        1.0 - self.alpha - 0.5 * self.gamma - self.beta
    }

    #[inline(always)]
    pub fn next(self, variance: f64, residual: f64) -> f64 {
        let fall = residual.negative_part();
        (self.omega + self.alpha * residual * residual + self.gamma * fall * fall) + self.beta * variance
    }
}
