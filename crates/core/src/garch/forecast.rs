//! The expected variance and return of each step ahead, and a band for the variance.

use super::filter::Filter;
use super::model::{Data, Model, State};
use super::simulate::Simulation;
use crate::distribution::Shocks;
use crate::error::{Error, Result};
use crate::outcomes::Outcomes;
use crate::progress::Progress;
use crate::real::{Real, mean_of};
use crate::risk::sample_tail;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "ForecastRequest")]
pub struct Request {
    pub horizon: usize,
    /// Whether to simulate even where there is a closed form.
    pub simulate: bool,
    /// Standardised residuals to resample, for a bootstrap.
    pub shocks: Option<Vec<f64>>,
    /// The coverage of the band, if one is wanted.
    pub bands: Option<f64>,
    pub paths: usize,
    pub seed: u64,
}

impl Request {
    pub fn check(&self) -> Result<()> {
        if self.shocks.as_ref().is_some_and(Vec::is_empty) {
            return Err(Error::State(
                "The model holds no past shocks to resample. Use another method.".into(),
            ));
        }
        Ok(())
    }
}

#[derive(Serialize, ts_rs::TS)]
pub struct Forecast {
    /// Of the return, so with what ARMA terms carry over from earlier steps.
    pub variance: Vec<f64>,
    pub mean: Vec<f64>,
    /// Empty unless a band was asked for.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

/// Expected returns, with any in-mean term taken at the expected variance.
fn expected_returns(model: &Model, mut filter: Filter<f64>, data: &Data, variance: &[f64]) -> Vec<f64> {
    let expect = |(step, &variance): (usize, &f64)| {
        let mean = filter.mean(variance, data, step);
        model.mean.observe(&mut filter.memory[..model.mean.memory_size()], mean, 0.0);
        mean
    };
    variance.iter().enumerate().map(expect).collect()
}

/// `data` holds the regressors of each step.
pub fn forecast(
    model: &Model,
    state: &State,
    data: &Data,
    request: &Request,
    progress: Progress,
) -> Result<Forecast> {
    model.check_state(state)?;
    forecast_under(&Shocks::new(model.law(&state.theta)), model, state, data, request, progress)
}

/// With the state's own `shocks`, which remember what was worked out of them.
pub(super) fn forecast_under(
    shocks: &Shocks,
    model: &Model,
    state: &State,
    data: &Data,
    request: &Request,
    progress: Progress,
) -> Result<Forecast> {
    let horizon = request.horizon;
    model.check_regressors(data, horizon)?;
    request.check()?;
    let filter = Filter::resume(model, state)?;
    let next = filter.next(data, 0).variance;

    let exogenous: Vec<f64> = (0..horizon).map(|step| filter.exogenous(data, step)).collect();
    let origin = filter.origin(&exogenous, shocks);
    let exact = if horizon == 1 {
        Some(vec![next])
    } else {
        (!request.simulate).then(|| model.recursion.forecast(origin)).flatten()
    };

    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    let mut residual = exact.unwrap_or_default();
    if residual.is_empty() || request.bands.is_some() {
        let simulation =
            Simulation { model, state, data, law: &*shocks.law, pool: request.shocks.as_deref() };
        let sampler = || simulation.sampler(horizon, |values, step, variance, _| values[step] = variance);
        let outcomes = Outcomes::simulate(request.paths, horizon, request.seed, progress, &sampler)?;
        for step in 0..horizon {
            let mut variances = outcomes.column(step);
            if residual.len() == step {
                residual.push(mean_of(&variances, |variance| variance));
            }
            if let Some(coverage) = request.bands {
                lower.push(sample_tail(&mut variances, 0.5 - 0.5 * coverage).0);
                upper.push(sample_tail(&mut variances, 0.5 + 0.5 * coverage).0);
            }
        }
    }
    residual[0] = next;

    let impulses = model.mean.impulse_response(&state.theta, horizon);
    let carried = |step: usize| {
        impulses[1..].iter().zip(residual[..step].iter().rev()).map(|(psi, h)| psi.square() * h).sum::<f64>()
    };
    let carried: Vec<f64> = (0..horizon).map(carried).collect();
    let total = |path: &[f64]| {
        path.iter().zip(&carried).map(|(own, carried)| (own + carried) * state.scale.square()).collect()
    };
    let mean =
        expected_returns(model, filter, data, &residual).iter().map(|mean| mean * state.scale).collect();
    Ok(Forecast { mean, variance: total(&residual), lower: total(&lower), upper: total(&upper) })
}
