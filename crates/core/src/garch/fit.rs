//! Maximum likelihood, from a request to the figures that a user reads.

use super::filter::Moments;
use super::inference::{StandardErrors, standard_errors};
use super::likelihood::Likelihood;
use super::model::{Data, Model, Spec, State};
use super::real::mean_of;
use super::runaway::stabilize;
use super::search::{Search, invert_nu, region};
use super::shocks::Shocks;
use crate::error::{Error, Result};
use crate::optimize::region::null_space;
use crate::progress::Progress;
use serde::{Deserialize, Serialize};

/// From here on, persistence is one for every purpose: there is no half-life and no long-run level.
const INTEGRATED: f64 = 1.0 - 1e-6;
/// A value may be fixed this far outside its bounds, so that omega can be exactly zero.
const BOUND_TOLERANCE: f64 = 1e-6;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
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

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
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
    /// Whether the search was confined to parameters that do not run away, and whether the last variance had.
    pub restricted: bool,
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

/// Finds named values in θ, and checks them against their bounds.
pub(super) fn locate(model: &Model, values: &[(String, f64)]) -> Result<Vec<(usize, f64)>> {
    let find = |(name, value): &(String, f64)| {
        let Some(index) = model.parameters.iter().position(|parameter| parameter.name == *name) else {
            let names: Vec<&str> = model.parameters.iter().map(|parameter| parameter.name.as_str()).collect();
            return Err(Error::Option(format!(
                "This model has no parameter {name}. It has {}.",
                names.join(", ")
            )));
        };
        let bounds = &model.parameters[index];
        let tolerated = (bounds.lower - BOUND_TOLERANCE..bounds.upper + BOUND_TOLERANCE).contains(value);
        if tolerated && (*value >= 0.0 || bounds.lower < 0.0) {
            return Ok((index, *value));
        }
        let side = if *value < bounds.lower { "small" } else { "large" };
        Err(Error::Option(format!(
            "The value given for {name} is too {side} for this model. Choose another."
        )))
    };
    values.iter().map(find).collect()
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
    let impulses =
        model.mean.impulse_response(&state.theta, if model.mean.memory_size() > 0 { 10_000 } else { 1 });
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
    let fixed = locate(model, &request.fixed)?;
    let scale = choose_scale(model, &data.returns, &fixed)?;
    let data = &data.divided_by(scale);

    let likelihood = Likelihood::new(model, data);
    let mut region = region(model, data, likelihood.moments.variance);
    for &(index, value) in &fixed {
        region.hold(index, if index == model.exogenous.end { 1.0 / value } else { value });
    }
    let previous = request.previous.clone().filter(|previous| model.check_state(previous).is_ok());
    let warm =
        previous.and_then(|old| region.enter(invert_nu(model, &model.rescale(old.theta, old.scale / scale))));
    let mut search = Search { likelihood, region, cap: request.max_iterations, progress };
    let starts = search.starts();
    if starts.is_empty() {
        return Err(Error::Option(
            "The fixed values break the model's constraints, such as persistence below one. Choose others."
                .into(),
        ));
    }
    let mut peak = search.run(starts, warm);
    let (restricted, restarted) = stabilize(&mut search, &mut peak);
    progress.check()?;

    // A constraint that has its opposite among the active ones is an equality, not a boundary.
    let size = peak.point.len();
    let active = search.region.active(&peak.point);
    let (equalities, binding): (Vec<_>, Vec<_>) = active
        .iter()
        .partition(|a| active.iter().any(|b| a.weights.iter().zip(&b.weights).all(|(a, b)| *a == -b)));
    let involved = |weights: &[f64]| {
        (0..size).filter(|&j| weights[j] != 0.0 && search.region.is_free(j)).collect::<Vec<_>>()
    };
    let binding = binding
        .iter()
        .map(|constraint| involved(&constraint.weights))
        .filter(|free| !free.is_empty())
        .collect();

    let report = |point: &[f64]| model.rescale(invert_nu(model, point), scale);
    let inference = request.inference && peak.verified;
    let errors =
        inference.then(|| standard_errors(&mut search, &peak, &null_space(size, active.iter()), &report));
    let mut estimates = report(&peak.point);
    fixed.iter().for_each(|&(index, value)| estimates[index] = value);
    let state = State::new(scale, invert_nu(model, &peak.point), peak.at.memory);
    let (persistence, half_life, long_run) =
        if inference { dynamics(model, &state, data) } else { (None, None, None) };
    Ok(Fit {
        names: model.parameters.iter().map(|parameter| parameter.name.clone()).collect(),
        estimates,
        estimated: null_space(size, equalities.into_iter()).ncols(),
        log_likelihood: peak.at.value - data.returns.len() as f64 * libm::log(scale),
        measure_log_likelihood: peak.at.measure_value,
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
        shocks: peak.at.path.shocks(request.kept_shocks),
    })
}
