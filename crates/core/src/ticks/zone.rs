//! Clock time and UTC. The host knows the zones, and passes each as a table.

use serde::Deserialize;
use std::ops::Range;

pub const SECOND: f64 = 1e6;
pub const DAY: f64 = 86_400.0 * SECOND;
/// The years 1900 to 2199.
pub const TIMES: Range<f64> = -25_567.0 * DAY..84_006.0 * DAY;

#[derive(Clone, Default, Deserialize, ts_rs::TS)]
pub struct Zone {
    /// The instants at which the clocks change, ascending.
    pub changes: Vec<f64>,
    /// How far the clocks are ahead of UTC before each change, and after the last. None means UTC.
    pub offsets: Vec<f64>,
}

impl Zone {
    fn offset(&self, era: usize) -> f64 {
        self.offsets.get(era).copied().unwrap_or(0.0)
    }

    fn era_of(&self, instant: f64) -> usize {
        self.changes.partition_point(|&change| change <= instant)
    }

    pub fn clock_at(&self, instant: f64) -> f64 {
        instant + self.offset(self.era_of(instant))
    }

    /// The first and the last instant at which the clocks show `clock`; they differ in the hour that autumn
    /// repeats. A time that spring skips is read by the offset before the change.
    #[inline(never)]
    pub fn instants_of(&self, clock: f64) -> (f64, f64) {
        let [before, after] = [clock - DAY, clock + DAY].map(|near| clock - self.offset(self.era_of(near)));
        match (self.clock_at(before) == clock, self.clock_at(after) == clock) {
            (true, true) => (before, after),
            (false, true) => (after, after),
            _ => (before, before),
        }
    }

    /// The offset at `instant`, and the clock times around it that have that offset and are not ambiguous.
    pub fn steady_around(&self, instant: f64) -> (f64, Range<f64>) {
        let era = self.era_of(instant);
        let offset = self.offset(era);
        let from = era.checked_sub(1).map(|past| self.changes[past] + offset.max(self.offset(past)));
        let until = self.changes.get(era).map(|change| change + offset.min(self.offset(era + 1)));
        (offset, from.unwrap_or(f64::NEG_INFINITY)..until.unwrap_or(f64::INFINITY))
    }
}

/// Days from 1970-01-01 to a Gregorian date, if there is such a date.
pub fn day_number(year: i64, month: i64, day: i64) -> Option<i64> {
    let first_of = |month: i64| {
        // A year that starts in March has its leap day last.
        let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
        const MARCH_OF_YEAR_0: i64 = -719_468;
        MARCH_OF_YEAR_0 + 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5
    };
    let exists = (1..=12).contains(&month) && day >= 1 && first_of(month) + day <= first_of(month + 1);
    exists.then(|| first_of(month) + day - 1)
}
