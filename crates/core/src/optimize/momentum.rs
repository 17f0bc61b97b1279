//! Gradient descent with momentum: the back-propagation of the papers, over the whole sample at once.

use super::{Callback, Minimum, Objective};
use serde::Deserialize;

/// v ← momentum·v − rate·gradient, then x ← x + v. The best epoch is kept, not the last.
#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
pub struct Momentum {
    pub iterations: usize,
    pub rate: f64,
    pub momentum: f64,
}

impl Momentum {
    pub fn minimize(&self, objective: &dyn Objective, start: Vec<f64>, callback: Callback) -> Minimum {
        let (mut gradient, mut velocity) = (vec![0.0; start.len()], vec![0.0; start.len()]);
        let mut point = start.clone();
        let value = objective.gradient(&point, &mut gradient);

        Minimum::at(start, value).iterate(self.iterations, callback, &mut |best| {
            for ((x, v), slope) in point.iter_mut().zip(&mut velocity).zip(&gradient) {
                *v = self.momentum * *v - self.rate * slope;
                *x += *v;
            }
            let value = objective.gradient(&point, &mut gradient);
            best.offer(&point, value);
            value.is_finite()
        })
    }
}
