//! A model's specification, the layout of its parameters, and its state between rows.

use super::midas::Midas;
use super::process::{Data, Filter, Process, Theta};
use super::stochastic::Stochastic;
use super::switching::Switching;
use crate::distribution::{self, Distribution, Law};
use crate::error::{Error, Result};
use crate::parameter::Parameter;
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "LatentSpec")]
pub struct Spec {
    pub process: String,
    /// The regimes of `ms-garch`, or the lags of `garch-midas`.
    pub size: usize,
    /// Whether falls may count for more than rises.
    pub asymmetric: bool,
    /// The first value of the fast component of `garch-midas`.
    pub initial: f64,
    pub dist: String,
    pub constant: bool,
}

/// A fitted model after its last row. Saved models hold it, so its layout is a stored format.
#[derive(Serialize, Deserialize, ts_rs::TS)]
#[ts(rename = "LatentState")]
pub struct State {
    /// Returns are divided by this before they meet `theta` and `memory`.
    pub scale: f64,
    pub theta: Vec<f64>,
    pub memory: Vec<f64>,
}

pub struct Model {
    pub(super) process: Box<dyn Process>,
    pub(super) distribution: &'static Distribution,
    pub(super) parameters: Vec<Parameter>,
    pub(super) own: Range<usize>,
    /// The parameters that are in θ, but not in this specification.
    pub(super) absent: Vec<(usize, f64)>,
}

fn damaged() -> Error {
    Error::State(
        "The model is damaged: its state does not suit its specification. Fit and save it again.".into(),
    )
}

impl Model {
    pub fn new(spec: &Spec) -> Result<Self> {
        let &Spec { size, asymmetric, initial, .. } = spec;
        let process: Box<dyn Process> = match (spec.process.as_str(), size) {
            ("ms-garch", 2 | 3) => Box::new(Switching { regimes: size, asymmetric }),
            ("sv", _) => Box::new(Stochastic { leverage: asymmetric }),
            ("garch-midas", 1..) => Box::new(Midas { lags: size, asymmetric, initial }),
            _ => return Err(damaged()),
        };
        let distribution = distribution::named(&spec.dist)?;
        let mut parameters = vec![Parameter::free("mu")];
        parameters.extend(process.parameters());
        let own = 1..parameters.len();
        parameters.extend((distribution.parameters)());
        let absent = process.absent().into_iter().map(|(index, value)| (1 + index, value));
        let absent = (!spec.constant).then_some((0, 0.0)).into_iter().chain(absent).collect();
        Ok(Model { process, distribution, parameters, own, absent })
    }

    pub(super) fn rescale(&self, mut theta: Vec<f64>, factor: f64) -> Vec<f64> {
        theta[0] *= factor;
        self.process.rescale(&mut theta[self.own.clone()], factor);
        theta
    }

    /// The law of a state, once that is found to be within bounds.
    pub(super) fn law(&self, State { theta, .. }: &State) -> Result<Box<dyn Law>> {
        let within = |(p, value): (&Parameter, &f64)| (p.lower - 1e-5..=p.upper * 1.00001).contains(value);
        let suits = theta.len() == self.parameters.len() && self.parameters.iter().zip(theta).all(within);
        if suits { Ok((self.distribution.law)(&theta[self.own.end..])) } else { Err(damaged()) }
    }

    pub(super) fn split<'a>(&self, theta: &'a [f64], law: &'a dyn Law) -> Theta<'a> {
        Theta { mean: theta[0], own: &theta[self.own.clone()], shapes: theta.len() - self.own.end, law }
    }

    pub(super) fn resume<'a>(&self, state: &'a State, law: &'a dyn Law) -> Result<Box<dyn Filter + 'a>> {
        let mut filter = self.process.filter(self.split(&state.theta, law));
        if filter.restore(&state.memory) { Ok(filter) } else { Err(damaged()) }
    }

    /// `data` in the units of θ, once its periods are found to suit the model.
    pub(super) fn scaled(&self, mut data: Data, scale: f64) -> Result<Data> {
        let Data { returns, starts, drivers } = &data;
        let lags = self.process.lags();
        let suits = starts.first() == Some(&0)
            && starts.is_sorted()
            && starts.last() <= Some(&returns.len())
            && drivers.len() + 1 == starts.len() + lags;
        if lags > 0 && !suits {
            return Err(damaged());
        }
        data.returns.iter_mut().for_each(|value| *value /= scale);
        Ok(data)
    }
}
