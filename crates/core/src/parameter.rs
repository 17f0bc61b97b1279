//! A model's parameters θ: their names, their bounds, and linear constraints among them.

use crate::error::{Error, Result};

/// A value may be fixed this far outside its bounds, so that omega can be exactly zero.
const BOUND_TOLERANCE: f64 = 1e-6;

pub struct Parameter {
    pub name: String,
    pub lower: f64,
    pub upper: f64,
    /// Whether a search moves its reciprocal. A likelihood is nearly quadratic in 1/ν, and far from it in ν.
    pub reciprocal: bool,
}

impl Parameter {
    pub fn within(name: &str, lower: f64, upper: f64) -> Self {
        Parameter { name: name.into(), lower, upper, reciprocal: false }
    }

    pub fn free(name: &str) -> Self {
        Self::within(name, f64::NEG_INFINITY, f64::INFINITY)
    }

    /// `name1` to `name{count}`.
    pub fn lags(name: &str, count: usize, lower: f64, upper: f64) -> Vec<Self> {
        (1..=count).map(|lag| Self::within(&format!("{name}{lag}"), lower, upper)).collect()
    }
}

/// Σ weight·θ[index] ≤ most.
pub struct Inequality {
    pub terms: Vec<(usize, f64)>,
    pub most: f64,
}

pub fn names(parameters: &[Parameter]) -> Vec<String> {
    parameters.iter().map(|parameter| parameter.name.clone()).collect()
}

/// Finds named values in θ, and checks them against their bounds.
pub fn locate(parameters: &[Parameter], values: &[(String, f64)]) -> Result<Vec<(usize, f64)>> {
    let find = |(name, value): &(String, f64)| {
        let Some(index) = parameters.iter().position(|parameter| parameter.name == *name) else {
            let names = names(parameters).join(", ");
            return Err(Error::Option(format!("This model has no parameter {name}. It has {names}.")));
        };
        let bounds = &parameters[index];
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
