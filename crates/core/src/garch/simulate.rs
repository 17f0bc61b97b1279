//! Drawing paths from a model.

use super::filter::{Filter, Moments};
use super::model::{Data, Model, State};
use super::recursion::Row;
use crate::distribution::{LARGEST_SHOCK, Law, Shocks};
use crate::error::{Error, Result};
use crate::outcomes::Sampler;
use crate::parameter::{locate, names};
use crate::progress::Progress;
use crate::random::Random;
use crate::risk::{Losses, Risk};
use serde::Serialize;

/// Rows drawn and dropped before a simulated series, so that it forgets its start.
const BURN_IN: usize = 2000;
/// The volatility per period around which the default parameters move.
const DEFAULT_VOLATILITY: f64 = 0.01;

/// Everything that paths from one state share.
pub(super) struct Simulation<'a> {
    pub model: &'a Model,
    pub state: &'a State,
    /// The regressors of each step.
    pub data: &'a Data,
    pub law: &'a dyn Law,
    /// Shocks to resample in place of draws from the law.
    pub pool: Option<&'a [f64]>,
}

impl<'a> Simulation<'a> {
    /// Draws one row. Returns the return and the row, in scaled units.
    #[inline]
    fn draw(&self, filter: &mut Filter<f64>, step: usize, cap: f64, random: &mut Random) -> (f64, Row<f64>) {
        let z = match self.pool {
            Some(pool) => pool[random.below(pool.len())],
            None => self.law.draw(random),
        };
        self.take(filter, step, z, cap, || random.normal())
    }

    /// The same with a given shock `z`, and the `noise` of the realized measure.
    #[inline]
    fn take(
        &self,
        filter: &mut Filter<f64>,
        step: usize,
        z: f64,
        cap: f64,
        noise: impl FnOnce() -> f64,
    ) -> (f64, Row<f64>) {
        let mut row = filter.next(self.data, step);
        let deviation = row.variance.sqrt();
        let value = filter.mean(row.variance, self.data, step) + deviation * z;
        row.residual = deviation * z.clamp(-cap, cap);
        if let Some(measurement) = self.model.definition.measurement {
            row.measure = (measurement.draw)(&filter.coefficients, &row, noise());
        }
        filter.observe(value, deviation * z, &row);
        (value, row)
    }

    /// Draws `steps` steps from the state. `note` gets a path's values, and each step's number, variance
    /// and return so far. The state must have been checked.
    pub fn sampler(&'a self, steps: usize, note: impl Fn(&mut [f64], usize, f64, f64) + 'a) -> Sampler<'a> {
        let mut filter = Filter::resume(self.model, self.state).expect("the state was checked");
        let cap = if self.model.definition.logarithmic { LARGEST_SHOCK } else { f64::INFINITY };
        Box::new(move |random, values| {
            filter.memory.copy_from_slice(&self.state.memory);
            let mut total = 0.0;
            for step in 0..steps {
                let (value, row) = self.draw(&mut filter, step, cap, random);
                total += value;
                note(values, step, row.variance, total);
            }
        })
    }
}

/// Value at risk and expected shortfall: exact one step ahead, and by simulation beyond.
pub fn risk(model: &Model, state: &State, data: &Data, risk: &Risk, progress: Progress) -> Result<Losses> {
    model.check_state(state)?;
    risk_under(&Shocks::new(model.law(&state.theta)), model, state, data, risk, progress)
}

/// With the state's own `shocks`, which remember what was worked out of them.
pub(super) fn risk_under(
    shocks: &Shocks,
    model: &Model,
    state: &State,
    data: &Data,
    risk: &Risk,
    progress: Progress,
) -> Result<Losses> {
    model.check_regressors(data, risk.longest())?;
    let filter = Filter::resume(model, state)?;
    let simulation = Simulation { model, state, data, law: &*shocks.law, pool: risk.shocks.as_deref() };
    let variance = filter.next(data, 0).variance;
    let first = (filter.mean(variance, data, 0), variance.sqrt(), state.scale);
    let sampler =
        || simulation.sampler(risk.longest(), |values, step, _, total| risk.record(values, step + 1, total));
    risk.losses(first, &|level| shocks.tail(level, risk.short), progress, &sampler)
}

/// The news impact curve: the variance of the second step, were the first to bring each of these shocks.
pub fn impact(model: &Model, state: &State, data: &Data, shocks: &[f64]) -> Result<Vec<f64>> {
    model.check_regressors(data, 2)?;
    model.check_state(state)?;
    let simulation = Simulation { model, state, data, law: &*model.law(&state.theta), pool: None };
    let after = |&z: &f64| {
        let mut filter = Filter::resume(model, state)?;
        simulation.take(&mut filter, 0, z, f64::INFINITY, || 0.0);
        Ok(filter.next(data, 1).variance * state.scale * state.scale)
    };
    shocks.iter().map(after).collect()
}

#[derive(Default, Serialize, ts_rs::TS)]
pub struct Simulated {
    pub names: Vec<String>,
    pub parameters: Vec<f64>,
    pub returns: Vec<f64>,
    pub variance: Vec<f64>,
    /// Empty unless the model has a realized measure.
    pub measure: Vec<f64>,
}

/// A series of `rows` returns. Parameters that are not `given` take values typical of daily decimal returns.
pub fn series(model: &Model, given: &[(String, f64)], rows: usize, seed: u64) -> Result<Simulated> {
    let none = Data::default();
    model.check_regressors(&none, 0)?;
    let given = locate(&model.parameters, given)?;
    let own = model.starts().swap_remove(0);
    let mut theta = [vec![0.0; model.own.start], own, model.distribution.starting_values.to_vec()].concat();
    // Set twice: a given delta or beta bears on how omega is scaled.
    given.iter().for_each(|&(index, value)| theta[index] = value);
    theta = model.rescale(theta, DEFAULT_VOLATILITY);
    given.iter().for_each(|&(index, value)| theta[index] = value);

    let variance = DEFAULT_VOLATILITY * DEFAULT_VOLATILITY;
    let presample = Data { returns: vec![DEFAULT_VOLATILITY], measure: vec![variance], ..Data::default() };
    let mut filter = Filter::start(model, &theta, &presample, Moments { average: 0.0, variance });
    let law = model.law(&theta);
    let state = State::new(1.0, theta, Vec::new());
    let simulation = Simulation { model, state: &state, data: &none, law: &*law, pool: None };

    let mut random = Random::stream(seed, 0);
    let names = names(&model.parameters);
    let mut series = Simulated { names, parameters: state.theta.clone(), ..Simulated::default() };
    for index in 0..BURN_IN + rows {
        let (value, row) = simulation.draw(&mut filter, 0, f64::INFINITY, &mut random);
        if !(value.is_finite() && row.variance > 0.0) {
            return Err(Error::Option(
                "The variance runs away with these parameters. Keep persistence below one.".into(),
            ));
        }
        if index >= BURN_IN {
            series.returns.push(value);
            series.variance.push(row.variance);
            series.measure.extend(model.definition.measurement.map(|_| row.measure));
        }
    }
    Ok(series)
}
