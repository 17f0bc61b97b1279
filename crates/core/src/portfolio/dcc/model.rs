//! What both likelihoods share: the parameters, the diagonal of Q, the target, and the density.

use super::Spec;
use crate::error::Result;
use crate::portfolio::matrix::{gram, to_correlation};
use crate::portfolio::shrinkage::shrink_spectrum;
use std::f64::consts::{PI, TAU};

pub struct Theta {
    pub a: f64,
    pub b: f64,
    pub g: f64,
    pub nu: Option<f64>,
}

impl Theta {
    /// A point holds a, b, g and 1/ν, of those that the model has.
    pub fn new(spec: Spec, point: &[f64]) -> Theta {
        let at = |index: usize, has: bool| if spec.dynamic && has { point[index] } else { 0.0 };
        let nu = point.last().filter(|_| spec.student).map(|inverse| 1.0 / inverse);
        Theta { a: at(0, true), b: at(1, true), g: at(2, spec.asymmetric), nu }
    }

    /// The constant of the log density of `size` variables of unit variance.
    pub fn log_constant(&self, size: f64) -> f64 {
        self.nu.map_or(-0.5 * size * libm::log(TAU), |nu| {
            libm::lgamma(0.5 * (nu + size)) - libm::lgamma(0.5 * nu) - 0.5 * size * libm::log(PI * (nu - 2.0))
        })
    }
}

/// Columns are assets.
pub struct Model {
    pub spec: Spec,
    pub z: Vec<Vec<f64>>,
    /// min(z, 0), and N̄. Empty unless the model is asymmetric.
    pub n: Vec<Vec<f64>>,
    pub falls: Vec<f64>,
    /// Of the rows in the target.
    pub weights: Vec<f64>,
    /// The full likelihood's target, where it does not depend on the parameters.
    pub fixed_target: Option<Vec<f64>>,
}

impl Model {
    pub fn new(spec: Spec, z: Vec<Vec<f64>>, weights: Vec<f64>) -> Result<Model> {
        let falling = z.iter().filter(|_| spec.dynamic && spec.asymmetric);
        let n: Vec<Vec<f64>> = falling.map(|column| column.iter().map(|z| z.min(0.0)).collect()).collect();
        let falls = if n.is_empty() { Vec::new() } else { gram(&n, &weights) };
        let mut model = Model { spec, z, n, falls, weights, fixed_target: None };
        model.fixed_target =
            (!spec.composite && !spec.corrected).then(|| model.target(&model.z)).transpose()?;
        Ok(model)
    }

    /// An entry of N̄.
    pub fn fall(&self, i: usize, j: usize) -> f64 {
        self.falls.get(i * self.z.len() + j).copied().unwrap_or(0.0)
    }

    pub fn target(&self, x: &[Vec<f64>]) -> Result<Vec<f64>> {
        let mut target = gram(x, &self.weights);
        to_correlation(&mut target, x.len());
        if self.spec.shrink {
            target = shrink_spectrum(target, x.len(), self.weights.len() - 1)?;
            to_correlation(&mut target, x.len());
        }
        Ok(target)
    }

    /// One asset's √qᵢᵢ·z and qᵢᵢ before each row. They need no target.
    pub fn own_path(
        &self,
        &Theta { a, b, g, .. }: &Theta,
        asset: usize,
        scaled: &mut [f64],
        diagonal: &mut [f64],
    ) {
        let (intercept, mut q) = (1.0 - a - b - g * self.fall(asset, asset), 1.0);
        let terms = self.z[asset].iter().zip(diagonal.iter_mut());
        let falling = |z: f64| 0.25 * g * (z - z.abs()) * (z - z.abs());
        if self.spec.corrected {
            terms.for_each(|(&z, own)| (*own, q) = (q, intercept + falling(z) + (b + a * z * z) * q));
        } else {
            terms.for_each(|(&z, own)| *own = intercept + a * z * z + falling(z));
            accumulate(diagonal, q, b);
        }
        scaled
            .iter_mut()
            .zip(&self.z[asset])
            .zip(diagonal)
            .for_each(|((scaled, z), q)| *scaled = z * q.sqrt());
    }

    /// For every asset: √qᵢᵢ·z, and the x that drives Q.
    pub fn diagonal(&self, theta: &Theta) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
        let (mut scaled, mut diagonal) = (self.z.clone(), self.weights.clone());
        scaled
            .iter_mut()
            .enumerate()
            .for_each(|(asset, own)| self.own_path(theta, asset, own, &mut diagonal));
        let x = if self.spec.corrected { scaled.clone() } else { self.z.clone() };
        (scaled, x)
    }
}

/// Replaces each term by q before it, where the next q is the term + b·q. Four steps wait on only one product.
pub fn accumulate(terms: &mut [f64], mut q: f64, b: f64) {
    let (b2, (fours, rest)) = (b * b, terms.as_chunks_mut::<4>());
    for four in fours {
        let second = four[1] + b * four[0];
        let third = four[2] + b * second;
        let next = (four[3] + b * third) + b2 * b2 * q;
        (*four, q) = ([q, four[0] + b * q, second + b2 * q, third + b2 * b * q], next);
    }
    rest.iter_mut().for_each(|own| (*own, q) = (q, *own + b * q));
}
