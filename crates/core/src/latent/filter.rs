//! Running a fitted model over rows.

use super::model::{Model, State};
use super::process::{Data, Filter};
use crate::error::Result;
use serde::Serialize;

/// For each row, what was known before it; only `filtered` has seen the row.
#[derive(Default, Serialize, ts_rs::TS)]
#[ts(rename = "LatentPath")]
pub struct Path {
    pub variance: Vec<f64>,
    pub residuals: Vec<f64>,
    /// Empty for a model with no slow component.
    pub slow: Vec<f64>,
    /// The probability of each regime, row after row.
    pub filtered: Vec<f64>,
}

impl Path {
    pub fn shocks(&self, most: usize) -> Vec<f64> {
        let rows = self.residuals.iter().zip(&self.variance).skip(self.variance.len().saturating_sub(most));
        rows.map(|(residual, variance)| residual / variance.sqrt()).collect()
    }
}

pub(super) fn run(model: &Model, filter: &mut dyn Filter, state: &State, data: &Data) -> Path {
    let (mut path, square) = (Path::default(), state.scale * state.scale);
    let mut periods = data.starts.iter().zip(data.drivers.windows(model.process.lags().max(1))).peekable();
    for row in 0..=data.returns.len() {
        while let Some((_, drivers)) = periods.next_if(|(start, _)| **start == row) {
            filter.enter(drivers);
        }
        let Some(value) = data.returns.get(row) else { break };
        path.variance.push(square * filter.mixture().variance());
        path.slow.extend(filter.slow().map(|slow| square * slow));
        path.residuals.push(state.scale * (value - state.theta[0]));
        filter.observe(value - state.theta[0]);
        path.filtered.extend(filter.regimes());
    }
    path
}

/// The state after the rows, and their standardised residuals.
pub fn update(model: &Model, state: State, data: Data) -> Result<(State, Vec<f64>)> {
    let law = model.law(&state)?;
    let mut filter = model.resume(&state, &*law)?;
    let path = run(model, &mut *filter, &state, &model.scaled(data, state.scale)?);
    let memory = filter.memory();
    drop(filter);
    Ok((State { memory, ..state }, path.shocks(usize::MAX)))
}

pub fn in_sample(model: &Model, state: &State, data: Data) -> Result<Path> {
    let law = model.law(state)?;
    let mut filter = model.process.filter(model.split(&state.theta, &*law));
    Ok(run(model, &mut *filter, state, &model.scaled(data, state.scale)?))
}
