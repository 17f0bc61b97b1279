//! Learners: regressions of a target on the rows of a matrix. They know nothing of time.

pub mod gmdh;
pub mod grnn;
pub mod network;
pub mod rbf;

pub mod denfis;
pub mod forest;
pub mod fuzzy;

pub mod svr;

mod matrix;
pub use matrix::Matrix;
