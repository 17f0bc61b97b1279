//! Hung's (2016) fuzzy support vector regression: Gaussian rules, each with an SVR as its conclusion.

mod rls;
mod search;
#[cfg(test)]
mod tests;

pub use rls::{Forgetting, Rls};
pub use search::{Search, search};

use super::Matrix;
use super::svr::Svr;
use crate::error::{Error, Result};
use crate::linear::dot;
use serde::{Deserialize, Serialize};

/// A rule's premise on the leading inputs, and the settings of its SVR.
#[derive(Clone, Serialize, Deserialize, ts_rs::TS)]
pub struct Rule {
    pub centres: Vec<f64>,
    pub spreads: Vec<f64>,
    pub cost: f64,
    pub epsilon: f64,
    /// The kernel is exp(−‖a − b‖² / σ²).
    pub sigma: f64,
}

/// Writes each rule's share of the membership of `point`. Logs keep a point far from every rule from 0 / 0.
fn shares(rules: &[Rule], point: &[f64], shares: &mut [f64]) {
    for (share, rule) in shares.iter_mut().zip(rules) {
        let scores = rule.centres.iter().zip(&rule.spreads).zip(point).map(|((m, d), z)| (z - m) / d);
        *share = scores.map(|score| 0.5 * score * score).sum::<f64>().min(f64::MAX);
    }
    let nearest = shares.iter().copied().fold(f64::MAX, f64::min);
    shares
        .iter_mut()
        .for_each(|share| *share = if *share == nearest { 1.0 } else { libm::exp(nearest - *share) });
    let total: f64 = shares.iter().sum();
    shares.iter_mut().for_each(|share| *share /= total);
}

/// f(x) = Σ weight · share of membership · SVR(x), over the rules.
#[derive(Deserialize, ts_rs::TS)]
pub struct Fuzzy {
    pub rules: Vec<Rule>,
    pub machines: Vec<Svr>,
    pub rls: Rls,
}

impl Fuzzy {
    fn check(&self, columns: usize) -> Result<()> {
        let count = self.rules.len();
        let sizes = [self.machines.len(), self.rls.weights.len(), self.rls.covariance.len()];
        if count == 0 || sizes != [count, count, count * count] {
            return Err(Error::State(
                "The model is damaged: its rules and weights differ. Train it again.".into(),
            ));
        }
        self.machines.iter().try_for_each(|machine| machine.check(columns))
    }

    /// Each rule's output at `point`, times its share of membership unless `raw`.
    fn regressors(&self, point: &[f64], raw: bool) -> Vec<f64> {
        let mut values = vec![1.0; self.rules.len()];
        if !raw {
            shares(&self.rules, point, &mut values);
        }
        values.iter_mut().zip(&self.machines).for_each(|(value, machine)| *value *= machine.value(point));
        values
    }

    pub fn predict(&self, x: &Matrix) -> Result<Vec<f64>> {
        self.check(x.columns())?;
        Ok(x.map_rows(&|point| dot(&self.rls.weights, &self.regressors(point, false))))
    }

    /// Predicts each row, and then moves the weights towards its target. With `raw`, as in the paper's
    /// equations 20 to 22, the weights start at the first row's memberships and replace them from then on.
    pub fn follow(
        mut self,
        x: &Matrix,
        y: &[f64],
        forgetting: Forgetting,
        raw: bool,
    ) -> Result<(Vec<f64>, Rls)> {
        self.check(x.columns())?;
        x.check_target(y)?;
        if raw {
            shares(&self.rules, x.row(0), &mut self.rls.weights);
        }
        let mut predictions = Vec::new();
        for (point, target) in x.iter_rows().zip(y) {
            let regressors = self.regressors(point, raw);
            predictions.push(dot(&self.rls.weights, &regressors));
            self.rls.step(&regressors, *target, forgetting);
        }
        Ok((predictions, self.rls))
    }
}
