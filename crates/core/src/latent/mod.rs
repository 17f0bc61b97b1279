//! Models whose variance has a part that is not seen: a regime, a stochastic level or a slow component.
//!
//! In each, the next residual is a mixture of one law at several scales. A model is a [`process::Process`], and gets its
//! fit, forecasts and risk from here.

pub mod filter;
pub mod fit;
pub mod forecast;
mod midas;
mod mixture;
mod model;
mod process;
mod stochastic;
mod switching;
#[cfg(test)]
mod tests;

pub use model::{Model, Spec, State};
pub use process::Data;
