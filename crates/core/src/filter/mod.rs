//! Linear filters over a series.

pub mod ewma;
