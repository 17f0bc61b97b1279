//! Simulated annealing with a step for each axis that adapts itself (Corana and others 1987).

use super::objective::ranked;
use super::{Callback, Minimum, Objective, Space};
use crate::random::Random;
use serde::Deserialize;

/// Steps are resized to keep the share of accepted moves between these.
const ACCEPTED: (f64, f64) = (0.4, 0.6);
/// Corana's c: a step grows or shrinks by at most 1 + c at a time.
const RESIZING: f64 = 2.0;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Annealing {
    /// The first temperature, in the units of the objective.
    pub temperature: f64,
    /// What the temperature is multiplied by after each stage.
    pub cooling: f64,
    pub stages: usize,
    /// Moves along each axis in one stage.
    pub sweeps: usize,
    /// Stop at a value this low.
    pub target: Option<f64>,
}

fn resize(step: f64, accepted: f64) -> f64 {
    let (low, high) = ACCEPTED;
    let grown = 1.0 + RESIZING * (accepted - high).max(0.0) / (1.0 - high);
    let shrunk = 1.0 + RESIZING * (low - accepted).max(0.0) / low;
    step * grown / shrunk
}

impl Annealing {
    pub fn minimize(
        &self,
        objective: &dyn Objective,
        space: Space,
        random: &mut Random,
        callback: Callback,
    ) -> Minimum {
        let widths: Vec<f64> = space.upper.iter().zip(space.lower).map(|(high, low)| high - low).collect();
        let mut steps: Vec<f64> = widths.iter().map(|width| 0.5 * width).collect();
        let mut temperature = self.temperature;
        let start = space.first(random);
        let value = objective.value(&start);

        Minimum::at(start, value).iterate(self.stages, callback, &mut |best| {
            // Each stage sets out from the best point so far.
            let (mut point, mut value) = (best.point.clone(), best.value);
            let mut accepted = vec![0.0; point.len()];
            for axis in (0..self.sweeps).flat_map(|_| 0..widths.len()) {
                let before = point[axis];
                point[axis] += steps[axis] * random.between(-1.0, 1.0);
                if space.clamp(axis, point[axis]) != point[axis] {
                    point[axis] = random.between(space.lower[axis], space.upper[axis]);
                }
                // The Metropolis rule as a threshold drawn first, so that a hopeless move can stop early.
                let threshold = value - temperature * libm::log(1.0 - random.uniform());
                let tried = ranked(objective.value_below(&point, threshold));
                if tried < threshold {
                    value = tried;
                    accepted[axis] += 1.0 / self.sweeps as f64;
                    best.offer(&point, value);
                } else {
                    point[axis] = before;
                }
            }
            for ((step, accepted), width) in steps.iter_mut().zip(accepted).zip(&widths) {
                *step = resize(*step, accepted).min(*width);
            }
            temperature *= self.cooling;
            self.target.is_none_or(|target| best.value > target)
        })
    }
}
