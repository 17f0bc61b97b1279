//! A backtest's fast path between two fits: an update, a forecast and the risk at each of many rows, in one request.

use super::model::{Data, Model, State};
use super::{filter, forecast, simulate};
use crate::distribution::Shocks;
use crate::error::Result;
use crate::progress::Progress;
use crate::risk::{Losses, Risk};
use serde::Serialize;

#[derive(Serialize, ts_rs::TS)]
pub struct Walk {
    pub state: State,
    /// After each row.
    pub steps: Vec<(Vec<f64>, Losses)>,
}

pub fn walk(
    model: &Model,
    mut state: State,
    returns: &[f64],
    wanted: &forecast::Request,
    risk: &Risk,
) -> Result<Walk> {
    model.check_state(&state)?;
    let (shocks, mut steps) = (Shocks::new(model.law(&state.theta)), Vec::new());
    for &value in returns {
        state = filter::update(model, state, Data { returns: vec![value], ..Data::default() })?.0;
        steps.push(outlook(model, &state, &shocks, wanted, risk)?);
    }
    Ok(Walk { state, steps })
}

/// The variance of each step and the risk, for a model of returns alone.
pub(super) fn outlook(
    model: &Model,
    state: &State,
    shocks: &Shocks,
    wanted: &forecast::Request,
    risk: &Risk,
) -> Result<(Vec<f64>, Losses)> {
    let ahead = &Data::default();
    let variance = forecast::forecast_under(shocks, model, state, ahead, wanted, Progress::SILENT)?.variance;
    let losses = match risk.levels[..] {
        [] => Vec::new(),
        _ => simulate::risk_under(shocks, model, state, ahead, risk, Progress::SILENT)?,
    };
    Ok((variance, losses))
}
