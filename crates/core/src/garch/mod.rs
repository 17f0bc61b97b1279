//! The GARCH family. A [`Model`] is a mean × a variance recursion × a distribution.
//!
//! Its parameters lie in one vector, θ: the mean's, the recursion's, the variance regressors', and last
//! the distribution's shape. The work is done on returns divided by [`State::scale`].

mod catalog;
pub mod filter;
pub mod fit;
pub mod forecast;
mod kernel;
mod likelihood;
mod mean;
mod model;
mod recursion;
pub mod refit;
mod runaway;
pub mod simulate;
#[cfg(test)]
mod tests;
pub mod walk;

pub use catalog::{Entry, catalog};
pub use model::{Data, Model, Spec, State};
