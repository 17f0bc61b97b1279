//! The regimes between two rows, and what they expect of later ones.

use super::chain::{EACH, Regime, stationary, transitions};
use crate::distribution::{Law, Shocks};
use crate::latent::mixture::Mixture;
use crate::latent::process::{Filter, Theta};
use crate::linear::{cross, project};
use nalgebra::DMatrix;

pub struct Hamilton<'a> {
    own: &'a [f64],
    law: &'a dyn Law,
    count: usize,
    transitions: [[f64; 3]; 3],
    variance: [f64; 3],
    filtered: [f64; 3],
    predicted: [f64; 3],
    /// The first row says nothing of the regime, as the variances are only a guess then.
    is_fresh: bool,
}

impl<'a> Hamilton<'a> {
    pub fn new(count: usize, Theta { own, law, .. }: Theta<'a>) -> Self {
        let transitions = transitions(count, &own[EACH * count..]);
        let usual = stationary(count, &transitions);
        let start = |k: usize| Some(k).filter(|_| k < count).map(|k| Regime::of(own, k));
        let variance = [0, 1, 2].map(|k| start(k).map_or(0.0, |regime| regime.omega / regime.decay()));
        Hamilton { own, law, count, transitions, variance, filtered: usual, predicted: usual, is_fresh: true }
    }

    fn predict(&mut self) {
        self.predicted = moved(&self.filtered, &self.transitions);
    }
}

fn moved(chances: &[f64; 3], transitions: &[[f64; 3]; 3]) -> [f64; 3] {
    [0, 1, 2].map(|to| (0..3).map(|from| chances[from] * transitions[from][to]).sum())
}

/// Let m(j, k) be the expectation of regime k's variance times whether the regime is j. From one step to the next,
/// m becomes the projection of itself on this matrix, plus each regime's probability times each omega.
fn moment_matrix(count: usize, own: &[f64], shocks: &Shocks) -> DMatrix<f64> {
    let (p, downside) = (transitions(count, &own[EACH * count..]), shocks.downside_variance());
    DMatrix::from_fn(count * count, count * count, |from, to| {
        let ((j, l), (next, k)) = ((from / count, from % count), (to / count, to % count));
        let Regime { alpha, gamma, beta, .. } = Regime::of(own, k);
        p[j][next] * (f64::from(l == j) * (alpha + gamma * downside) + f64::from(l == k) * beta)
    })
}

fn intercepts(count: usize, own: &[f64], chances: &[f64; 3]) -> impl Iterator<Item = f64> {
    (0..count * count).map(move |index| chances[index / count] * own[EACH * (index % count)])
}

/// The largest eigenvalue of the moment matrix, and the sum of its powers on the intercepts, both by squaring.
pub fn dynamics(count: usize, own: &[f64], shocks: &Shocks) -> (f64, Option<f64>) {
    let usual = stationary(count, &transitions(count, &own[EACH * count..]));
    let mut moments: Vec<f64> = intercepts(count, own, &usual).collect();
    // The matrix to the power `steps` is e to the `log` times `power`.
    let (mut power, mut log, mut steps) = (moment_matrix(count, own, shocks), 0.0, 1.0);
    for _ in 0..40 {
        let later = project(&power, &moments);
        crate::vector::add_scaled(&mut moments, libm::exp(log), &later);
        power = cross(&power.transpose(), &power);
        let size = power.sum().max(f64::MIN_POSITIVE);
        (power, log, steps) = (power / size, 2.0 * log + libm::log(size), 2.0 * steps);
    }
    let persistence = libm::exp(log / steps);
    (persistence, (persistence < 1.0).then(|| moments.iter().step_by(count + 1).sum()))
}

impl Filter for Hamilton<'_> {
    fn memory(&self) -> Vec<f64> {
        [&self.filtered[..self.count], &self.variance[..self.count]].concat()
    }

    fn restore(&mut self, memory: &[f64]) -> bool {
        if memory.len() != 2 * self.count || memory.iter().any(|value| *value < 0.0) {
            return false;
        }
        let (filtered, variance) = memory.split_at(self.count);
        self.filtered[..self.count].copy_from_slice(filtered);
        self.variance[..self.count].copy_from_slice(variance);
        self.is_fresh = false;
        self.predict();
        (filtered.iter().sum::<f64>() - 1.0).abs() < 1e-6 && !variance.contains(&0.0)
    }

    fn mixture(&self) -> Mixture<'_> {
        Mixture { weights: &self.predicted[..self.count], variances: &self.variance[..self.count] }
    }

    fn observe(&mut self, residual: f64) {
        let mut terms = [0.0; 3];
        let mut widest = (0, 0.0);
        for (k, term) in terms.iter_mut().enumerate().take(self.count) {
            let (variance, inverse) = (self.variance[k], 1.0 / self.variance[k].sqrt());
            *term = self.predicted[k] * inverse * self.law.density(residual * inverse);
            widest = if variance > widest.1 { (k, variance) } else { widest };
            self.variance[k] = Regime::of(self.own, k).next(variance, residual);
        }
        if std::mem::take(&mut self.is_fresh) {
            return;
        }
        // A move too large for any density belongs to the widest regime.
        if terms.iter().sum::<f64>() < 1e-290 {
            terms[widest.0] = 1.0;
        }
        let total: f64 = terms.iter().sum();
        self.filtered = terms.map(|term| term / total);
        self.predict();
    }

    fn expected(&self, horizon: usize, shocks: &Shocks) -> Vec<f64> {
        let (count, mut chances) = (self.count, self.predicted);
        let matrix = moment_matrix(count, self.own, shocks);
        let mut moments: Vec<f64> =
            (0..count * count).map(|i| chances[i / count] * self.variance[i % count]).collect();
        let step = |_| {
            let variance = moments.iter().step_by(count + 1).sum();
            chances = moved(&chances, &self.transitions);
            let carried = project(&matrix, &moments).into_iter();
            moments = carried.zip(intercepts(count, self.own, &chances)).map(|(a, b)| a + b).collect();
            variance
        };
        (0..horizon).map(step).collect()
    }

    fn regimes(&self) -> &[f64] {
        &self.filtered[..self.count]
    }
}
