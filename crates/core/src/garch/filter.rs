//! Running a model's equations row by row, at given parameters.

use super::model::{Data, Model, State};
use super::recursion::{Dynamics, Origin, Presample, Recursion, Row};
use crate::distribution::Shocks;
use crate::error::{Error, Result};
use crate::real::{Real, mean_of};
use crate::vector::sum;
use serde::Serialize;

/// The weight of the newest row in the recent mean square, as in RiskMetrics.
const WEIGHT: f64 = 0.06;
/// A variance has run away when it is this many times above or below the recent mean square. The second,
/// narrower limit is for a filter that amplifies its own errors, and so would never recover.
pub(super) const WIDEST_GAP: (f64, f64) = (25.0, 3.0);

#[derive(Clone, Copy)]
pub struct Moments {
    pub average: f64,
    pub variance: f64,
}

impl Moments {
    pub fn of(values: &[f64]) -> Self {
        let average = sum(values) / values.len() as f64;
        Moments { average, variance: mean_of(values, |value| (value - average).square()) }
    }
}

/// Each row's residual, and the variance that was forecast for it.
#[derive(Serialize, ts_rs::TS)]
pub struct Path {
    pub residuals: Vec<f64>,
    pub variance: Vec<f64>,
}

impl Path {
    pub(super) fn with_capacity(rows: usize) -> Self {
        Path { residuals: Vec::with_capacity(rows), variance: Vec::with_capacity(rows) }
    }

    /// The standardised residuals of the last `count` rows.
    pub fn shocks(&self, count: usize) -> Vec<f64> {
        let first = self.residuals.len().saturating_sub(count);
        self.residuals[first..]
            .iter()
            .zip(&self.variance[first..])
            .map(|(residual, h)| residual / h.sqrt())
            .collect()
    }
}

pub(super) struct Filter<'a, R: Real> {
    model: &'a Model,
    theta: Vec<R>,
    pub coefficients: Vec<R>,
    pub memory: Vec<R>,
}

impl<'a, R: Real> Filter<'a, R>
where
    dyn Recursion: Dynamics<R>,
{
    fn new(model: &'a Model, theta: &[R], memory: Vec<R>) -> Self {
        let coefficients = model.recursion.coefficients(&theta[model.own.clone()]);
        Filter { model, theta: theta.to_vec(), coefficients, memory }
    }

    /// Before the first row of `data`. The recursion starts from the mean squared residual, with any
    /// in-mean term taken at the sample variance.
    pub fn start(model: &'a Model, theta: &[R], data: &Data, moments: Moments) -> Self {
        let mut filter = Self::new(model, theta, model.mean.initial_memory(moments.average));
        let mut lags = filter.memory.clone();
        let residual = |(row, &value): (usize, &f64)| {
            let variance = R::from(moments.variance);
            let residual = R::from(value)
                - model.mean.predict(&theta[..model.own.start], &lags, variance, &data.mean_regressors, row);
            model.mean.observe(&mut lags, R::from(value), residual);
            residual
        };
        let residuals: Vec<R> = data.returns.iter().enumerate().map(residual).collect();
        let presample = Presample {
            residuals: &residuals,
            mean_square: mean_of(&residuals, R::square),
            measure: &data.measure,
        };
        filter.memory.extend(model.recursion.backcast(&filter.coefficients, &presample));
        filter
    }

    /// What regressors add to the level. A value outside the training range may not take `omega` below zero.
    pub fn exogenous(&self, data: &Data, row: usize) -> R {
        let slopes = self.theta[self.model.exogenous.clone()].iter().zip(&data.regressors);
        let term = slopes.fold(R::from(0.0), |sum, (&slope, column)| sum + slope * column[row]);
        let omega = self.theta[self.model.own.start];
        if (omega + term).value() < 0.0 && !self.model.definition.logarithmic { omega * -1.0 } else { term }
    }

    /// The next row's level and variance, in a row that is still to be completed.
    #[inline]
    pub fn next(&self, data: &Data, row: usize) -> Row<R> {
        let mut level =
            self.model.recursion.level(&self.coefficients, &self.memory[self.model.mean.memory_size()..]);
        if !data.regressors.is_empty() {
            level = level + self.exogenous(data, row);
        }
        let variance = self.model.recursion.variance(&self.coefficients, level);
        Row { residual: R::from(0.0), level, variance, measure: f64::NAN }
    }

    #[inline]
    pub fn mean(&self, variance: R, data: &Data, row: usize) -> R {
        let theta = &self.theta[..self.model.own.start];
        self.model.mean.predict(theta, &self.memory, variance, &data.mean_regressors, row)
    }

    /// Records a return and its residual in the mean, and `row` in the recursion.
    #[inline]
    pub fn observe(&mut self, value: R, residual: R, row: &Row<R>) {
        let (mean, variance) = self.memory.split_at_mut(self.model.mean.memory_size());
        self.model.mean.observe(mean, value, residual);
        self.model.recursion.observe(&self.coefficients, variance, row);
    }

    #[inline]
    pub fn step(&mut self, data: &Data, index: usize) -> Row<R> {
        let (value, mut row) = (R::from(data.returns[index]), self.next(data, index));
        row.residual = value - self.mean(row.variance, data, index);
        row.measure = data.measure.get(index).copied().unwrap_or(f64::NAN);
        self.observe(value, row.residual, &row);
        row
    }
}

impl<'a> Filter<'a, f64> {
    pub fn resume(model: &'a Model, state: &State) -> Result<Self> {
        model.check_state(state)?;
        Ok(Self::new(model, &state.theta, state.memory.clone()))
    }

    pub fn origin<'b>(&'b self, exogenous: &'b [f64], shocks: &'b Shocks) -> Origin<'b> {
        let memory = self.memory[self.model.mean.memory_size()..].to_vec();
        Origin { c: &self.coefficients, memory, exogenous, shocks }
    }

    /// Starts the recursion afresh, as before a sample with this mean square.
    pub fn restart(&mut self, mean_square: f64) {
        let presample = Presample { residuals: &[], mean_square, measure: &[] };
        self.memory.truncate(self.model.mean.memory_size());
        self.memory.extend(self.model.recursion.backcast(&self.coefficients, &presample));
    }

    /// Runs over scaled `data`, and gives the path in the units of the returns.
    fn run(&mut self, data: &Data, scale: f64, mut anchor: Option<&mut Anchor>) -> Result<Path> {
        let mut path = Path::with_capacity(data.returns.len());
        for index in 0..data.returns.len() {
            let row = self.step(data, index);
            path.residuals.push(row.residual * scale);
            path.variance.push(row.variance * scale * scale);
            if let Some(anchor) = &mut anchor {
                anchor.observe(row.residual);
                anchor.restart_if_lost(self, data, index);
            }
        }
        let valid = path.variance.iter().all(|&variance| variance > 0.0 && variance.is_finite());
        if valid && self.memory.iter().all(|lagged| lagged.is_finite()) {
            return Ok(path);
        }
        Err(Error::Data(
            "The model's variance runs away on these rows. Check their units, or fit it again.".into(),
        ))
    }
}

/// The recent mean of squared residuals, which a filter's variance may not stray far from.
pub(super) struct Anchor {
    pub mean_square: f64,
    gap: f64,
}

impl Anchor {
    /// `None` for a recursion that cannot run away.
    pub fn new(model: &Model, filter: &Filter<f64>, mean_square: f64) -> Option<Self> {
        let amplifies = (model.definition.stability?.amplifies_errors)(model.lags, &filter.coefficients);
        let gap = if amplifies { WIDEST_GAP.1 } else { WIDEST_GAP.0 };
        Some(Anchor { mean_square, gap })
    }

    pub fn observe(&mut self, residual: f64) {
        self.mean_square += WEIGHT * (residual * residual - self.mean_square);
    }

    /// Starts the recursion afresh if its next variance has run away. The regressors are taken to stay as on `row`.
    pub fn restart_if_lost(&self, filter: &mut Filter<f64>, data: &Data, row: usize) -> bool {
        let ratio = filter.next(data, row).variance / self.mean_square;
        let lost = !(1.0 / self.gap..=self.gap).contains(&ratio) && self.mean_square > 0.0;
        if lost {
            filter.restart(self.mean_square);
        }
        lost
    }
}

/// Moves a state over the rows that follow it.
pub fn update(model: &Model, state: State, data: Data) -> Result<(State, Path)> {
    model.check_data(&data)?;
    let mut filter = Filter::resume(model, &state)?;
    let data = data.divided_by(state.scale);
    let start = state.anchor.or_else(|| (!data.returns.is_empty()).then(|| filter.next(&data, 0).variance));
    let mut anchor = start.and_then(|mean_square| Anchor::new(model, &filter, mean_square));
    let path = filter.run(&data, state.scale, anchor.as_mut())?;
    Ok((State { memory: filter.memory, anchor: anchor.map(|anchor| anchor.mean_square), ..state }, path))
}

/// Runs a fitted model over a whole sample, from the same start as a fit.
pub fn in_sample(model: &Model, state: &State, data: Data) -> Result<Path> {
    model.check_data(&data)?;
    model.check_state(state)?;
    let data = data.divided_by(state.scale);
    let mut filter = Filter::start(model, &state.theta, &data, Moments::of(&data.returns));
    filter.run(&data, state.scale, None)
}
