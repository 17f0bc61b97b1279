//! Tests of several forecasts at once, by the stationary bootstrap of their losses.

pub mod confidence_set;
pub mod resample;
pub mod superiority;
