//! Kernels: they run a model over the sample and hand on ε, h and their derivatives, a block at a time.
//!
//! [`plain`] serves every model from the equations in `recursion/`. The others are faster for some
//! models, and a test holds each equal to it.

mod columnar;
mod components;
mod convolve;
mod feedback;
mod first_order;
mod fractional;
mod inverse_sqrt;
mod lagged;
mod logarithmic;
mod mixed;
mod month;
mod plain;
mod power;
mod remembered;
mod shifted;
mod totals;

pub use totals::{Filtered, Totals};

use super::filter::Moments;
use super::model::{Data, Model};
use crate::vector::{BLOCK, Column};
use columnar::Columnar;
use first_order::FirstOrder;

/// Rows that a kernel has worked out.
pub struct Block {
    pub rows: usize,
    pub residual: Column,
    pub variance: Column,
    /// ∂ε/∂θ, for the leading parameters that ε depends on.
    pub residual_slopes: Vec<Column>,
    pub variance_slopes: Vec<Column>,
    /// Where there is a realized measure: its log density over the block, and that of each row's derivatives.
    pub measure_density: f64,
    pub measure_slopes: Vec<Column>,
}

impl Block {
    /// Tells `sink` that the parameters are impossible.
    fn fail(&mut self, sink: Sink) {
        (self.rows, self.variance[0]) = (1, f64::NAN);
        sink(self);
    }
}

pub type Sink<'a> = &'a mut dyn FnMut(&Block);

#[derive(Clone, Copy)]
pub struct Sample<'a> {
    pub model: &'a Model,
    pub data: &'a Data,
    pub moments: Moments,
}

/// A recursion's faster kernels, and the rough microseconds that a fit with them takes for each row.
pub fn tuned(recursion: &str) -> Option<(Columnar, Option<FirstOrder>, f64)> {
    Some(match recursion {
        "arch" | "garch" | "igarch" => (power::squared, Some(first_order::gjr), 0.2),
        "gjr" => (power::squared, Some(first_order::gjr), 0.3),
        "tarch" => (power::absolute, None, 0.5),
        "egarch" => (logarithmic::logarithmic, Some(first_order::egarch), 0.6),
        "aparch" => (power::free_power, None, 1.0),
        "cgarch" => (components::components, None, 2.0),
        "figarch" => (fractional::fractional, None, 3.0),
        "fiaparch" => (fractional::powered, None, 9.0),
        "ngarch" => (shifted::shifted, None, 0.5),
        "harch" | "midas" => (month::month, None, 0.5),
        "riskmetrics" => (mixed::mixed, None, 0.2),
        _ => return None,
    })
}

pub enum Kernel {
    Plain,
    Remembered,
    Columnar(Columnar),
    FirstOrder(FirstOrder),
}

impl Kernel {
    pub fn fastest(model: &Model) -> Kernel {
        let is_sequential = model.mean.in_mean.is_some() || !model.exogenous.is_empty();
        match tuned(model.definition.name) {
            _ if is_sequential && model.definition.name == "figarch" => Kernel::Remembered,
            _ if is_sequential => Kernel::Plain,
            Some((_, Some(kernel), _)) if model.mean.is_flat() && model.lags.is_first_order() => {
                Kernel::FirstOrder(kernel)
            }
            Some((kernel, ..)) => Kernel::Columnar(kernel),
            None => Kernel::Plain,
        }
    }

    /// A block for this kernel to fill, and its column for each parameter of the mean and the variance.
    pub fn block(&self, model: &Model) -> (Block, Vec<usize>) {
        let (dynamic, blank) = (model.exogenous.end, [0.0; BLOCK]);
        let (width, columns) = match self {
            Kernel::FirstOrder(_) => (first_order::COLUMNS, first_order::columns(model)),
            _ => (dynamic, (0..dynamic).collect()),
        };
        let in_residual = if model.mean.in_mean.is_some() { dynamic } else { model.own.start };
        let block = Block {
            rows: 0,
            residual: blank,
            variance: blank,
            // First-order kernels leave these alone: ∂ε/∂mu is −1.
            residual_slopes: vec![[-1.0; BLOCK]; in_residual],
            variance_slopes: vec![blank; width],
            measure_density: 0.0,
            measure_slopes: vec![blank; if model.definition.measurement.is_some() { dynamic } else { 0 }],
        };
        (block, columns)
    }

    /// Returns the memory after the last row.
    pub fn run(&self, sample: &Sample, theta: &[f64], block: &mut Block, sink: Sink) -> Vec<f64> {
        match self {
            Kernel::Plain => plain::plain(sample, theta, block, sink),
            Kernel::Remembered => remembered::remembered(sample, theta, block, sink),
            Kernel::Columnar(kernel) => columnar::run(*kernel, sample, theta, block, sink),
            Kernel::FirstOrder(kernel) => first_order::run(*kernel, sample, theta, block, sink),
        }
    }
}
