//! Sequential minimal optimisation of the ε-SVR dual, in β = α − α*:
//! maximise Σ yβ − ε·Σ|β| − ½·βᵀKβ, with Σβ = 0 and |β| ≤ C.
//!
//! A step raises one β and lowers another by as much. Steps run in rounds. A round works in single
//! precision on the variables that can still move (shrinking), with slopes measured from the current bias
//! in units of the current violation. Between rounds all residuals are brought up to date in double
//! precision, and only those decide when to stop.

use super::block::padded;
use super::cache::Cache;
use super::kernel::Gram;
use super::passes::{LEAST_CURVATURE, partner, shift, subtract};
use crate::progress::Progress;
use serde::Deserialize;

/// A round ends once it has cut the violation to this share, since variables left out may matter by then.
const ROUND_GAIN: f64 = 0.1;
/// The steps in a round over all variables. A round over fewer is cheaper, and takes more.
const ROUND_STEPS: std::ops::RangeInclusive<usize> = 50..=500;
const LONGEST_STRETCH: usize = 8;
const PROGRESS_STEPS: usize = 50;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SvrSettings")]
pub struct Settings {
    /// C.
    pub cost: f64,
    pub epsilon: f64,
    /// The largest violation of the KKT conditions that is accepted, in the units of the target.
    pub tolerance: f64,
    pub max_iterations: usize,
    pub cache_bytes: usize,
}

impl Settings {
    /// What a variable's residual is moved by to give the gain of raising it, and the loss of lowering it.
    #[inline]
    fn offsets(&self, weight: f64) -> (f64, f64) {
        let up = if weight < 0.0 { self.epsilon } else { -self.epsilon };
        let down = if weight > 0.0 { -self.epsilon } else { self.epsilon };
        (
            if weight < self.cost { up } else { f64::NEG_INFINITY },
            if weight > -self.cost { down } else { f64::INFINITY },
        )
    }
}

pub struct Solution {
    /// β for each row.
    pub weights: Vec<f64>,
    pub bias: f64,
    /// y − Kβ, without the bias.
    pub residuals: Vec<f64>,
    pub iterations: usize,
    pub converged: bool,
}

/// Working memory, which a search keeps from one problem to the next.
#[derive(Default)]
pub struct Solver {
    full: Cache,
    /// Rows cut down to the active variables, for a round that has shrunk.
    narrow: Cache,
    active: Vec<usize>,
    /// The weights that the residuals account for.
    settled: Vec<f64>,
    diagonals: Vec<f32>,
    up: Vec<f32>,
    down: Vec<f32>,
    halves: Vec<f32>,
    gains: Vec<f32>,
}

impl Solver {
    pub fn solve(&mut self, gram: &dyn Gram, y: &[f64], settings: &Settings, progress: Progress) -> Solution {
        let size = y.len();
        self.full.reset(size, padded(size), settings.cache_bytes / 4 * 3);
        self.settled = vec![0.0; size];
        self.diagonals = (0..size).map(|index| gram.diagonal(index)).collect();
        let mut state = Solution {
            weights: vec![0.0; size],
            bias: 0.0,
            residuals: y.to_vec(),
            iterations: 0,
            converged: false,
        };
        let (steps, mut reported, mut first_gap, mut stalled) =
            (progress.steps(PROGRESS_STEPS), 0, 0.0, false);
        loop {
            let (top, bottom) = state.extremes(settings);
            let gap = top - bottom;
            state.converged = gap < settings.tolerance;
            if state.converged || stalled || progress.aborted() || state.iterations >= settings.max_iterations
            {
                state.bias = state.mean_free_slope(settings).unwrap_or(0.5 * top + 0.5 * bottom);
                return state;
            }
            first_gap = gap.max(first_gap);
            let done = libm::log(first_gap / gap) / libm::log(first_gap / settings.tolerance);
            while (reported as f64) < done * PROGRESS_STEPS as f64 {
                steps.advance();
                reported += 1;
            }
            self.shrink(&state, settings, top, bottom);
            let before = state.iterations;
            self.round(gram, &mut state, settings, gap);
            self.settle(gram, &mut state);
            stalled = state.iterations == before;
        }
    }

    /// Chooses the variables of a round, and sets their slopes.
    #[inline(never)]
    fn shrink(&mut self, state: &Solution, settings: &Settings, top: f64, bottom: f64) {
        let size = state.weights.len();
        self.active.clear();
        self.active.extend((0..size).filter(|index| {
            let (up, down) = state.slopes(*index, settings);
            up >= bottom || down <= top
        }));
        if 2 * self.active.len() > size {
            // Too few are out to repay cutting the kernel's rows.
            self.active.clear();
            self.active.extend(0..size);
        }
        let width = padded(self.active.len());
        self.narrow.reset(self.active.len(), width, settings.cache_bytes / 4);
        for (values, padding) in [
            (&mut self.up, f32::NEG_INFINITY),
            (&mut self.down, f32::INFINITY),
            (&mut self.halves, 0.0),
            (&mut self.gains, 0.0),
        ] {
            values.clear();
            values.resize(width, padding);
        }
        let (middle, unit) = (0.5 * top + 0.5 * bottom, 1.0 / (top - bottom));
        for (at, index) in self.active.iter().enumerate() {
            let (up, down) = state.slopes(*index, settings);
            (self.up[at], self.down[at]) = (((up - middle) * unit) as f32, ((down - middle) * unit) as f32);
            self.halves[at] = 0.5 * self.diagonals[*index];
        }
    }

    #[inline(never)]
    fn round(&mut self, gram: &dyn Gram, state: &mut Solution, settings: &Settings, unit: f64) {
        let Solver { full, narrow, active, up, down, halves, gains, .. } = self;
        let size = state.weights.len();
        let shrunk = active.len() < size;
        // Rows that a round uses should still be cached when it is settled.
        let length = (size / 4).min(full.capacity() / 2).clamp(*ROUND_STEPS.start(), *ROUND_STEPS.end());
        let length = length * (size / active.len()).min(LONGEST_STRETCH);
        let enough = ROUND_GAIN.max(0.9 * settings.tolerance / unit) as f32;
        let claim = |full: &mut Cache, narrow: &mut Cache, at: usize| {
            let mut whole = || full.claim(active[at], &mut |row| gram.fill(active[at], row));
            if !shrunk {
                return whole();
            }
            narrow.claim(at, &mut |cut| {
                let slot = full.claim(active[at], &mut |row| gram.fill(active[at], row));
                let row = full.row(slot);
                cut.iter_mut().zip(active.iter()).for_each(|(cell, index)| *cell = row[*index]);
            })
        };

        let mut i = shift(up, down, 0.0, halves, halves);
        for _ in 0..length.min(settings.max_iterations - state.iterations) {
            let slot_i = claim(full, narrow, i);
            let row_i = if shrunk { narrow.row(slot_i) } else { full.row(slot_i) };
            let (j, gap) = partner(up[i], halves[i], row_i, down, halves, gains);
            if !(gap >= enough && up[i] > down[j]) {
                return;
            }
            let curvature = 2.0 * (f64::from(halves[i]) + f64::from(halves[j]) - f64::from(row_i[j]));
            let (a, b) = (state.weights[active[i]], state.weights[active[j]]);
            // |β| has a corner at zero, so a step stops there as it does at a bound.
            let ceiling = if a < 0.0 { 0.0 } else { settings.cost };
            let floor = if b > 0.0 { 0.0 } else { -settings.cost };
            let ideal = f64::from(up[i] - down[j]) * unit / curvature.max(f64::from(LEAST_CURVATURE));
            let step = ideal.min(ceiling - a).min(b - floor);
            let raised = if step < ceiling - a { a + step } else { ceiling };
            let lowered = if step < b - floor { b - step } else { floor };
            let moves =
                [(i, raised, up[i], settings.offsets(a).0), (j, lowered, down[j], settings.offsets(b).1)];
            for (at, weight, slope, old) in moves {
                let (rise, fall) = settings.offsets(weight);
                (up[at], down[at]) =
                    (slope + ((rise - old) / unit) as f32, slope + ((fall - old) / unit) as f32);
                state.weights[active[at]] = weight;
            }
            state.iterations += 1;
            let slot_j = claim(full, narrow, j);
            let rows = if shrunk { &*narrow } else { &*full };
            i = shift(up, down, (step / unit) as f32, rows.row(slot_i), rows.row(slot_j));
        }
    }

    /// Brings every residual up to date with the weights that a round moved.
    #[inline(never)]
    fn settle(&mut self, gram: &dyn Gram, state: &mut Solution) {
        self.active.retain(|index| state.weights[*index] != self.settled[*index]);
        for pair in self.active.chunks(2) {
            // A lone last row is its own partner, with no change left by its second turn.
            let [(a, slot_a), (b, slot_b)] = [pair[0], pair[pair.len() - 1]].map(|index| {
                let weight = state.weights[index];
                let change = weight - std::mem::replace(&mut self.settled[index], weight);
                (change, self.full.claim(index, &mut |row| gram.fill(index, row)))
            });
            subtract(&mut state.residuals, [a, b], [self.full.row(slot_a), self.full.row(slot_b)]);
        }
    }
}

impl Solution {
    #[inline]
    fn slopes(&self, index: usize, settings: &Settings) -> (f64, f64) {
        let (up, down) = settings.offsets(self.weights[index]);
        (self.residuals[index] + up, self.residuals[index] + down)
    }

    /// The largest gain from raising a variable, and the least loss from lowering one.
    /// The KKT conditions hold when the first is no greater, and the bias then lies between them.
    #[inline(never)]
    fn extremes(&self, settings: &Settings) -> (f64, f64) {
        (0..self.weights.len()).fold((f64::NEG_INFINITY, f64::INFINITY), |(top, bottom), index| {
            let (up, down) = self.slopes(index, settings);
            (if up > top { up } else { top }, if down < bottom { down } else { bottom })
        })
    }

    /// The bias, by the variables that are neither zero nor at a bound.
    fn mean_free_slope(&self, settings: &Settings) -> Option<f64> {
        let free = |index: &usize| self.weights[*index] != 0.0 && self.weights[*index].abs() < settings.cost;
        let slopes = (0..self.weights.len()).filter(free).map(|index| self.slopes(index, settings).0);
        let (sum, count) = slopes.fold((0.0, 0.0), |(sum, count), slope| (sum + slope, count + 1.0));
        (count > 0.0).then_some(sum / count)
    }
}
