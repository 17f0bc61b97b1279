//! The numerical core of volcast: plain Rust that knows nothing of WebAssembly or JavaScript.
//!
//! Results never depend on the number of threads. Each parallel task draws from its own
//! [`random::Random`] stream, and reductions run in a fixed order.

pub mod bootstrap;
pub mod diagnose;
pub mod distribution;
pub mod error;
#[cfg(test)]
mod fuzz;
pub mod garch;
pub mod hodrick_prescott;
pub mod latent;
pub mod learn;
pub mod likelihood;
pub mod linear;
pub mod log_linear;
pub mod optimize;
mod outcomes;
pub mod packed;
pub mod parameter;
pub mod parquet;
pub mod portfolio;
pub mod progress;
pub mod random;
mod real;
pub mod risk;
pub mod special;
pub mod ticks;
mod vector;
pub mod zstd;
