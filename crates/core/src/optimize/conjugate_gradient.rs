//! Nonlinear conjugate gradient, with a line search for the strong Wolfe conditions.

use super::objective::ranked;
use super::{Callback, Minimum, Objective};
use crate::linear::dot;
use serde::Deserialize;

/// Wolfe's constants. The second is below ½, which keeps Fletcher–Reeves directions downhill.
const DECREASE: f64 = 1e-4;
const FLATNESS: f64 = 0.3;
const MOST_TRIALS: usize = 30;
/// Powell's test: restart when successive gradients are this far from orthogonal.
const RESTART_OVERLAP: f64 = 0.2;
/// A relative gain that rounding could explain.
const LEAST_GAIN: f64 = 1e-14;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Formula {
    PolakRibiere,
    FletcherReeves,
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
pub struct ConjugateGradient {
    pub iterations: usize,
    pub formula: Formula,
}

/// A point on the line of search.
#[derive(Clone)]
struct Trial {
    step: f64,
    value: f64,
    slope: f64,
    point: Vec<f64>,
    gradient: Vec<f64>,
}

/// The lowest trial along `direction`. It is `origin` itself when none is lower.
fn search_line(objective: &dyn Objective, origin: &Trial, direction: &[f64], mut step: f64) -> Trial {
    let mut low = origin.clone();
    // The other end of a bracket around the minimum, as its step and value.
    let mut high: Option<(f64, f64)> = None;
    for _ in 0..MOST_TRIALS {
        let point: Vec<f64> = origin.point.iter().zip(direction).map(|(x, d)| x + step * d).collect();
        let mut gradient = vec![0.0; point.len()];
        let value = ranked(objective.gradient(&point, &mut gradient));
        let slope = dot(&gradient, direction);
        if value >= low.value || value > origin.value + DECREASE * step * origin.slope {
            high = Some((step, value));
        } else {
            if slope * (step - low.step) > 0.0 {
                high = Some((low.step, low.value));
            }
            low = Trial { step, value, slope, point, gradient };
            if slope.abs() <= -FLATNESS * origin.slope {
                break;
            }
        }
        step = match high {
            None => 3.0 * step,
            Some((end, value)) => {
                // The minimum of the parabola through both ends, kept away from either.
                let fall = -low.slope * (end - low.step);
                let share = 0.5 * fall / (value - low.value + fall);
                low.step + (end - low.step) * if share > 0.1 { share.min(0.9) } else { 0.1 }
            }
        };
    }
    low
}

impl Formula {
    /// How much of the last direction carries over. Zero restarts from steepest descent.
    fn weight(self, gradient: &[f64], before: &[f64]) -> f64 {
        let (square, overlap) = (dot(gradient, gradient), dot(gradient, before));
        let weight = match self {
            Formula::PolakRibiere => square - overlap,
            Formula::FletcherReeves if overlap.abs() > RESTART_OVERLAP * square => 0.0,
            Formula::FletcherReeves => square,
        };
        (weight / dot(before, before)).max(0.0)
    }
}

impl ConjugateGradient {
    pub fn minimize(&self, objective: &dyn Objective, start: Vec<f64>, callback: Callback) -> Minimum {
        let mut gradient = vec![0.0; start.len()];
        let value = objective.gradient(&start, &mut gradient);
        let mut direction = vec![0.0; start.len()];
        let mut here = Trial { step: 0.0, value, slope: 0.0, point: start.clone(), gradient };
        let (mut weight, mut last_gain) = (0.0, 0.0);

        Minimum::at(start, value).iterate(self.iterations, callback, &mut |best| {
            let square = dot(&here.gradient, &here.gradient);
            if !(square > 0.0 && square.is_finite()) {
                return false;
            }
            if weight * dot(&direction, &here.gradient) >= square {
                weight = 0.0;
            }
            direction.iter_mut().zip(&here.gradient).for_each(|(d, g)| *d = weight * *d - g);
            (here.step, here.slope) = (0.0, dot(&direction, &here.gradient));
            // Expect to gain as much as the last time (Nocedal and Wright, eq. 3.60).
            let step =
                if last_gain > 0.0 { -2.0 * last_gain / here.slope } else { 1.0 / (1.0 + square.sqrt()) };
            let next = search_line(objective, &here, &direction, step);
            last_gain = here.value - next.value;
            let gained = last_gain > LEAST_GAIN * here.value.abs();
            let was_steepest = weight == 0.0;
            weight = if gained { self.formula.weight(&next.gradient, &here.gradient) } else { 0.0 };
            here = next;
            best.offer(&here.point, here.value);
            gained || !was_steepest
        })
    }
}
