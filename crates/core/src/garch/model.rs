//! A model's parts, the layout of its parameters, and its state between rows.

use super::mean::{InMean, Mean};
use super::recursion::{self, Definition, Lags, Recursion};
use crate::distribution::{self, Distribution, Law};
use crate::error::{Error, Result};
use crate::parameter::Parameter;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The most lags of one kind, and the most regressors.
const LARGEST_ORDER: usize = 50;

#[derive(Clone, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Spec {
    pub recursion: String,
    pub p: usize,
    pub q: usize,
    pub dist: String,
    pub constant: bool,
    pub ar: usize,
    pub ma: usize,
    pub in_mean: Option<InMean>,
    pub mean_regressors: Vec<String>,
    pub regressors: Vec<String>,
}

/// Rows of input, as columns. Row t of a regressor is the value that enters row t.
#[derive(Clone, Default, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Data {
    pub returns: Vec<f64>,
    /// The realized measure, for a recursion that reads one.
    pub measure: Vec<f64>,
    pub mean_regressors: Vec<Vec<f64>>,
    pub regressors: Vec<Vec<f64>>,
}

impl Data {
    pub(super) fn divided_by(mut self, scale: f64) -> Data {
        self.returns.iter_mut().for_each(|value| *value /= scale);
        self.measure.iter_mut().for_each(|value| *value /= scale * scale);
        self
    }
}

/// A fitted model after its last row. Saved models hold it, so its layout is a stored format.
#[derive(Clone, Serialize, Deserialize, ts_rs::TS)]
pub struct State {
    /// Returns are divided by this before they meet `theta` and `memory`.
    pub scale: f64,
    pub theta: Vec<f64>,
    /// The mean's lags, then the recursion's.
    pub memory: Vec<f64>,
    /// The recent mean of squared residuals, for a recursion that can run away. Its first update starts it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[ts(optional)]
    pub anchor: Option<f64>,
}

impl State {
    pub fn new(scale: f64, theta: Vec<f64>, memory: Vec<f64>) -> Self {
        State { scale, theta, memory, anchor: None }
    }
}

pub struct Model {
    pub(super) mean: Mean,
    pub(super) definition: &'static Definition,
    pub(super) lags: Lags,
    pub(super) recursion: Box<dyn Recursion>,
    pub(super) distribution: &'static Distribution,
    pub(super) parameters: Vec<Parameter>,
    /// Where the recursion's own parameters lie in θ. The mean's come before.
    pub(super) own: Range<usize>,
    /// Where the variance regressors' lie. The shape comes after.
    pub(super) exogenous: Range<usize>,
}

impl Model {
    pub fn new(spec: &Spec) -> Result<Model> {
        let sizes = [spec.p, spec.q, spec.ar, spec.ma, spec.regressors.len(), spec.mean_regressors.len()];
        if sizes.iter().any(|&size| size > LARGEST_ORDER) {
            return Err(Error::Option(format!(
                "A model takes at most {LARGEST_ORDER} lags or regressors of a kind. Use fewer."
            )));
        }
        let &Spec { constant, ar, ma, in_mean, .. } = spec;
        let mean = Mean { constant, ar, ma, in_mean, regressors: spec.mean_regressors.len() };
        let definition = recursion::named(&spec.recursion)?;
        let lags = definition.lags(spec.p, spec.q)?;
        let recursion = (definition.new)(lags);
        let distribution = distribution::named(&spec.dist)?;
        let mut parameters = mean.parameters(&spec.mean_regressors);
        let mut append = |more: Vec<Parameter>| {
            let start = parameters.len();
            parameters.extend(more);
            start..parameters.len()
        };
        let own = append(recursion.parameters());
        let exogenous =
            append(spec.regressors.iter().map(|name| Parameter::free(&format!("variance_{name}"))).collect());
        append((distribution.parameters)());
        Ok(Model { mean, definition, lags, recursion, distribution, parameters, own, exogenous })
    }

    pub(super) fn law(&self, theta: &[f64]) -> Box<dyn Law> {
        (self.distribution.law)(&theta[self.exogenous.end..])
    }

    /// The recursion's starting values for returns of unit variance, the likeliest first.
    pub(super) fn starts(&self) -> Vec<Vec<f64>> {
        (self.definition.starts)(self.lags, &*self.recursion)
    }

    /// Turns θ into that of the same model for returns multiplied by `factor`.
    pub(super) fn rescale(&self, mut theta: Vec<f64>, factor: f64) -> Vec<f64> {
        self.mean.rescale(&mut theta[..self.own.start], factor);
        let level_factor = self.recursion.rescale(&mut theta[self.own.clone()], factor);
        theta[self.exogenous.clone()].iter_mut().for_each(|value| *value *= level_factor);
        theta
    }

    /// Checks that `data` has this model's regressors for `rows` rows.
    pub(super) fn check_regressors(&self, data: &Data, rows: usize) -> Result<()> {
        let fits = |columns: &[Vec<f64>], count| {
            columns.len() == count && columns.iter().all(|column| column.len() == rows)
        };
        if fits(&data.mean_regressors, self.mean.regressors) && fits(&data.regressors, self.exogenous.len()) {
            return Ok(());
        }
        Err(Error::State("The regressors do not match the model. Fit and save it again.".into()))
    }

    pub(super) fn check_data(&self, data: &Data) -> Result<()> {
        if self.definition.measurement.is_some() && data.measure.len() != data.returns.len() {
            return Err(Error::Data("This model needs rv on every row. Add that column.".into()));
        }
        self.check_regressors(data, data.returns.len())
    }

    /// Checks a state that may have come from storage.
    pub(super) fn check_state(&self, state: &State) -> Result<()> {
        let shape = self.parameters.iter().zip(&state.theta).skip(self.exogenous.end);
        let valid = state.scale > 0.0
            && state.theta.len() == self.parameters.len()
            && state.memory.len() == self.mean.memory_size() + (self.definition.memory_size)(self.lags)
            && shape
                .into_iter()
                .all(|(bounds, value)| (bounds.lower - 1e-6..bounds.upper + 1e-6).contains(value));
        if valid {
            Ok(())
        } else {
            Err(Error::State(
                "The model is damaged: its state does not match its options. Fit and save it again.".into(),
            ))
        }
    }
}
