//! Learners: regressions of a target on the rows of a matrix. They know nothing of time.

mod matrix;
pub use matrix::Matrix;
