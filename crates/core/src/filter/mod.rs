//! Linear filters over a series.

pub mod ewma;
pub mod hodrick_prescott;
