//! Kernels: they run a model over the sample and hand on ε, h and their derivatives, a block at a time.
//!
//! [`plain`] serves every model from the equations in `recursion/`. [`Linear`] is faster for two
//! recursions, the rest are tuned for one at first order, and a test holds each equal to the plain one.

mod aparch;
mod convolve;
mod egarch;
mod figarch;
mod gjr;
mod linear;
mod plain;
mod vector;

pub use aparch::aparch;
pub use egarch::egarch;
pub use figarch::figarch;
pub use gjr::gjr;
pub use linear::Linear;
pub use plain::plain;
pub use vector::{exponentials, logs, sum};

use super::model::Model;
use super::recursion::Recursion;

/// Rows in a block: few enough that all its columns stay in the first-level cache.
pub const BLOCK: usize = 256;
pub type Column = [f64; BLOCK];

/// Rows that a kernel has worked out. A tuned kernel fills the slopes of mu and then of its five slots.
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

pub type Sink<'a> = &'a mut dyn FnMut(&Block);

/// What a tuned kernel works from.
pub struct Pass<'a> {
    pub recursion: &'a dyn Recursion,
    /// The recursion's parameters, as they are and spread over the kernel's slots with zeros in the gaps.
    pub theta: &'a [f64],
    pub slots: [f64; 5],
    pub present: [bool; 5],
    pub mu: f64,
    pub returns: &'a [f64],
    /// The mean squared residual, and its derivative in mu.
    pub mean_square: (f64, f64),
}

pub struct Tuned {
    /// Returns the recursion's memory after the last row.
    pub run: fn(&Pass, &mut Block, Sink) -> Vec<f64>,
    /// Which of the kernel's slots this model has a parameter for.
    pub present: [bool; 5],
}

pub enum Kernel {
    Plain,
    Linear(Linear),
    Tuned(Tuned),
}

impl Kernel {
    pub fn fastest(model: &Model) -> Kernel {
        match (model.recursion.tuned(), model.recursion.linear()) {
            _ if model.mean.in_mean.is_some() || !model.drivers.is_empty() => Kernel::Plain,
            (Some(tuned), _) if model.mean.is_flat() => Kernel::Tuned(tuned),
            (_, Some(linear)) => Kernel::Linear(linear),
            _ => Kernel::Plain,
        }
    }
}

impl Block {
    /// The slope columns of a tuned kernel.
    fn slots(&mut self) -> (&mut Column, &mut Column, &mut [Column; 6]) {
        let slopes = self.variance_slopes.first_chunk_mut().expect("a tuned block has six columns");
        (&mut self.residual, &mut self.variance, slopes)
    }
}
