//! An autoregressive network, fed its own forecasts.

use super::Shape;
use crate::error::Result;
use crate::learn::Matrix;
use rayon::prelude::*;
use serde::Serialize;

#[derive(Serialize, ts_rs::TS)]
pub struct Paths {
    /// The steps of each origin in turn.
    pub values: Vec<f64>,
    /// For each origin, the first step (from 1) at which a bound acted, or 0.
    pub bounded: Vec<usize>,
}

/// Forecasts `steps` values after each row of `lags`, which is oldest first. A path cannot leave `bounds`,
/// widened to take in the last of its own lags.
pub fn iterate(
    shape: Shape,
    weights: &[f64],
    lags: &Matrix,
    steps: usize,
    bounds: (f64, f64),
) -> Result<Paths> {
    let order = lags.columns();
    shape.check(weights, order)?;
    let mut paths = vec![0.0; lags.rows() * (order + steps)];
    let mut bounded = vec![0; lags.rows()];
    paths.par_chunks_mut(order + steps).zip(&mut bounded).enumerate().for_each(|(origin, (path, first))| {
        path[..order].copy_from_slice(lags.row(origin));
        let (low, high) = (bounds.0.min(path[order - 1]), bounds.1.max(path[order - 1]));
        for step in 0..steps {
            let free = shape.output_for(weights, &path[step..step + order]);
            path[step + order] = free.max(low).min(high);
            if *first == 0 && path[step + order] != free {
                *first = step + 1;
            }
        }
    });
    let values = paths.chunks(order + steps).flat_map(|path| &path[order..]).copied().collect();
    Ok(Paths { values, bounded })
}
