//! The log-linear variance model inside `auto`: its features, and its fit on QLIKE with shrinkage.

pub mod features;
pub mod regress;
