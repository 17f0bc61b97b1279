//! Levenberg–Marquardt: Gauss–Newton steps, damped towards steepest descent when they fail.

use super::objective::ranked;
use super::{Callback, Minimum, Objective};
use crate::linear::positive_solve;
use nalgebra::DMatrix;
use serde::Deserialize;

/// The first, least and greatest damping, relative to the largest curvature.
const FIRST_DAMPING: f64 = 1e-3;
const LEAST_DAMPING: f64 = 1e-16;
const MOST_DAMPING: f64 = 1e10;
/// The factor by which damping moves (Hagan and Menhaj 1994).
const DAMPING_STEP: f64 = 10.0;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
pub struct LevenbergMarquardt {
    pub iterations: usize,
}

impl LevenbergMarquardt {
    pub fn minimize(&self, objective: &dyn Objective, start: Vec<f64>, callback: Callback) -> Minimum {
        let size = start.len();
        let (mut gradient, mut curvature) = (vec![0.0; size], DMatrix::zeros(size, size));
        let mut damping = FIRST_DAMPING;
        let value = objective.value(&start);

        Minimum::at(start, value).iterate(self.iterations, callback, &mut |best| {
            objective.curvature(&best.point, &mut gradient, curvature.as_mut_slice());
            let largest = (0..size).map(|i| curvature[(i, i)]).fold(0.0, f64::max);
            let scale = if largest > 0.0 { largest } else { 1.0 };
            while damping <= MOST_DAMPING {
                let mut damped = curvature.clone();
                (0..size).for_each(|i| damped[(i, i)] += damping * scale);
                if let Some(step) = positive_solve(damped, gradient.clone()) {
                    let point: Vec<f64> = best.point.iter().zip(step).map(|(x, s)| x - s).collect();
                    let value = ranked(objective.value_below(&point, best.value));
                    if value < best.value {
                        best.offer(&point, value);
                        damping = (damping / DAMPING_STEP).max(LEAST_DAMPING);
                        return true;
                    }
                }
                damping *= DAMPING_STEP;
            }
            false
        })
    }
}
