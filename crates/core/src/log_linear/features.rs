//! A causal filter from each period's variance measure and return to a recent level and features without units.
//!
//! Saved models and the pooled coefficients depend on these definitions and on their order.

use super::{damp, decay_factor};
use crate::error::{Error, Result};
use crate::packed::Doubles;
use crate::vector::{add_scaled, logs};
use serde::{Deserialize, Serialize};

// Half-lives, in periods.
/// Of the measure. The level is a blend of the last two and the long run.
const MEANS: [f64; 3] = [1.5, 5.0, 40.0];
/// Of its square root, which one wild day moves less.
const VOLATILITIES: [f64; 5] = [0.0, 1.0, 4.0, 16.0, 64.0];
/// Of standardised returns, and of their absolute values.
const MOVES: [f64; 4] = [0.0, 2.0, 8.0, 30.0];
const ABSOLUTE_MOVES: [f64; 3] = [0.0, 3.0, 15.0];
/// Of the fall from a recent peak and the rise from a recent trough.
const SWINGS: [f64; 2] = [8.0, 60.0];
const LEVEL_WEIGHTS: [f64; 3] = [0.6, 0.35, 0.05];

/// The long run is a plain mean, in which the start counts as the first of these and no period for less than the second.
const LONG_RUN_PERIODS: (f64, f64) = (20.0, 5000.0);
const LARGEST_MOVE: f64 = 4.0;
/// About the mean absolute value of a standardised return with heavy tails.
const MEAN_ABS: f64 = 0.75;
/// The share of the level that is added inside each logarithm, so that a zero does no harm.
const CUSHION: f64 = 0.1;

const OWN_FEATURES: usize = 3 + VOLATILITIES.len() + MOVES.len() + ABSOLUTE_MOVES.len() + 2 * SWINGS.len();

/// New periods, in the measure's units. NaN marks what is missing.
#[derive(Deserialize, ts_rs::TS)]
pub struct Periods {
    pub measure: Vec<f64>,
    pub returns: Vec<f64>,
    /// Other measures of the same variance.
    pub companions: Vec<Vec<f64>>,
}

#[derive(Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Memory {
    periods: f64,
    long_run: f64,
    means: [f64; 3],
    roots: [f64; 5],
    moves: [f64; 4],
    sizes: [f64; 3],
    falls: [f64; 2],
    rises: [f64; 2],
    /// A fast and a slow mean of each.
    companions: Vec<[f64; 2]>,
}

/// The level and the features after each period, and the memory after the last.
#[derive(Serialize, ts_rs::TS)]
pub struct Filtered {
    pub memory: Memory,
    pub level: Doubles,
    pub columns: Vec<Doubles>,
}

fn decay_factors<const N: usize>(half_lives: [f64; N]) -> [f64; N] {
    half_lives.map(decay_factor)
}

/// `f64::max` is a call in WebAssembly.
fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

fn smooth(averages: &mut [f64], decay_factors: &[f64], value: f64) {
    for (average, lambda) in averages.iter_mut().zip(decay_factors) {
        *average = lambda * *average + (1.0 - lambda) * value;
    }
}

impl Memory {
    /// At rest at the variance `start`.
    pub fn new(start: f64, companions: usize) -> Self {
        Memory {
            periods: LONG_RUN_PERIODS.0,
            long_run: start,
            means: [start; 3],
            roots: [start.sqrt(); 5],
            moves: [0.0; 4],
            sizes: [MEAN_ABS; 3],
            falls: [0.0; 2],
            rises: [0.0; 2],
            companions: vec![[start; 2]; companions],
        }
    }

    fn level(&self) -> f64 {
        LEVEL_WEIGHTS[0] * self.means[1] + LEVEL_WEIGHTS[1] * self.means[2] + LEVEL_WEIGHTS[2] * self.long_run
    }

    /// Writes the features into a `row` of the columns. Those in logs are left as ratios.
    fn describe(&self, columns: &mut [Doubles], row: usize) {
        let mut columns = columns.iter_mut();
        let mut emit = |feature: f64| columns.next().into_iter().for_each(|values| values.0[row] = feature);
        let (inverse, deviation) = (1.0 / self.level(), self.level().sqrt());
        let relative = |variance: f64| variance * inverse + CUSHION;
        [self.long_run * inverse, relative(self.means[0]), relative(self.means[2])]
            .into_iter()
            .for_each(&mut emit);
        self.roots.iter().for_each(|volatility| emit(relative(volatility * volatility)));
        self.sizes.iter().for_each(|absolute| emit(absolute - MEAN_ABS));
        let swing = |i: usize| ((self.falls[i] / deviation).sqrt(), (self.rises[i] / deviation).sqrt());
        let swings = [swing(0), swing(1)];
        swings.iter().for_each(|(fall, rise)| emit(fall + rise));
        swings.iter().for_each(|(fall, rise)| emit(fall - rise));
        self.moves.into_iter().for_each(&mut emit);
        self.companions.as_flattened().iter().for_each(|&average| emit(relative(average)));
    }
}

/// Takes the logs of whole columns at once. A companion's fast and slow means are set against the measure's.
fn take_logs(columns: &mut [Doubles]) {
    let (own, companions) = columns.split_at_mut(OWN_FEATURES);
    for column in own[..3 + VOLATILITIES.len()].iter_mut().chain(&mut *companions) {
        logs(&mut column.0, true);
    }
    for (j, column) in companions.iter_mut().enumerate() {
        add_scaled(&mut column.0, -1.0, &own[1 + j % 2]);
    }
}

pub fn filter(mut memory: Memory, periods: &Periods) -> Result<Filtered> {
    let Periods { measure, returns, companions } = periods;
    let length = measure.len();
    if returns.len() != length || companions.iter().any(|values| values.len() != length) {
        return Err(Error::Data("The columns differ in length.".into()));
    }
    if companions.len() != memory.companions.len() {
        return Err(Error::State("The model is damaged: its filter does not match its columns.".into()));
    }
    let (means, roots, moves) = (decay_factors(MEANS), decay_factors(VOLATILITIES), decay_factors(MOVES));
    let (sizes, swings) = (decay_factors(ABSOLUTE_MOVES), decay_factors(SWINGS));
    let mut level = Vec::with_capacity(length);
    let mut columns = vec![Doubles(vec![0.0; length]); OWN_FEATURES + 2 * companions.len()];
    for (at, (&measured, &change)) in measure.iter().zip(returns).enumerate() {
        let before = memory.level();
        // A squared return stands in for a missing measure at half weight, since it is far noisier.
        let stand_in = if change.is_nan() { before } else { 0.5 * (before + change * change) };
        let value = damp(if measured.is_nan() { stand_in } else { measured }, before);
        memory.periods = (memory.periods + 1.0).min(LONG_RUN_PERIODS.1);
        memory.long_run += (value - memory.long_run) / memory.periods;
        smooth(&mut memory.means, &means, value);
        smooth(&mut memory.roots, &roots, value.sqrt());
        for (averages, values) in memory.companions.iter_mut().zip(companions) {
            smooth(
                averages,
                &[means[0], means[2]],
                if values[at].is_nan() { value } else { damp(values[at], before) },
            );
        }
        if !change.is_nan() {
            let standardised = (change / before.sqrt()).clamp(-LARGEST_MOVE, LARGEST_MOVE);
            smooth(&mut memory.moves, &moves, standardised);
            smooth(&mut memory.sizes, &sizes, standardised.abs());
            for ((fall, rise), lambda) in memory.falls.iter_mut().zip(&mut memory.rises).zip(swings) {
                *fall = positive(lambda * *fall - standardised * before.sqrt());
                *rise = positive(lambda * *rise + standardised * before.sqrt());
            }
        }
        level.push(memory.level());
        memory.describe(&mut columns, at);
    }
    take_logs(&mut columns);
    Ok(Filtered { memory, level: Doubles(level), columns })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(measure: f64, change: f64) -> Filtered {
        let periods =
            Periods { measure: vec![measure], returns: vec![change], companions: vec![vec![f64::NAN]] };
        filter(Memory::new(4.0, 1), &periods).unwrap()
    }

    #[test]
    fn one_period_moves_the_level_by_its_weights() {
        let weight = 0.6 * (1.0 - 0.5f64.powf(0.2)) + 0.35 * (1.0 - 0.5f64.powf(0.025)) + 0.05 / 21.0;
        for (measure, counted) in [(8.0, 8.0), (40.0 * std::f64::consts::E, 80.0), (f64::NAN, 6.5)] {
            assert!((after(measure, 3.0).level[0] - (4.0 + weight * (counted - 4.0))).abs() < 1e-12);
        }
    }

    #[test]
    fn only_the_six_directional_features_change_sign_with_the_return() {
        let (rise, fall) = (after(8.0, 3.0).columns, after(8.0, -3.0).columns);
        for (at, (rise, fall)) in rise.iter().zip(&fall).enumerate() {
            let directional = (OWN_FEATURES - 6..OWN_FEATURES).contains(&at);
            assert_eq!(rise[0], if directional { -fall[0] } else { fall[0] });
            assert_eq!(rise[0] == 0.0, at >= OWN_FEATURES);
        }
    }
}
