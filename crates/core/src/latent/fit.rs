//! Maximum likelihood, from a request to the figures that a user reads.

use super::filter::run;
use super::model::{Model, Spec, State};
use super::process::Data;
use crate::distribution::Shocks;
use crate::error::{Error, Result};
use crate::likelihood::{Evaluation, Likelihood, Peak, Search, StandardErrors, Want, constraint, invert};
use crate::parameter::{Parameter, locate};
use crate::progress::Progress;
use crate::real::mean_of;
use crate::vector::sum;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatentRequest")]
pub struct Request {
    pub spec: Spec,
    pub data: Data,
    pub fixed: Vec<(String, f64)>,
    pub max_iterations: usize,
    /// Whether to work out standard errors.
    pub inference: bool,
    /// How many of the last standardised residuals to return.
    pub kept_shocks: usize,
}

/// Its fields are those of a GARCH fit.
#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "LatentFit")]
pub struct Fit {
    /// Empty for a parameter that the specification leaves out.
    pub names: Vec<String>,
    pub estimates: Vec<f64>,
    pub estimated: usize,
    pub log_likelihood: f64,
    /// How many returns are in it.
    pub observations: usize,
    pub verified: bool,
    pub capped: bool,
    /// Whether part of the model fits only unchanged prices.
    pub collapsed: bool,
    pub binding: Vec<Vec<usize>>,
    pub standard_errors: Option<StandardErrors>,
    pub persistence: Option<f64>,
    pub half_life: Option<f64>,
    pub long_run: Option<f64>,
    pub state: State,
    pub shocks: Vec<f64>,
}

pub(super) struct Sample<'a> {
    pub model: &'a Model,
    pub data: &'a Data,
}

impl Likelihood for Sample<'_> {
    type Filtered = ();

    fn parameters(&self) -> &[Parameter] {
        &self.model.parameters
    }

    fn evaluate(&mut self, theta: &[f64], want: Want) -> Evaluation<()> {
        let mut at = self.model.process.evaluate(theta, self.model.distribution.law, self.data, want);
        at.matrix.fill_upper_triangle_with_lower_triangle();
        if !(at.value + sum(&at.gradient) + sum(at.matrix.as_slice())).is_finite() {
            at.value = f64::NEG_INFINITY;
        }
        at
    }

    fn mean_parameters(&self) -> usize {
        1
    }

    fn has_kinks(&self) -> bool {
        self.model.distribution.has_kinks
    }

    fn is_degenerate(&self, peak: &Peak<()>) -> bool {
        let theta = invert(self.parameters(), &peak.point);
        self.model.process.has_collapsed(&theta[self.model.own.clone()], self.data)
    }
}

fn names_of(model: &Model) -> Vec<String> {
    let mut names = crate::parameter::names(&model.parameters);
    model.absent.iter().for_each(|&(index, _)| names[index].clear());
    names
}

/// The `given` values by their index, in the units of θ.
fn locate_fixed(model: &Model, given: &[(String, f64)], scale: f64) -> Result<Vec<(usize, f64)>> {
    let names = names_of(model);
    let convert = |(name, value): &(String, f64)| match names.iter().position(|own| own == name) {
        Some(index) => Ok((name.clone(), model.rescale(vec![*value; names.len()], 1.0 / scale)[index])),
        None => {
            let own: Vec<&str> = names.iter().map(String::as_str).filter(|own| !own.is_empty()).collect();
            Err(Error::Option(format!("This model has no parameter {name}. It has {}.", own.join(", "))))
        }
    };
    locate(&model.parameters, &given.iter().map(convert).collect::<Result<Vec<_>>>()?)
}

fn highest_peak(search: &mut Search<Sample>, average: f64, may_relabel: bool) -> Result<Peak<()>> {
    let Sample { model, data } = search.likelihood;
    let start = |own: Vec<f64>| {
        let theta = [&[average], &own[..], model.distribution.starting_values].concat();
        search.region.enter(invert(&model.parameters, &theta))
    };
    let starts: Vec<Vec<f64>> = model.process.starts(data).into_iter().filter_map(start).collect();
    if starts.is_empty() {
        return Err(Error::Option(
            "The fixed values break the model's constraints, such as persistence below one. Choose others."
                .into(),
        ));
    }
    let mut peak = search.run(starts, None);
    let mut theta = invert(&model.parameters, &peak.point);
    let law = (model.distribution.law)(&theta[model.own.end..]);
    if may_relabel && let Some(own) = model.process.relabel(model.split(&theta, &*law), data) {
        theta[model.own.clone()].copy_from_slice(&own);
        if let Some(start) = search.region.enter(invert(&model.parameters, &theta)) {
            peak = search.run(vec![start], None);
        }
    }
    Ok(peak)
}

pub fn fit(request: Request, progress: Progress) -> Result<Fit> {
    let model = &Model::new(&request.spec)?;
    let average = mean_of(&request.data.returns, |value| value);
    let scale = mean_of(&request.data.returns, |value| (value - average) * (value - average)).sqrt();
    if !(scale > 1e-100 && scale < 1e100) {
        return Err(Error::Data(
            "The returns do not vary, or vary beyond what can be computed. Check the column.".into(),
        ));
    }
    let data = &model.scaled(request.data, scale)?;
    let fixed = locate_fixed(model, &request.fixed, scale)?;

    let mut search = Search::new(Sample { model, data }, request.max_iterations, progress);
    let constraints = model.process.constraints(data).into_iter();
    search.region.general.extend(constraints.map(|each| constraint(model.parameters.len(), 1, each)));
    model.absent.iter().chain(&fixed).for_each(|&(index, value)| search.fix(index, value));
    let may_relabel = fixed.iter().all(|(index, _)| !model.own.contains(index));
    let peak = highest_peak(&mut search, average / scale, may_relabel)?;
    progress.check()?;

    let (estimated, binding) = search.constraints_at(&peak.point);
    let report = |theta| model.rescale(theta, scale);
    let errors = (request.inference && peak.verified).then(|| search.standard_errors(&peak, &report));
    let mut state = State { scale, theta: invert(&model.parameters, &peak.point), memory: Vec::new() };
    let shocks = Shocks::new(model.law(&state)?);
    let theta = model.split(&state.theta, &*shocks.law);
    let (persistence, long_run) = model.process.dynamics(theta.own, &shocks);
    let mut filter = model.process.filter(theta);
    let path = run(model, &mut *filter, &state, data);
    let memory = filter.memory();
    drop(filter);
    state.memory = memory;

    let mut estimates = report(state.theta.clone());
    fixed.iter().zip(&request.fixed).for_each(|(&(index, _), &(_, value))| estimates[index] = value);
    let observations = data.returns.len() - model.process.skipped();
    Ok(Fit {
        names: names_of(model),
        estimates,
        estimated,
        log_likelihood: peak.at.value - observations as f64 * libm::log(scale),
        observations,
        verified: peak.verified,
        capped: peak.capped,
        collapsed: search.likelihood.is_degenerate(&peak),
        binding,
        standard_errors: errors,
        persistence: Some(persistence),
        half_life: (persistence < 1.0).then(|| libm::log(0.5) / libm::log(persistence.abs())),
        long_run: long_run.map(|variance| variance * scale * scale),
        state,
        shocks: path.shocks(request.kept_shocks),
    })
}
