//! Forecasts and risk from a state.

use super::model::{Model, State};
use super::process::Filter;
use crate::distribution::{Law, Shocks};
use crate::error::Result;
use crate::garch::forecast::{Forecast, Request};
use crate::outcomes::{Outcomes, Sampler};
use crate::progress::Progress;
use crate::random::Random;
use crate::real::mean_of;
use crate::risk::{Losses, Risk, sample_tail};

/// Paths from a state that was checked. `walk` gets a filter at that state each time.
fn sampler<'a>(
    model: &'a Model,
    state: &'a State,
    law: &'a dyn Law,
    walk: impl Fn(&mut dyn Filter, &mut Random, &mut [f64]) + 'a,
) -> Sampler<'a> {
    let mut filter = model.resume(state, law).expect("the state was checked");
    Box::new(move |random, values| {
        filter.restore(&state.memory);
        walk(&mut *filter, random, values);
    })
}

/// Draws a residual from the mixture, or as its deviation times one of a `pool` of shocks, and filters it.
fn filtered_draw(filter: &mut dyn Filter, law: &dyn Law, pool: Option<&[f64]>, random: &mut Random) -> f64 {
    let residual = match pool {
        Some(pool) => filter.mixture().variance().sqrt() * pool[random.below(pool.len())],
        None => filter.mixture().draw(law, random),
    };
    filter.observe(residual);
    residual
}

pub fn forecast(model: &Model, state: &State, request: &Request, progress: Progress) -> Result<Forecast> {
    request.check()?;
    let shocks = Shocks::new(model.law(state)?);
    let (law, horizon, square) = (&*shocks.law, request.horizon, state.scale * state.scale);
    let mut variance = model.resume(state, law)?.expected(horizon, &shocks);
    let (mut lower, mut upper) = (Vec::new(), Vec::new());
    if request.simulate || request.bands.is_some() {
        let walk = |filter: &mut dyn Filter, random: &mut Random, values: &mut [f64]| {
            for value in values {
                *value = filter.mixture().variance();
                filtered_draw(filter, law, request.shocks.as_deref(), random);
            }
        };
        let paths = || sampler(model, state, law, walk);
        let outcomes = Outcomes::simulate(request.paths, horizon, request.seed, progress, &paths)?;
        for (step, expected) in variance.iter_mut().enumerate() {
            let mut values = outcomes.column(step);
            if request.simulate && step > 0 {
                *expected = mean_of(&values, |value| value);
            }
            if let Some(coverage) = request.bands {
                lower.push(square * sample_tail(&mut values, 0.5 - 0.5 * coverage).0);
                upper.push(square * sample_tail(&mut values, 0.5 + 0.5 * coverage).0);
            }
        }
    }
    variance.iter_mut().for_each(|variance| *variance *= square);
    Ok(Forecast { variance, mean: vec![state.scale * state.theta[0]; horizon], lower, upper })
}

/// Value at risk and expected shortfall: those of the mixture one step ahead, and by simulation beyond.
pub fn risk(model: &Model, state: &State, risk: &Risk, progress: Progress) -> Result<Losses> {
    let shocks = Shocks::new(model.law(state)?);
    let (law, mean) = (&*shocks.law, state.theta[0]);
    let filter = model.resume(state, law)?;
    let walk = |filter: &mut dyn Filter, random: &mut Random, values: &mut [f64]| {
        let mut total = 0.0;
        for step in 1..=risk.longest() {
            total += mean
                + match risk.shocks.as_deref() {
                    None => filter.draw(law, random),
                    pool => filtered_draw(filter, law, pool, random),
                };
            risk.record(values, step, total);
        }
    };
    let next = filter.mixture();
    let tail = |level| next.tail(&shocks, level, risk.short);
    risk.losses((mean, next.variance().sqrt(), state.scale), &tail, progress, &|| {
        sampler(model, state, law, walk)
    })
}

/// The news impact curve: the variance of the second step, were the first to bring each of these shocks.
pub fn impact(model: &Model, state: &State, shocks: &[f64]) -> Result<Vec<f64>> {
    let law = model.law(state)?;
    let after = |z: &f64| {
        let mut filter = model.resume(state, &*law)?;
        filter.observe(z * filter.mixture().variance().sqrt());
        Ok(filter.mixture().variance() * state.scale * state.scale)
    };
    shocks.iter().map(after).collect()
}
