//! The likelihood by the filter, and its gradient by the smoother: the mean score of returns and states together.

use super::grid::{Grid, MIDDLE, Move, Scratch, TAPS, Window};
use crate::distribution::{LARGEST_SHOCK, Law};
use crate::latent::process::LawOf;
use crate::likelihood::{Evaluation, Want};
use crate::linear::dot;
use crate::vector::{BLOCK, sum};
use std::ops::Range;
use wide::f64x2;

/// The smoother holds so many rows at once, and filters earlier ones again.
const STRETCH: usize = 8192;
/// The mean, beta, phi, sigma and rho.
const SHAPE: usize = 5;
/// Each row's scores are differences of its log-likelihood over this step.
const STEP: f64 = 1e-6;
/// Rows that are enough for the matrix that steers a search.
const STEERING: usize = 1000;

struct Pass<'a> {
    grid: Grid,
    mean: f64,
    law: &'a dyn Law,
    scratch: Box<Scratch>,
    /// For each row of a stretch, the points that stayed; and one after another, their probabilities after and before it.
    points: Vec<Range<usize>>,
    filtered: Vec<f64>,
    predicted: Vec<f64>,
}

/// Derivatives by the terms that the grid is made of.
#[derive(Default)]
struct Slopes {
    residual: f64,
    log_variance: f64,
    step: f64,
    phi: f64,
    tilt: f64,
    log_spread: f64,
    shape: [f64; 2],
}

/// Σ chance·ratio over a move, and the same with each term times its distance from the move's centre.
#[inline(always)]
fn ahead(each: &Move, ratios: &[f64]) -> (f64, f64) {
    let (mut total, mut tail) = (f64x2::ZERO, f64x2::ZERO);
    let pairs = ratios[each.first..][..TAPS].as_chunks::<2>().0;
    for k in (0..TAPS / 2).rev() {
        tail += total;
        total += each.chances[k] * f64x2::from(pairs[k]);
    }
    let ([even, odd], [a, b]) = (total.to_array(), tail.to_array());
    (even + odd, 2.0 * (a + b) + odd - (MIDDLE + each.offset) * (even + odd))
}

impl<'a> Pass<'a> {
    fn new(theta: &[f64], law: &'a dyn Law) -> Self {
        let (points, filtered, predicted) = Default::default();
        Pass {
            grid: Grid::new(&theta[1..]),
            mean: theta[0],
            law,
            scratch: Scratch::new(),
            points,
            filtered,
            predicted,
        }
    }

    /// Filters a stretch from `window` on, and appends each row's log-likelihood. It `keeps` what the smoother needs.
    fn forward(&mut self, returns: &[f64], window: &mut Window, keeps: bool, logs: &mut Vec<f64>) {
        let Pass { grid, scratch, filtered, .. } = self;
        self.points.clear();
        self.predicted.clear();
        for (row, value) in returns.iter().enumerate() {
            if row == 0 || !keeps {
                filtered.clear();
            }
            let (residual, start) = (value - self.mean, filtered.len());
            let (points, log) = grid.weigh(self.law, residual, window, filtered, scratch);
            if keeps {
                self.predicted
                    .extend_from_slice(&window.chances[points.start - window.first..][..points.len()]);
                self.points.push(points.clone());
            }
            grid.predict(points, &filtered[start..], residual, window, scratch);
            logs.push(log);
        }
    }

    /// Smooths the last stretch that was filtered. `ratios` holds each point's smoothed probability over its predicted
    /// one: on the row after the stretch, and afterwards on its first row. Returns the first row's smoothed points.
    fn backward(&mut self, returns: &[f64], ratios: &mut Ratios, shapes: usize, by: &mut Slopes) -> Window {
        let Pass { grid, scratch, .. } = self;
        let (mut end, mut smoothed, mut by_log_variance) = (self.filtered.len(), Vec::new(), Vec::new());
        for (value, points) in returns.iter().zip(&self.points).rev() {
            let (residual, held) = (value - self.mean, end - points.len()..end);
            end = held.start;
            smoothed.clear();
            smoothed.extend_from_slice(&self.filtered[held.clone()]);
            by_log_variance.clear();
            by_log_variance.resize(points.len(), 0.0);
            // Local sums, which the compiler can keep in registers.
            let (mut by_phi, mut by_tilt, mut by_residual) = (0.0, 0.0, 0.0);
            let moves = grid.moves(points.clone(), residual, scratch).iter().zip(points.clone());
            for (((each, point), chance), by_level) in moves.zip(&mut smoothed).zip(&mut by_log_variance) {
                let (total, distance) = ahead(each, &ratios.values);
                let (pull, shock) = (*chance * distance, residual * grid.root[point]);
                *chance *= total;
                by_phi += pull * ratios.states[point];
                if grid.tilt != 0.0 {
                    by_tilt += pull * grid.shock(point, residual);
                    let pull = if shock.abs() < LARGEST_SHOCK { pull * grid.tilt } else { 0.0 };
                    by_residual += pull * grid.root[point];
                    *by_level = -0.5 * pull * shock;
                }
            }
            (by.phi, by.tilt, by.residual) = (by.phi + by_phi, by.tilt + by_tilt, by.residual + by_residual);
            for from in (0..points.len()).step_by(BLOCK) {
                let part = from..points.len().min(from + BLOCK);
                let (chances, first) = (&smoothed[part.clone()], points.start + from);
                scratch.score(self.law, residual, &grid.precision[first..][..part.len()], &mut []);
                let scores = &scratch.scores;
                by.residual += dot(chances, &scores.by_residual[..part.len()]);
                (0..shapes).for_each(|j| by.shape[j] += dot(chances, &scores.by_shape[j][..part.len()]));
                let terms = chances.iter().zip(&scores.by_variance).zip(&grid.variance[first..]);
                for (by_level, ((chance, score), variance)) in by_log_variance[part].iter_mut().zip(terms) {
                    *by_level += chance * score * variance;
                }
            }
            by_log_variance
                .iter_mut()
                .zip(&grid.follows[points.start..])
                .for_each(|(by, share)| *by *= share);
            by.log_variance += sum(&by_log_variance);
            by.step += dot(&by_log_variance, &ratios.states[points.clone()]);

            ratios.values[ratios.set.clone()].fill(0.0);
            ratios.set = points.clone();
            let pairs = smoothed.iter().zip(&self.predicted[held]);
            for (ratio, (after, before)) in ratios.values[points.clone()].iter_mut().zip(pairs) {
                *ratio = after / (before + f64::MIN_POSITIVE);
            }
        }
        Window { first: ratios.set.start, chances: smoothed }
    }
}

struct Ratios {
    /// Zero outside `set`.
    values: Vec<f64>,
    set: Range<usize>,
    /// The state at each point, in steps.
    states: Vec<f64>,
}

fn row_logs(theta: &[f64], law: LawOf, returns: &[f64]) -> Vec<f64> {
    let law = law(&theta[SHAPE..]);
    let (mut pass, mut logs) = (Pass::new(theta, &*law), Vec::new());
    pass.forward(returns, &mut pass.grid.stationary(), false, &mut logs);
    logs
}

/// Each row's log-likelihood, and the gradient of their sum.
fn smooth(theta: &[f64], law: LawOf, returns: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let (law, shapes) = (law(&theta[SHAPE..]), theta.len() - SHAPE);
    let (mut pass, mut logs) = (Pass::new(theta, &*law), Vec::new());
    let (mut window, mut entries) = (pass.grid.stationary(), Vec::new());
    let last = (returns.len() - 1) / STRETCH;
    for (index, stretch) in returns.chunks(STRETCH).enumerate() {
        entries.push(window.clone());
        pass.forward(stretch, &mut window, index == last, &mut logs);
    }
    let size = pass.grid.variance.len();
    let states = (0..size).map(|point| point as f64 - pass.grid.centre).collect();
    let (mut ratios, mut by) = (Ratios { values: vec![1.0; size], set: 0..size, states }, Slopes::default());
    for (index, stretch) in returns.chunks(STRETCH).enumerate().rev() {
        if index < last {
            pass.forward(stretch, &mut entries[index], true, &mut Vec::new());
        }
        window = pass.backward(stretch, &mut ratios, shapes, &mut by);
    }
    for (chance, state) in window.chances.iter().zip(&ratios.states[window.first..]) {
        by.log_spread += 0.5 * chance * (state * state / pass.grid.spread - 1.0);
    }

    let [beta, phi, sigma, rho] = std::array::from_fn(|j| theta[1 + j]);
    let noise = (1.0 - rho * rho).sqrt();
    let own = [
        -by.residual,
        2.0 * by.log_variance / beta,
        by.phi + 2.0 * by.log_spread * phi / (1.0 - phi * phi),
        by.step * noise,
        (by.tilt / noise + 2.0 * by.log_spread * rho) / (noise * noise) - by.step * sigma * rho / noise,
    ];
    (logs, [&own, &by.shape[..shapes]].concat())
}

/// With `leverage`, a rho of exactly zero is moved aside, as its gradient is not worked out there.
pub fn evaluate(theta: &[f64], leverage: bool, law: LawOf, returns: &[f64], want: Want) -> Evaluation<()> {
    let mut theta = theta.to_vec();
    if leverage && theta[4] == 0.0 {
        theta[4] = f64::MIN_POSITIVE.sqrt();
    }
    let (logs, gradient) = smooth(&theta, law, returns);
    let mut sums = Evaluation { value: sum(&logs), gradient, ..Evaluation::empty(theta.len(), want) };
    if want == Want::Gradient {
        return sums;
    }
    let used = if want == Want::Everything { returns } else { &returns[..returns.len().min(STEERING)] };
    let scores = |j: usize| {
        let mut moved = theta.clone();
        moved[j] += STEP;
        let there =
            if j == 4 && !leverage { logs[..used.len()].to_vec() } else { row_logs(&moved, law, used) };
        there.iter().zip(&logs).map(|(there, here)| (there - here) / STEP).collect()
    };
    let scores: Vec<Vec<f64>> = (0..theta.len()).map(scores).collect();
    sums.add_outer_product(&scores.iter().map(Vec::as_slice).collect::<Vec<_>>());
    sums.matrix *= returns.len() as f64 / used.len() as f64;
    sums
}
