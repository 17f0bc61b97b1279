//! A company's reports, found in its own rows. They come once a quarter, and tend to keep their week and weekday.
//!
//! Each day has a prior weight, from the likely reports of earlier quarters. Once seen, that is multiplied by how much
//! the day looked like a report. A day's chance is its share of the weight within half a quarter on each side.

use super::jump::{Pair, Size};
use crate::vector::{ROUNDER, sum};
use serde::{Deserialize, Serialize};

const QUARTER: usize = 91;
const HALF_QUARTER: f64 = 45.0;
/// How much a report says of the one so many quarters later.
const ECHOES: [(usize, f64); 5] = [(1, 1.0), (2, 0.5), (3, 0.5), (4, 1.0), (8, 0.4)];
/// The percent of reports that come so many days off a whole number of quarters, among US stocks of 2005 to 2016.
const OFFSETS: [f64; 16] = [33.0, 7.5, 2.0, 1.0, 1.0, 2.0, 2.0, 6.5, 1.5, 0.3, 0.2, 0.2, 0.2, 0.7, 1.3, 0.4];
/// A year is longer than four quarters, so a report a year on is seldom earlier, and often later.
const YEARLY_DRIFT: (f64, f64) = (0.3, 1.3);
const LAGS: usize = 8 * QUARTER + OFFSETS.len();
/// The weight of any trading day, which lets a schedule change.
const ANY_DAY: f64 = 0.002;
const TRADING_DAYS_A_DAY: f64 = 5.0 / 7.0;
/// A day that was less likely a report than this is forgotten.
const LEAST_CHANCE: f64 = 0.03;
/// The jumps of a usual stock.
const PRIOR_SIZE: Pair = [3.0, 8.0];
/// The log odds that there is a cycle start here, stay within these bounds, and earn full trust here.
const START_ODDS: f64 = -1.0;
const ODDS_BOUNDS: (f64, f64) = (-8.0, 15.0);
const TRUSTED_ODDS: f64 = 3.0;

/// The weight that a report gives to all days up to each lag.
const CUMULATIVE: [f64; LAGS] = {
    let mut weights = [0.0; LAGS];
    let mut lag = 1;
    while lag < LAGS {
        weights[lag] = weights[lag - 1];
        let mut echo = 0;
        while echo < ECHOES.len() {
            let (quarters, weight) = ECHOES[echo];
            let offset = lag.abs_diff(quarters * QUARTER);
            let drift = match (quarters >= 4, lag >= quarters * QUARTER) {
                (true, true) => YEARLY_DRIFT.1,
                (true, false) if offset > 1 => YEARLY_DRIFT.0,
                _ => 1.0,
            };
            if offset < OFFSETS.len() {
                weights[lag] += weight * drift * OFFSETS[offset] / 100.0;
            }
            echo += 1;
        }
        lag += 1;
    }
    weights
};

/// Half a quarter, and a lag at which even the days that much earlier have all their weight.
const MARGIN: usize = HALF_QUARTER as usize;
const LONGEST: usize = LAGS + MARGIN;
/// The same from lag −[`MARGIN`] on, and level at both ends, so that a lag needs only one check.
static PADDED: [f64; LONGEST + 2 * MARGIN + 1] = {
    let (mut padded, mut lag) = ([0.0; _], 0);
    while lag + MARGIN < padded.len() {
        padded[lag + MARGIN] = CUMULATIVE[if lag < LAGS { lag } else { LAGS - 1 }];
        lag += 1;
    }
    padded
};

/// Days count from the epoch.
#[derive(Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Cycle {
    /// The last quarter's days, and their weights.
    days: Vec<f64>,
    weights: Vec<f64>,
    /// For the last of those, whose chance is not final, the pair of variances that each added.
    unsettled: Vec<f64>,
    /// Earlier days that may have been reports, with their chances.
    reports: Vec<f64>,
    chances: Vec<f64>,
    size: Size,
    log_odds: f64,
}

/// How many times likelier a day is under a report than under none: by its prices, and with its volume too.
#[derive(Clone, Copy)]
pub struct Evidence {
    pub prices: f64,
    pub all: f64,
}

impl Cycle {
    pub fn new() -> Self {
        let [days, weights, unsettled, reports, chances] = Default::default();
        Cycle { days, weights, unsettled, reports, chances, size: Size::UNKNOWN, log_odds: START_ODDS }
    }

    pub fn is_whole(&self) -> bool {
        (self.days.len(), self.reports.len()) == (self.weights.len(), self.chances.len())
            && self.unsettled.len().is_multiple_of(2)
            && self.unsettled.len() <= 2 * self.days.len()
    }

    /// The prior weight of a `day`, and of all the days after `from`, up to `to`.
    fn weights_near(&self, day: f64, from: f64, to: f64) -> (f64, f64) {
        let shifted =
            |offset: f64| &PADDED[((MARGIN as f64 + offset) as usize).min(2 * MARGIN)..][..LONGEST + 1];
        let [today, yesterday, before, after] = [0.0, -1.0, from - day, to - day].map(shifted);
        self.reports.iter().zip(&self.chances).fold((0.0, 0.0), |(own, all), (report, chance)| {
            // The low bits of the sum hold the whole number, which spares a checked conversion.
            let lag = ((day - report + ROUNDER).to_bits() as u32 as usize).min(LONGEST);
            (own + chance * (today[lag] - yesterday[lag]), all + chance * (after[lag] - before[lag]))
        })
    }

    fn first_rival(&self, day: f64) -> usize {
        self.days.partition_point(|earlier| day - earlier >= HALF_QUARTER)
    }

    /// The prior weight of a day that is yet to come, and the weight of its rivals.
    fn odds(&self, day: f64) -> (f64, f64) {
        let past = sum(&self.weights[self.first_rival(day)..]);
        let from = self.days.last().map_or(day - 1.0, |last| last.max(day - HALF_QUARTER));
        let to = day + HALF_QUARTER - 1.0;
        let (own, all) = self.weights_near(day, from, to);
        let others = all - own;
        (own + ANY_DAY, past + others.max(0.0) + ANY_DAY * TRADING_DAYS_A_DAY * (to - from - 1.0))
    }

    /// The chance of a report on a later day, whose odds are multiplied by `hint`.
    pub fn chance(&self, day: f64, hint: f64) -> f64 {
        let (own, rivals) = self.odds(day);
        own * hint / (own * hint + rivals)
    }

    /// From 0, where the rows show no cycle, to 1.
    pub fn trust(&self) -> f64 {
        (self.log_odds / TRUSTED_ODDS).clamp(0.0, 1.0)
    }

    pub fn size(&self) -> Pair {
        self.size.mean(PRIOR_SIZE)
    }

    /// Takes in the next day. Gives its chance of a report, as it was before the day and as it is after.
    pub fn observe(&mut self, day: f64, hint: f64, evidence: Evidence, excess: Pair) -> (f64, f64) {
        let (own, rivals) = self.odds(day);
        // The cycle competes with reports on days drawn at random. Volume has no say, since expiries give it a cycle.
        let likelihood = |chance: f64| 1.0 + chance * (evidence.prices - 1.0);
        let at_random = 1.0 / (TRADING_DAYS_A_DAY * QUARTER as f64);
        let gain = libm::log(likelihood(own / (own + rivals)) / likelihood(at_random));
        self.log_odds = (self.log_odds + gain).clamp(ODDS_BOUNDS.0, ODDS_BOUNDS.1);
        let (before, after) = (own * hint, own * hint * evidence.all);
        self.days.push(day);
        self.weights.push(after);
        self.unsettled.extend(excess);
        self.settle(day);
        (before / (before + rivals), after / (after + rivals))
    }

    /// Fixes the chance of each day whose rivals have all been seen.
    fn settle(&mut self, today: f64) {
        while let at = self.days.len() - self.unsettled.len() / 2
            && let Some(&day) = self.days.get(at).filter(|&day| today - day >= HALF_QUARTER)
        {
            let first = self.first_rival(day).min(at);
            let end = self.days.partition_point(|later| later - day < HALF_QUARTER).max(at + 1);
            let chance = self.weights[at] / sum(&self.weights[first..end]);
            self.size.observe([self.unsettled[0], self.unsettled[1]], chance, chance * QUARTER as f64);
            self.unsettled.drain(..2);
            self.days.drain(..first);
            self.weights.drain(..first);
            if chance > LEAST_CHANCE {
                self.reports.push(day);
                self.chances.push(chance);
            }
        }
        let forgotten = self.reports.partition_point(|report| today - report >= LAGS as f64);
        self.reports.drain(..forgotten);
        self.chances.drain(..forgotten);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three years of weekdays, of which those that `is_report` stand out.
    fn after(is_report: impl Fn(usize) -> bool) -> Cycle {
        let mut cycle = Cycle::new();
        for day in (0..12 * QUARTER).filter(|day| day % 7 < 5) {
            let ratio = if is_report(day) { 200.0 } else { 0.3 };
            cycle.observe(day as f64, 1.0, Evidence { prices: ratio, all: ratio }, [0.0; 2]);
        }
        cycle
    }

    #[test]
    fn a_quarter_holds_about_one_report_most_likely_on_its_usual_day() {
        let cycle = after(|day| day % QUARTER == 30);
        let chances: Vec<f64> =
            (0..QUARTER - 15).map(|day| cycle.chance((12 * QUARTER + day) as f64, 1.0)).collect();
        assert_eq!(cycle.trust(), 1.0);
        assert!(chances[30] > 0.3 && chances.iter().all(|&chance| chance <= chances[30]));
        assert!((chances.iter().sum::<f64>() - 1.0).abs() < 0.15);
    }

    #[test]
    fn jumps_at_another_spacing_earn_no_trust() {
        assert_eq!(after(|day| day % 112 == 30).trust(), 0.0);
    }
}
