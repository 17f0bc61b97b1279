//! News that is expected: events on known dates, and the reports that a stock's own cycle foretells.
//!
//! Each period gets two factors on its variance: the one expected before it, and the one that it turned out to hold.
//! Dividing by the second keeps a jump from being taken for a lasting rise.

use super::cycle::{Cycle, Evidence};
use super::jump::{Pair, Size};
use super::{damp, decay_factor};
use crate::error::{Error, Result};
use crate::packed::Doubles;
use serde::{Deserialize, Serialize};

const DAY: f64 = 86_400_000.0;
/// In periods: of the ordinary level, of its slow counterpart, and of the usual volume.
const HALF_LIVES: [f64; 3] = [8.0, 250.0, 10.0];
/// The slow level is a plain mean at first, in which the start counts for this many periods.
const START_PERIODS: f64 = 20.0;
/// A jump's size goes with this power of the slow level, and with the rest of the current one.
const SLOW_POWER: f64 = 0.7;
/// One period adds at most this many ordinary variances.
const LARGEST_EXCESS: f64 = 80.0;
/// The log of a period's volume over the usual stays within these.
const VOLUME_BOUNDS: (f64, f64) = (-1.0, 2.0);
/// The odds of a report grow with this power of the volume on the day before.
const HINT_POWER: f64 = 1.3;
/// The jump at an event, before any was seen, for a series with no cycle.
const PRIOR_SIZE: Pair = [1.0, 1.5];
/// The chance that the move comes in the period after its event: at first, its bounds, and the weight of each new event.
const LATE: (f64, (f64, f64), f64) = (0.4, (0.01, 0.97), 0.25);
/// The share of that update which ignores the chance so far, so that a company can change its hour.
const FRESH_SHARE: f64 = 0.2;
/// In days: events this far apart are taken for reports, and stand in for the cycle for so long after and before.
const REPORTS: (f64, f64, f64) = (60.0, 135.0, 45.0);

/// The log likelihood ratio of a report: a constant, then weights on the log of the measure, of the gap and of volume.
/// They are logistic regressions on US stocks of 2005 to 2016, each without volume and with it.
const WITH_BARS: [[f64; 4]; 2] = [[-1.14, 1.89, 0.58, 0.0], [-1.39, 1.34, 0.46, 1.75]];
const WITH_CLOSES: [[f64; 4]; 2] = [[-1.43, 0.0, 1.58, 0.0], [-1.47, 0.0, 0.62, 2.86]];
const STRONGEST_EVIDENCE: f64 = 7.0;

/// New periods, in the measure's units, with NaN for what is missing. Times are in milliseconds.
#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "NewsPeriods")]
pub struct Periods {
    pub time: Vec<f64>,
    pub measure: Vec<f64>,
    pub returns: Vec<f64>,
    /// The move from the last close to the open. Absent where the measure is the squared return.
    pub gaps: Option<Vec<f64>>,
    pub volume: Option<Vec<f64>>,
    /// Ascending. Each belongs to the first period that is not before it.
    pub events: Vec<f64>,
    /// The times of the steps to forecast.
    pub ahead: Vec<f64>,
}

/// Where a period stands among the events.
#[derive(Clone, Copy, Default, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "NewsPlace")]
struct Place {
    time: Option<f64>,
    is_event: bool,
    follows_event: bool,
    last_event: Option<f64>,
    /// The days between the last two events.
    spacing: Option<f64>,
}

impl Place {
    fn next(self, time: f64, events: &[f64]) -> Place {
        let due = events[..events.partition_point(|&event| event <= time)].last().copied();
        let event = due.filter(|&event| event > self.time.unwrap_or(time - 1.0));
        let spacing = event.zip(self.last_event).map(|(event, last)| (event - last) / DAY);
        Place {
            time: Some(time),
            is_event: event.is_some(),
            follows_event: self.is_event && event.is_none(),
            last_event: event.or(self.last_event),
            spacing: spacing.or(self.spacing),
        }
    }

    /// Whether the events give this quarter's report, so that the cycle need not guess at it.
    fn has_report(&self, events: &[f64]) -> bool {
        let (time, (apart, after, before)) = (self.time.unwrap_or(0.0), REPORTS);
        if self.last_event.is_some_and(|last| time - last < after * DAY) {
            return self.spacing.is_none_or(|days| days >= apart);
        }
        let coming = &events[events.partition_point(|&event| event <= time)..];
        coming.first().is_some_and(|&next| {
            next - time < before * DAY && coming.get(1).is_none_or(|&later| later - next >= apart * DAY)
        })
    }
}

#[derive(Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "NewsMemory")]
pub struct Memory {
    periods: f64,
    /// The ordinary variance, lately and over about a year.
    level: f64,
    slow: f64,
    /// The mean of log volume, and how far the last period lay from it.
    volume: Option<f64>,
    surprise: f64,
    place: Place,
    /// The last period's likelihood ratio and excess variance.
    last: (f64, Pair),
    late: f64,
    size: Size,
    cycle: Option<Cycle>,
}

/// What news does to each step ahead.
#[derive(Default, Serialize, ts_rs::TS)]
pub struct Outlook {
    pub factors: [Vec<f64>; 2],
    /// 1 where the step holds an event.
    pub events: Vec<f64>,
    /// The chance of a report by the cycle, where the events do not give it.
    pub chances: Vec<f64>,
}

/// The factors of each period, for the measure and for the squared return.
#[derive(Serialize, ts_rs::TS)]
pub struct News {
    pub memory: Memory,
    pub expected: [Doubles; 2],
    pub found: [Doubles; 2],
    pub ahead: Outlook,
    /// The factor on the variance of a return that holds an event's whole jump, and a report's if there is a cycle.
    pub sizes: (f64, Option<f64>),
}

/// The chances that a period holds the jump of an event, and that of the cycle.
type Chances = (f64, f64);

impl Memory {
    /// At rest at the variance `start`. Only daily rows of a market that closes at weekends can have a `cycle`.
    pub fn new(start: f64, cycle: bool) -> Self {
        Memory {
            periods: START_PERIODS,
            level: start,
            slow: start,
            volume: None,
            surprise: 0.0,
            place: Place::default(),
            last: (1.0, [0.0; 2]),
            late: LATE.0,
            size: Size::UNKNOWN,
            cycle: cycle.then(Cycle::new),
        }
    }

    /// The variance in which jumps are measured, over the current level.
    fn reference(&self) -> f64 {
        libm::exp(SLOW_POWER * libm::log(self.slow / self.level))
    }

    fn trust(&self) -> f64 {
        self.cycle.as_ref().map_or(0.0, Cycle::trust)
    }

    /// What a whole jump adds, in multiples of the reference: at an event, and at a report.
    fn sizes(&self) -> (Pair, Pair) {
        let (trust, report) = (self.trust(), self.cycle.as_ref().map_or([0.0; 2], Cycle::size));
        (self.size.mean([0, 1].map(|i| trust * report[i] + (1.0 - trust) * PRIOR_SIZE[i])), report)
    }

    fn event_chance(&self, place: &Place) -> f64 {
        f64::from(place.is_event) * (1.0 - self.late) + f64::from(place.follows_event) * self.late
    }

    fn hint(&self) -> f64 {
        libm::exp(HINT_POWER * self.surprise)
    }

    fn evidence(&mut self, measure: f64, change: f64, gap: Option<f64>, volume: f64, decay: f64) -> Evidence {
        self.surprise = 0.0;
        if volume > 0.0 {
            let log = libm::log(volume);
            let usual = self.volume.unwrap_or(log);
            self.surprise = (log - usual).clamp(VOLUME_BOUNDS.0, VOLUME_BOUNDS.1);
            self.volume = Some(usual + (1.0 - decay) * (log - usual));
        }
        let (weights, moved) = gap.map_or((WITH_CLOSES, change), |gap| (WITH_BARS, gap));
        let jump = if moved.is_nan() { 0.0 } else { libm::log1p(moved * moved / self.level) };
        let signs = [1.0, libm::log(measure / self.level + 0.1), jump, self.surprise];
        let ratio =
            |weights: [f64; 4]| libm::exp(crate::linear::dot(&weights, &signs).min(STRONGEST_EVIDENCE));
        let prices = ratio(weights[0]);
        Evidence { prices, all: if volume > 0.0 { ratio(weights[1]) } else { prices } }
    }

    /// The chance that this period held its event's jump. After the second period, the event's size and hour are learned.
    fn weigh_event(&mut self, ratio: f64, excess: Pair) -> f64 {
        let (earlier, earlier_excess) = std::mem::replace(&mut self.last, (ratio, excess));
        let late = self.late;
        if self.place.is_event {
            return (1.0 - late) * ratio / ((1.0 - late) * ratio + late);
        }
        if !self.place.follows_event {
            return 0.0;
        }
        let chance = late * ratio / ((1.0 - late) * earlier + late * ratio);
        let lesson = (1.0 - FRESH_SHARE) * chance + FRESH_SHARE * ratio / (ratio + earlier);
        self.late = (late + LATE.2 * (lesson - late)).clamp(LATE.1.0, LATE.1.1);
        let days = self.place.spacing.unwrap_or(0.0);
        self.size.observe([0, 1].map(|i| excess[i] + earlier_excess[i]), 1.0, days);
        chance
    }

    fn outlook(&self, times: &[f64], events: &[f64]) -> Outlook {
        let (mut place, mut hint, trust) = (self.place, self.hint(), self.trust());
        let (sizes, reference) = (self.sizes(), self.reference());
        let mut outlook = Outlook::default();
        for &time in times {
            place = place.next(time, events);
            let hint = std::mem::replace(&mut hint, 1.0);
            let cycle = self.cycle.as_ref().filter(|_| trust > 0.0 && !place.has_report(events));
            let chance = cycle.map_or(0.0, |cycle| trust * cycle.chance((time / DAY).floor(), hint));
            let factors = factors((self.event_chance(&place), chance), sizes, reference);
            outlook.factors.iter_mut().zip(factors).for_each(|(steps, factor)| steps.push(factor));
            outlook.events.push(f64::from(place.is_event));
            outlook.chances.push(chance);
        }
        outlook
    }
}

/// An event may be the very report that the cycle expects, so the larger counts, and not their sum.
fn factors((event, report): Chances, sizes: (Pair, Pair), reference: f64) -> Pair {
    [0, 1].map(|i| 1.0 + reference * (event * sizes.0[i]).max(report * sizes.1[i]))
}

pub fn filter(mut memory: Memory, periods: &Periods) -> Result<News> {
    let Periods { time, measure, returns, gaps, volume, events, ahead } = periods;
    let columns = [Some(measure), Some(returns), gaps.as_ref(), volume.as_ref()];
    if columns.iter().flatten().any(|values| values.len() != time.len()) {
        return Err(Error::Data("The columns differ in length.".into()));
    }
    if !memory.cycle.as_ref().is_none_or(Cycle::is_whole) {
        return Err(Error::State("The model is damaged: its cycle of reports has lost days.".into()));
    }
    let [fast, slow, usual] = HALF_LIVES.map(decay_factor);
    let [mut expected, mut found]: [[Doubles; 2]; 2] = Default::default();
    for (at, &now) in time.iter().enumerate() {
        let (level, change, reference) = (memory.level, returns[at], memory.reference());
        let stand_in = if change.is_nan() { level } else { 0.5 * (level + change * change) };
        let value = if measure[at].is_nan() { stand_in } else { measure[at] };
        let square = if change.is_nan() { value } else { change * change };
        let excess =
            [value, square].map(|variance| ((variance / level - 1.0) / reference).min(LARGEST_EXCESS));

        memory.place = memory.place.next(now, events);
        let (sizes, hint, before) = (memory.sizes(), memory.hint(), memory.event_chance(&memory.place));
        let trust = if memory.place.has_report(events) { 0.0 } else { memory.trust() };
        let (gap, traded) = (gaps.as_ref().map(|gaps| gaps[at]), volume.as_ref().map_or(0.0, |all| all[at]));
        let evidence = memory.evidence(value, change, gap, traded, usual);
        let after = memory.weigh_event(evidence.all, excess);
        let day = (now / DAY).floor();
        let report =
            memory.cycle.as_mut().map_or((0.0, 0.0), |cycle| cycle.observe(day, hint, evidence, excess));

        let prior = factors((before, trust * report.0), sizes, reference);
        let mut held = factors((after, trust * report.1), sizes, reference);
        if gap.is_none() {
            held[0] = held[1];
        }
        for i in 0..2 {
            expected[i].0.push(prior[i]);
            found[i].0.push(held[i]);
        }
        let ordinary = damp(value / held[0], level);
        memory.periods += 1.0;
        memory.slow += (1.0 - slow).max(1.0 / memory.periods) * (ordinary - memory.slow);
        // Through a run of zeros the level would vanish.
        memory.level = (level + (1.0 - fast) * (ordinary - level)).max(0.01 * memory.slow);
    }
    let ((event, report), reference) = (memory.sizes(), memory.reference());
    let sizes = (1.0 + reference * event[1], (memory.trust() > 0.0).then_some(1.0 + reference * report[1]));
    Ok(News { ahead: memory.outlook(ahead, events), memory, expected, found, sizes })
}
