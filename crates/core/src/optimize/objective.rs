//! What every optimizer is given, and what it hands back.

use crate::random::Random;
use rayon::prelude::*;

/// The cube root of the machine epsilon: the best relative step for a central difference.
const DIFFERENCE_STEP: f64 = 6e-6;

/// A function of a vector, to be minimised. A closure is one; the other methods are there to be faster.
/// A value that is not finite marks a useless point, which ranks below all others.
pub trait Objective: Sync {
    fn value(&self, point: &[f64]) -> f64;

    /// The value if it is below `bound`, and otherwise any number that is not.
    /// A sum of terms that are never negative can stop as soon as it passes the bound.
    fn value_below(&self, point: &[f64], _bound: f64) -> f64 {
        self.value(point)
    }

    /// The values of a whole generation, for an objective that can share work between its points.
    fn values(&self, points: &[Vec<f64>]) -> Vec<f64> {
        points.par_iter().with_max_len(1).map(|point| self.value(point)).collect()
    }

    /// Writes the gradient and returns the value.
    fn gradient(&self, point: &[f64], gradient: &mut [f64]) -> f64 {
        let mut moved = point.to_vec();
        for (i, slope) in gradient.iter_mut().enumerate() {
            let step = DIFFERENCE_STEP * point[i].abs().max(1.0);
            moved[i] = point[i] + step;
            let above = self.value(&moved);
            moved[i] = point[i] - step;
            *slope = (above - self.value(&moved)) / (2.0 * step);
            moved[i] = point[i];
        }
        self.value(point)
    }

    /// As `gradient`, and also writes the Gauss–Newton matrix: 2·JᵀJ for a sum of squares.
    /// Without one, Levenberg–Marquardt is steepest descent.
    fn curvature(&self, point: &[f64], gradient: &mut [f64], matrix: &mut [f64]) -> f64 {
        matrix.fill(0.0);
        self.gradient(point, gradient)
    }
}

impl<F: Fn(&[f64]) -> f64 + Sync> Objective for F {
    fn value(&self, point: &[f64]) -> f64 {
        self(point)
    }
}

/// A value that can be ranked.
pub(super) fn ranked(value: f64) -> f64 {
    if value.is_finite() { value } else { f64::INFINITY }
}

/// Where a search begins.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    /// The box that random points are drawn from.
    pub lower: &'a [f64],
    pub upper: &'a [f64],
    /// Whether the swarm, the GA and annealing must stay in the box. Gradient methods never do.
    pub confined: bool,
    /// The first point, or the first member of a population. Random when absent.
    pub start: Option<&'a [f64]>,
}

impl Space<'_> {
    pub(super) fn draw(&self, random: &mut Random) -> Vec<f64> {
        self.lower.iter().zip(self.upper).map(|(low, high)| random.between(*low, *high)).collect()
    }

    pub(super) fn first(&self, random: &mut Random) -> Vec<f64> {
        self.start.map_or_else(|| self.draw(random), <[f64]>::to_vec)
    }

    pub(super) fn clamp(&self, axis: usize, x: f64) -> f64 {
        if self.confined { x.max(self.lower[axis]).min(self.upper[axis]) } else { x }
    }
}

/// Sees the best point and its value after each iteration, and answers whether to go on.
/// Progress reports and early stopping both hang on it.
pub type Callback<'a> = &'a mut dyn FnMut(&[f64], f64) -> bool;

/// The best point that a search met.
#[derive(Clone, Debug, PartialEq)]
pub struct Minimum {
    pub point: Vec<f64>,
    /// Infinite when no point was of use.
    pub value: f64,
    pub iterations: usize,
    /// Whether the search was ended by its limit on iterations.
    pub capped: bool,
}

impl Minimum {
    pub(super) fn at(point: Vec<f64>, value: f64) -> Self {
        Minimum { point, value: ranked(value), iterations: 0, capped: true }
    }

    /// Moves to `point` if it is better.
    pub(super) fn offer(&mut self, point: &[f64], value: f64) {
        if ranked(value) < self.value {
            self.point.copy_from_slice(point);
            self.value = value;
        }
    }

    /// Runs `step` up to `limit` times, until it or the callback answers false.
    pub(super) fn iterate(
        mut self,
        limit: usize,
        callback: Callback,
        step: &mut dyn FnMut(&mut Minimum) -> bool,
    ) -> Self {
        while self.capped && self.iterations < limit {
            let unfinished = step(&mut self);
            self.iterations += 1;
            self.capped = callback(&self.point, self.value) && unfinished;
        }
        self
    }
}
