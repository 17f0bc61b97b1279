//! The conditional mean: mu + Σ arᵢ·r₋ᵢ + Σ maⱼ·ε₋ⱼ + kappa·(√h or h) + regressors.

use crate::parameter::{Inequality, Parameter};
use crate::real::Real;
use crate::vector::push;
use serde::Deserialize;

/// How near the unit circle an AR or MA root may come.
const LARGEST_ROOT: f64 = 0.9999;

#[derive(Clone, Copy, PartialEq, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum InMean {
    Volatility,
    Variance,
}

/// Its memory is the last `ar` returns, then the last `ma` residuals.
pub struct Mean {
    pub constant: bool,
    pub ar: usize,
    pub ma: usize,
    pub in_mean: Option<InMean>,
    pub regressors: usize,
}

impl Mean {
    pub fn memory_size(&self) -> usize {
        self.ar + self.ma
    }

    /// Whether it is a constant or zero.
    pub fn is_flat(&self) -> bool {
        self.memory_size() + self.regressors == 0 && self.in_mean.is_none()
    }

    fn first_lag(&self) -> usize {
        usize::from(self.constant)
    }

    pub fn parameters(&self, regressors: &[String]) -> Vec<Parameter> {
        let mut parameters = Vec::from_iter(self.constant.then(|| Parameter::free("mu")));
        for (name, order) in [("ar", self.ar), ("ma", self.ma)] {
            parameters.extend(Parameter::lags(name, order, f64::NEG_INFINITY, f64::INFINITY));
            if let Some(last) = parameters.last_mut().filter(|_| order > 0) {
                (last.lower, last.upper) = (-LARGEST_ROOT, LARGEST_ROOT);
            }
        }
        parameters.extend(self.in_mean.map(|_| Parameter::free("kappa")));
        parameters.extend(regressors.iter().map(|name| Parameter::free(&format!("mean_{name}"))));
        parameters
    }

    /// No root at ±1. With the bound on the last lag, that is stationarity and invertibility up to order 2.
    pub fn constraints(&self) -> Vec<Inequality> {
        let mut constraints = Vec::new();
        let ar = self.first_lag();
        for (first, order, sign) in [(ar, self.ar, 1.0), (ar + self.ar, self.ma, -1.0)] {
            for &root in if order > 1 { &[1f64, -1.0][..] } else { &[] } {
                let terms = (0..order).map(|lag| (first + lag, sign * root.powi(lag as i32 + 1))).collect();
                constraints.push(Inequality { terms, most: LARGEST_ROOT });
            }
        }
        constraints
    }

    /// Whether AR and MA terms can cancel, which leaves a ridge with a peak toward each end.
    pub fn can_cancel(&self) -> bool {
        self.ar > 0 && self.ma > 0
    }

    /// Starting values, at the place `ridge` on that ridge. It is zero where there is none.
    pub fn start(&self, count: usize, average: f64, ridge: f64) -> Vec<f64> {
        let mut theta = vec![0.0; count];
        if ridge != 0.0 {
            (theta[self.first_lag()], theta[self.first_lag() + self.ar]) = (ridge, -ridge);
        }
        theta[..self.first_lag()].fill(average * (1.0 - ridge));
        theta
    }

    pub fn rescale(&self, theta: &mut [f64], factor: f64) {
        let count = theta.len();
        theta[..self.first_lag()].iter_mut().for_each(|mu| *mu *= factor);
        theta[count - self.regressors..].iter_mut().for_each(|slope| *slope *= factor);
        if self.in_mean == Some(InMean::Variance) {
            theta[count - self.regressors - 1] /= factor;
        }
    }

    /// Before the sample, returns are at their average and residuals are zero.
    pub fn initial_memory<R: Real>(&self, average: f64) -> Vec<R> {
        (0..self.memory_size()).map(|lag| R::from(if lag < self.ar { average } else { 0.0 })).collect()
    }

    #[inline]
    pub fn predict<R: Real>(
        &self,
        theta: &[R],
        memory: &[R],
        variance: R,
        regressors: &[Vec<f64>],
        row: usize,
    ) -> R {
        let mut mean = if self.constant { theta[0] } else { R::from(0.0) };
        let (lags, rest) = theta[self.first_lag()..].split_at(self.memory_size());
        for (&weight, &lagged) in lags.iter().zip(memory) {
            mean = mean + weight * lagged;
        }
        if let Some(form) = self.in_mean {
            mean = mean + rest[0] * if form == InMean::Variance { variance } else { variance.sqrt() };
        }
        let slopes = &rest[rest.len() - self.regressors..];
        slopes.iter().zip(regressors).fold(mean, |mean, (&slope, column)| mean + slope * column[row])
    }

    #[inline]
    pub fn observe<R: Real>(&self, memory: &mut [R], value: R, residual: R) {
        let (returns, residuals) = memory.split_at_mut(self.ar);
        push(returns, value);
        push(residuals, residual);
    }

    /// ψ₀, ψ₁, …: how much of a residual is in the return that many steps later. With no lags, ψ₀ alone.
    pub fn impulse_response(&self, theta: &[f64], count: usize) -> Vec<f64> {
        let lags = &theta[self.first_lag()..][..self.memory_size()];
        let mut memory = vec![0.0; lags.len()];
        let respond = |step: usize| {
            let residual = f64::from(step == 0);
            let value = residual + f64::dot(lags, &memory);
            self.observe(&mut memory, value, residual);
            value
        };
        (0..if lags.is_empty() { 1 } else { count }).map(respond).collect()
    }
}
