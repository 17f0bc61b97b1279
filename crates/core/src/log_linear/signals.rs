//! Features from beyond a series' own prices: its volume, implied volatility, the market, and recent jumps.
//!
//! Each is measured from its own running mean, so it has no units and is 0 where nothing is known. Saved models and
//! the pooled coefficients depend on these definitions and on their order.

use super::decay_factor;
use crate::error::{Error, Result};
use crate::packed::Doubles;
use serde::{Deserialize, Serialize};

/// A late implied volatility is taken to be the last one for this many periods. After that its features fade.
const LONGEST_WAIT: f64 = 3.0;
/// What is left of such a feature after each further period.
const FADING: f64 = 0.7;
/// The largest log ratio of volume, and of anything else, to its mean.
const WIDEST: (f64, f64) = (1.5, 3.0);
const LARGEST_MOVE: f64 = 4.0;

#[derive(Clone, Copy, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "SignalKind")]
pub enum Kind {
    /// Its log over the mean, at once and smoothed.
    Volume,
    /// The share of a period's variance that was expected news, at once and smoothed.
    Jumps,
    /// Its log over the series' level, against a quick and a slow mean of that; and over two means of its own.
    Implied,
    /// From its returns: its variance over the series' level, its latest variance over its usual, and its direction.
    Market,
}

impl Kind {
    fn half_lives(self) -> &'static [f64] {
        match self {
            Kind::Volume => &[20.0, 3.0],
            Kind::Jumps => &[4.0],
            Kind::Implied => &[60.0, 1000.0, 2.0, 20.0],
            Kind::Market => &[1.5, 5.0, 40.0, 60.0, 2.0, 8.0],
        }
    }

    fn width(self) -> usize {
        if matches!(self, Kind::Volume | Kind::Jumps) { 2 } else { 4 }
    }
}

#[derive(Serialize, Deserialize, ts_rs::TS)]
pub struct Signal {
    kind: Kind,
    /// The values seen, the last of them, and the periods since.
    count: f64,
    last: f64,
    missed: f64,
    means: [f64; 6],
    features: [f64; 4],
}

impl Signal {
    pub fn new(kind: Kind) -> Self {
        Signal { kind, count: 0.0, last: 0.0, missed: 0.0, means: [0.0; 6], features: [0.0; 4] }
    }

    /// The features after a period that has a value.
    fn describe(&mut self, value: f64, level: f64, weights: &[f64]) -> [f64; 4] {
        self.count += 1.0;
        let (start, means) = (1.0 / self.count, &mut self.means);
        // A mean of levels is a plain one at first. A mean of surprises starts from zero.
        let mut smooth = |i: usize, value: f64, least: f64| {
            means[i] += weights[i].max(least) * (value - means[i]);
            means[i]
        };
        match self.kind {
            Kind::Volume => {
                let log = libm::log(value);
                let surprise = (log - smooth(0, log, start)).clamp(-WIDEST.0, WIDEST.0);
                [surprise, smooth(1, surprise, 0.0), 0.0, 0.0]
            }
            Kind::Jumps => [value, smooth(0, value, 0.0), 0.0, 0.0],
            Kind::Implied => {
                let log = 2.0 * libm::log(value);
                let gap = log - libm::log(level);
                [0, 1, 2, 3].map(|i| [gap, log][i / 2] - smooth(i, [gap, log][i / 2], start))
            }
            Kind::Market => {
                let [quick, middle, slow] = [0, 1, 2].map(|i| smooth(i, value * value, start));
                let gap = libm::log((0.6 * middle + 0.4 * slow) / level);
                let shock = (value / slow.sqrt()).clamp(-LARGEST_MOVE, LARGEST_MOVE);
                let recent = libm::log(quick / slow + 0.1);
                [gap - smooth(3, gap, start), recent, smooth(4, shock, 0.0), smooth(5, shock, 0.0)]
            }
        }
    }

    fn step(&mut self, value: f64, level: f64, weights: &[f64]) {
        // A market that did not move was closed.
        let is_known = match self.kind {
            Kind::Market => value.abs() > 0.0,
            Kind::Jumps => value >= 0.0,
            _ => value > 0.0,
        };
        (self.last, self.missed) = if is_known { (value, 0.0) } else { (self.last, self.missed + 1.0) };
        let waits = self.count > 0.0 && self.missed <= LONGEST_WAIT;
        self.features = match self.kind {
            _ if is_known => self.describe(value, level, weights),
            Kind::Implied if waits => self.describe(self.last, level, weights),
            Kind::Market if waits => self.features,
            Kind::Volume => self.describe(libm::exp(self.means[0]), level, weights),
            _ => self.features.map(|feature| FADING * feature),
        };
        if matches!(self.kind, Kind::Volume) && self.last == 0.0 {
            self.count = 0.0;
        }
        self.features = self.features.map(|feature| feature.clamp(-WIDEST.1, WIDEST.1));
    }
}

/// Moves each signal over its column of `values`. Gives the signals, and all their features after each period.
pub fn filter(
    mut signals: Vec<Signal>,
    values: &[Vec<f64>],
    level: &[f64],
) -> Result<(Vec<Signal>, Vec<Doubles>)> {
    if signals.len() != values.len() || values.iter().any(|column| column.len() != level.len()) {
        return Err(Error::Data("The columns differ in length.".into()));
    }
    let mut columns = Vec::new();
    for (signal, values) in signals.iter_mut().zip(values) {
        let weights: Vec<f64> =
            signal.kind.half_lives().iter().map(|&life| 1.0 - decay_factor(life)).collect();
        let mut own = vec![vec![0.0; level.len()]; signal.kind.width()];
        for (at, (&value, &level)) in values.iter().zip(level).enumerate() {
            signal.step(value, level, &weights);
            own.iter_mut().zip(signal.features).for_each(|(column, feature)| column[at] = feature);
        }
        columns.extend(own.into_iter().map(Doubles));
    }
    Ok((signals, columns))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last(kind: Kind, values: &[f64]) -> Vec<f64> {
        let (_, columns) =
            filter(vec![Signal::new(kind)], &[values.to_vec()], &vec![1.0; values.len()]).unwrap();
        columns.iter().map(|column| column[values.len() - 1]).collect()
    }

    #[test]
    fn a_signal_has_no_units_and_ignores_a_missing_start() {
        for kind in [Kind::Volume, Kind::Implied, Kind::Market] {
            let (plain, scaled) =
                (last(kind, &[2.0, 3.0, 5.0]), last(kind, &[f64::NAN, 200.0, 300.0, 500.0]));
            assert!(plain[0] > 0.1 && plain.iter().zip(scaled).all(|(a, b)| (a - b).abs() < 1e-12));
        }
    }

    #[test]
    fn a_late_implied_volatility_is_the_last_one_and_a_lost_one_fades() {
        assert_eq!(last(Kind::Implied, &[2.0, 5.0, f64::NAN]), last(Kind::Implied, &[2.0, 5.0, 5.0]));
        let lost = [&[2.0, 5.0][..], &[f64::NAN; 40]].concat();
        assert!(last(Kind::Implied, &lost).iter().all(|feature| feature.abs() < 1e-4));
    }
}
