//! Maximum likelihood, from a request to the figures that a user reads.

use super::filter::Moments;
use super::kernel::Kernel;
use super::likelihood::GarchLikelihood;
use super::model::{Data, Model, Spec, State};
use super::runaway::stabilize;
use crate::distribution::Shocks;
use crate::error::{Error, Result};
use crate::likelihood::{Search, StandardErrors, invert};
use crate::parameter::{locate, names};
use crate::progress::Progress;
use crate::real::mean_of;
use serde::{Deserialize, Serialize};

/// From here on, persistence is one for every purpose: there is no half-life and no long-run level.
const INTEGRATED: f64 = 1.0 - 1e-6;

#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "FitRequest")]
pub struct Request {
    pub spec: Spec,
    pub data: Data,
    pub fixed: Vec<(String, f64)>,
    /// A fit on a nearby window, to start from.
    pub previous: Option<State>,
    pub max_iterations: usize,
    /// Whether to work out standard errors and the long-run level.
    pub inference: bool,
    /// How many of the last standardised residuals to return.
    pub kept_shocks: usize,
}

#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "GarchFit")]
pub struct Fit {
    pub names: Vec<String>,
    pub estimates: Vec<f64>,
    /// How many parameters were free to be estimated.
    pub estimated: usize,
    pub log_likelihood: f64,
    /// The realized measure's share of the log-likelihood.
    pub measure_log_likelihood: f64,
    pub verified: bool,
    pub capped: bool,
    /// Whether the search was confined to parameters that do not run away.
    pub restricted: bool,
    /// Whether the last variance had run away.
    pub restarted: bool,
    /// For each constraint that binds, the parameters in it.
    pub binding: Vec<Vec<usize>>,
    pub standard_errors: Option<StandardErrors>,
    pub persistence: Option<f64>,
    pub half_life: Option<f64>,
    pub long_run: Option<f64>,
    pub state: State,
    pub shocks: Vec<f64>,
}

/// The standard deviation, unless a fixed parameter has the returns' units: that stays as it was given.
fn choose_scale(model: &Model, returns: &[f64], fixed: &[(usize, f64)]) -> Result<f64> {
    let deviation = Moments::of(returns).variance.sqrt();
    if !(deviation > 1e-100 && deviation < 1e100) {
        return Err(Error::Data(
            "The returns do not vary, or vary beyond what can be computed. Check the column.".into(),
        ));
    }
    let doubled = model.rescale(vec![0.3; model.parameters.len()], 2.0);
    Ok(if fixed.iter().all(|&(index, _)| doubled[index] == 0.3) { deviation } else { 1.0 })
}

/// Persistence, half-life and long-run variance, with the variance regressors at their means.
fn dynamics(model: &Model, state: &State, data: &Data) -> (Option<f64>, Option<f64>, Option<f64>) {
    let shocks = Shocks::new(model.law(&state.theta));
    let mut own = state.theta[model.own.clone()].to_vec();
    let slopes = state.theta[model.exogenous.clone()].iter().zip(&data.regressors);
    own[0] += slopes.map(|(slope, column)| slope * mean_of(column, |value| value)).sum::<f64>();
    let c = model.recursion.coefficients(&own);
    let persistence = model.recursion.persistence(&c, &shocks);
    let decay = persistence.filter(|&persistence| persistence < INTEGRATED);
    // ARMA terms pass each residual on to later returns.
    let impulses = model.mean.impulse_response(&state.theta, 10_000);
    let factor = crate::linear::dot(&impulses, &impulses) * state.scale * state.scale;
    let long_run =
        decay.and_then(|_| model.recursion.long_run(&c, &shocks)).map(|variance| variance * factor);
    (persistence, decay.map(|decay| libm::log(0.5) / libm::log(decay)), long_run)
}

pub fn fit(mut request: Request, progress: Progress) -> Result<Fit> {
    let data = std::mem::take(&mut request.data);
    fit_on(&Model::new(&request.spec)?, &request, data, progress)
}

/// With `data` in place of the request's own.
pub(super) fn fit_on(model: &Model, request: &Request, data: Data, progress: Progress) -> Result<Fit> {
    model.check_data(&data)?;
    let fixed = locate(&model.parameters, &request.fixed)?;
    let scale = choose_scale(model, &data.returns, &fixed)?;
    let data = &data.divided_by(scale);

    let likelihood = GarchLikelihood::new(model, data, Kernel::fastest(model));
    let mut search = Search::new(likelihood, request.max_iterations, progress);
    search.likelihood.constrain(&mut search.region);
    fixed.iter().for_each(|&(index, value)| search.fix(index, value));
    let previous = request.previous.clone().filter(|previous| model.check_state(previous).is_ok());
    let previous = previous.map(|old| model.rescale(old.theta, old.scale / scale));
    let warm = previous.and_then(|theta| search.region.enter(invert(&model.parameters, &theta)));
    let starts = search.likelihood.starts(&search.region);
    if starts.is_empty() {
        return Err(Error::Option(
            "The fixed values break the model's constraints, such as persistence below one. Choose others."
                .into(),
        ));
    }
    let mut peak = search.run(starts, warm);
    let (restricted, restarted) = stabilize(&mut search, &mut peak);
    progress.check()?;

    let (estimated, binding) = search.constraints_at(&peak.point);
    let report = |theta| model.rescale(theta, scale);
    let inference = request.inference && peak.verified;
    let errors = inference.then(|| search.standard_errors(&peak, &report));
    let state = State::new(scale, invert(&model.parameters, &peak.point), peak.at.filtered.memory);
    let mut estimates = report(state.theta.clone());
    fixed.iter().for_each(|&(index, value)| estimates[index] = value);
    let (persistence, half_life, long_run) =
        if inference { dynamics(model, &state, data) } else { (None, None, None) };
    Ok(Fit {
        names: names(&model.parameters),
        estimates,
        estimated,
        log_likelihood: peak.at.value - data.returns.len() as f64 * libm::log(scale),
        measure_log_likelihood: peak.at.filtered.measure_value,
        verified: peak.verified,
        capped: peak.capped,
        restricted,
        restarted,
        binding,
        standard_errors: errors,
        persistence,
        half_life,
        long_run,
        state,
        shocks: peak.at.filtered.path.shocks(request.kept_shocks),
    })
}
