//! A company's reports, found in its own rows. They come once a quarter, and tend to keep their week and weekday.
//!
//! Each day has a prior weight, from the likely reports of earlier quarters. Once seen, that is multiplied by how much
//! the day looked like a report. A day's chance is its share of the weight within half a quarter on each side.

use super::jump::{Pair, Size};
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

/// Days count from the epoch.
#[derive(Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Cycle {
    /// The last quarter's days, each with its weight.
    recent: Vec<(f64, f64)>,
    /// The last of those, whose chance is not final, with the variance that each added.
    unsettled: Vec<Pair>,
    /// Earlier days that may have been reports, with their chances.
    reports: Vec<(f64, f64)>,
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
        let (recent, unsettled, reports) = Default::default();
        Cycle { recent, unsettled, reports, size: Size::UNKNOWN, log_odds: START_ODDS }
    }

    pub fn is_whole(&self) -> bool {
        self.unsettled.len() <= self.recent.len()
    }

    /// The prior weight of the days after `from`, up to `to`.
    fn weight_between(&self, from: f64, to: f64) -> f64 {
        let until = |day: f64, report: f64| CUMULATIVE[((day - report) as usize).min(LAGS - 1)];
        self.reports.iter().map(|&(report, chance)| chance * (until(to, report) - until(from, report))).sum()
    }

    /// The prior weight of a day that is yet to come, and the weight of its rivals.
    fn weights(&self, day: f64) -> (f64, f64) {
        let seen = self.recent.iter().rev().take_while(|(earlier, _)| day - earlier < HALF_QUARTER);
        let past: f64 = seen.map(|(_, weight)| weight).sum();
        let from = self.recent.last().map_or(day - 1.0, |last| last.0.max(day - HALF_QUARTER));
        let to = day + HALF_QUARTER - 1.0;
        let own = self.weight_between(day - 1.0, day);
        let others = self.weight_between(from, to) - own;
        (own + ANY_DAY, past + others.max(0.0) + ANY_DAY * TRADING_DAYS_A_DAY * (to - from - 1.0))
    }

    /// The chance of a report on a later day, whose odds are multiplied by `hint`.
    pub fn chance(&self, day: f64, hint: f64) -> f64 {
        let (own, rivals) = self.weights(day);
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
        let (own, rivals) = self.weights(day);
        // The cycle competes with reports on days drawn at random. Volume has no say, since expiries give it a cycle.
        let likelihood = |chance: f64| 1.0 + chance * (evidence.prices - 1.0);
        let at_random = 1.0 / (TRADING_DAYS_A_DAY * QUARTER as f64);
        let gain = libm::log(likelihood(own / (own + rivals)) / likelihood(at_random));
        self.log_odds = (self.log_odds + gain).clamp(ODDS_BOUNDS.0, ODDS_BOUNDS.1);
        let (before, after) = (own * hint, own * hint * evidence.all);
        self.recent.push((day, after));
        self.unsettled.push(excess);
        self.settle(day);
        (before / (before + rivals), after / (after + rivals))
    }

    /// Fixes the chance of each day whose rivals have all been seen.
    fn settle(&mut self, today: f64) {
        while let Some(&(day, weight)) = self.recent.get(self.recent.len() - self.unsettled.len())
            && today - day >= HALF_QUARTER
        {
            let near = self.recent.iter().filter(|(other, _)| (other - day).abs() < HALF_QUARTER);
            let chance = weight / near.map(|(_, weight)| weight).sum::<f64>();
            self.size.observe(self.unsettled.remove(0), chance, chance * QUARTER as f64);
            if chance > LEAST_CHANCE {
                self.reports.push((day, chance));
            }
            let stale = self.recent.partition_point(|(other, _)| day - other >= HALF_QUARTER);
            self.recent.drain(..stale);
            self.reports.retain(|(report, _)| today - report < LAGS as f64);
        }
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
        let chances: Vec<f64> = (0..QUARTER - 15).map(|day| cycle.chance((12 * QUARTER + day) as f64, 1.0)).collect();
        assert_eq!(cycle.trust(), 1.0);
        assert!(chances[30] > 0.3 && chances.iter().all(|&chance| chance <= chances[30]));
        assert!((chances.iter().sum::<f64>() - 1.0).abs() < 0.15);
    }

    #[test]
    fn jumps_at_another_spacing_earn_no_trust() {
        assert_eq!(after(|day| day % 112 == 30).trust(), 0.0);
    }
}
