//! The genetic search for the rules and the settings of their SVRs.
//!
//! All SVRs share one matrix of distances, and one with given settings is solved once, whichever chromosomes
//! hold it. Each starts from zero: a warm start would let a chromosome's fitness, and whether it meets the
//! cap on steps, depend on what was solved before it.

use super::{Rule, shares};
use crate::error::{Error, Result};
use crate::learn::Matrix;
use crate::learn::svr::{Distances, Gram, Settings, Solver, padded};
use crate::optimize::genetic::Genetic;
use crate::optimize::{Numbering, Objective, Space};
use crate::progress::Progress;
use crate::random::Random;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The most outputs of solved SVRs that are remembered: 80 MB.
const MOST_OUTPUTS: usize = 10_000_000;
const CACHE_BYTES: usize = 64 << 20;

#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Search {
    pub rules: usize,
    /// The box, in the order of the paper's equation 15: every rule's centres, every rule's spreads, then
    /// C, ε and σ of each rule.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Whether the box holds the logs of C, ε and σ. If not, as in the paper's equation 14, nearly every ε on
    /// the grid is wider than the data, so an SVR with no support vector stands as the constant that it is.
    pub logs: bool,
    /// The last rows, which are scored and not trained on. With none, the training rows are scored.
    pub validation: usize,
    pub tolerance: f64,
    pub max_iterations: usize,
    pub genetic: Genetic,
    pub seed: u64,
    pub run: u64,
}

#[derive(Serialize, ts_rs::TS)]
pub struct Found {
    pub rules: Vec<Rule>,
    /// The least mean squared error after each generation. Infinite while every chromosome is degenerate.
    pub errors: Vec<f64>,
    /// How many SVRs were solved.
    pub solved: usize,
}

/// What the SVRs that were solved give on the scored rows. Empty marks a degenerate one.
#[derive(Default)]
struct Solved {
    places: Numbering,
    outputs: Vec<Vec<f64>>,
    count: usize,
}

pub(super) struct Fitness<'a> {
    x: &'a Matrix,
    y: &'a [f64],
    search: &'a Search,
    progress: Progress<'a>,
    distances: Distances,
    solved: Mutex<Solved>,
    /// Solvers that are not at work, with the memory of their caches.
    idle: Mutex<Vec<Solver>>,
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Search {
    fn decode(&self, point: &[f64]) -> Vec<Rule> {
        let (premises, settings) = point.split_at(point.len() - 3 * self.rules);
        let width = premises.len() / (2 * self.rules);
        let setting = |at: usize| if self.logs { libm::exp(settings[at]) } else { settings[at] };
        let rule = |index: usize| Rule {
            centres: premises[index * width..][..width].to_vec(),
            spreads: premises[(self.rules + index) * width..][..width].to_vec(),
            cost: setting(index),
            epsilon: setting(self.rules + index),
            sigma: setting(2 * self.rules + index),
        };
        (0..self.rules).map(rule).collect()
    }
}

impl<'a> Fitness<'a> {
    pub(super) fn new(x: &'a Matrix, y: &'a [f64], search: &'a Search, progress: Progress<'a>) -> Self {
        let distances = Distances::new(x, y.len() - search.validation);
        Fitness { x, y, search, progress, distances, solved: Mutex::default(), idle: Mutex::default() }
    }

    /// The outputs of a rule's SVR on the scored rows; none if it is degenerate.
    fn outputs(&self, rule: &Rule) -> Vec<f64> {
        let Search { validation, tolerance, max_iterations, logs, .. } = *self.search;
        let (y, gamma) = (&self.y[..self.y.len() - validation], 1.0 / (rule.sigma * rule.sigma));
        let settings = Settings {
            cost: rule.cost,
            epsilon: rule.epsilon,
            tolerance,
            max_iterations,
            cache_bytes: CACHE_BYTES,
        };
        let mut solver = locked(&self.idle).pop().unwrap_or_default();
        let solution = solver.solve(&self.distances.rbf(gamma, 0), y, &settings, self.progress);
        locked(&self.idle).push(solver);
        if !solution.converged || (logs && solution.weights.iter().all(|weight| *weight == 0.0)) {
            return Vec::new();
        }
        if validation == 0 {
            return y
                .iter()
                .zip(&solution.residuals)
                .map(|(y, residual)| y - residual + solution.bias)
                .collect();
        }
        let (gram, mut row) = (self.distances.rbf(gamma, y.len()), vec![0.0; padded(validation)]);
        let mut outputs = vec![solution.bias; validation];
        for (index, weight) in solution.weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
            gram.fill(index, &mut row);
            outputs.iter_mut().zip(&row).for_each(|(output, value)| *output += weight * f64::from(*value));
        }
        outputs
    }

    /// The mean squared error of rules whose SVRs give `outputs`.
    fn error(&self, rules: &[Rule], outputs: &[&[f64]]) -> f64 {
        let (count, mut memberships) = (outputs[0].len(), vec![0.0; rules.len()]);
        let first = self.y.len() - count;
        let square = |at: usize| {
            shares(rules, self.x.row(first + at), &mut memberships);
            let prediction: f64 =
                memberships.iter().zip(outputs).map(|(share, values)| share * values[at]).sum();
            (self.y[first + at] - prediction) * (self.y[first + at] - prediction)
        };
        (0..count).map(square).sum::<f64>() / count as f64
    }
}

impl Objective for Fitness<'_> {
    fn value(&self, point: &[f64]) -> f64 {
        self.values(&[point.to_vec()])[0]
    }

    fn values(&self, points: &[Vec<f64>]) -> Vec<f64> {
        let solved = &mut *locked(&self.solved);
        if solved.outputs.len() * self.y.len() > MOST_OUTPUTS {
            *solved = Solved { count: solved.count, ..Solved::default() };
        }
        let models: Vec<Vec<Rule>> = points.iter().map(|point| self.search.decode(point)).collect();
        // For each chromosome that is still usable, where the outputs of its rules so far are.
        let has_spread = |rules: &Vec<Rule>| rules.iter().flat_map(|rule| &rule.spreads).all(|it| *it > 0.0);
        let mut usable: Vec<_> = models.iter().map(|rules| has_spread(rules).then(Vec::new)).collect();
        // Rule by rule, so that nothing more is solved for a chromosome once it has failed.
        for index in 0..self.search.rules {
            let mut fresh = Vec::new();
            for (rules, places) in models.iter().zip(&mut usable) {
                let (rule, Some(places)) = (&rules[index], places) else { continue };
                let (place, is_new) = solved.places.number(&[rule.cost, rule.epsilon, rule.sigma]);
                places.push(place);
                if is_new {
                    fresh.push(rule);
                }
            }
            solved.count += fresh.len();
            solved.outputs.par_extend(fresh.par_iter().with_max_len(1).map(|rule| self.outputs(rule)));
            for places in &mut usable {
                places.take_if(|places| solved.outputs[places[index]].is_empty());
            }
        }
        let outputs = &solved.outputs;
        let error = |index: usize| {
            let Some(places) = &usable[index] else { return f64::INFINITY };
            self.error(&models[index], &places.iter().map(|at| &outputs[*at][..]).collect::<Vec<_>>())
        };
        (0..points.len()).into_par_iter().map(error).collect()
    }
}

pub fn search(x: &Matrix, y: &[f64], search: &Search, progress: Progress) -> Result<Found> {
    x.check_target(y)?;
    let Search { rules, ref lower, ref upper, .. } = *search;
    if rules == 0 || lower.len() < 3 * rules || lower.len() != upper.len() || search.validation >= y.len() {
        return Err(Error::Internal("the sizes of a fuzzy search were not checked".into()));
    }
    let fitness = Fitness::new(x, y, search, progress.quiet());
    let (steps, mut errors) = (progress.steps(search.genetic.generations), Vec::new());
    let space = Space { lower, upper, confined: true, start: None };
    let mut callback = |_: &[f64], error: f64| {
        errors.push(error);
        steps.advance();
        !progress.aborted()
    };
    let best = search.genetic.minimize(
        &fitness,
        space,
        &mut Random::stream(search.seed, search.run),
        &mut callback,
    )?;
    progress.check()?;
    let solved = locked(&fitness.solved).count;
    Ok(Found { rules: search.decode(&best.point), errors, solved })
}
