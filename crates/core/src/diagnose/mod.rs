//! The heavy loops behind tests of a series.

pub mod lagged;
pub mod pairs;
