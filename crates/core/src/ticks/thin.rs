//! Sorting ticks into periods, and dropping those that no grid will see.
//!
//! Of each run of ticks inside one cell of the finest grid, the last is kept, and the first unless it follows
//! closely on the run before. That leaves every grid price and every closure as it was, wherever the runs are cut.

use super::calendar::Span;
use super::{Rules, SUBGRIDS, Tick};
use wide::f64x2;

/// Some of one period's ticks. A period that ticks leave and enter again has several parts.
pub struct Part {
    pub start: f64,
    pub ticks: u64,
    pub high: f64,
    pub low: f64,
    /// The earliest and the latest tick.
    pub first: Tick,
    pub last: Tick,
    /// The ticks that were kept, in the order of the input.
    pub points: Vec<Tick>,
}

pub struct Thinner<'a> {
    rules: &'a Rules,
    pub parts: Vec<Part>,
    pub outside_session: u64,
    /// Where the previous tick fell, and its time.
    place: Result<Span, f64>,
    previous: f64,
    /// The latest time that belongs to the current run.
    run_end: f64,
    /// Whether the last point ends a run, and so gives way to a later tick of that run.
    replaceable: bool,
}

impl<'a> Thinner<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        let never = f64::NEG_INFINITY;
        Thinner {
            rules,
            parts: Vec::new(),
            outside_session: 0,
            place: Err(never),
            previous: never,
            run_end: never,
            replaceable: false,
        }
    }

    pub fn take(&mut self, mut ticks: &[Tick]) {
        while let Some((&tick, rest)) = ticks[self.extend_run(ticks)..].split_first() {
            self.start_run(tick);
            ticks = rest;
        }
    }

    /// Takes the leading ticks that continue the current run, and says how many they were.
    #[inline(never)]
    fn extend_run(&mut self, ticks: &[Tick]) -> usize {
        let (mut previous, run_end) = (self.previous, self.run_end);
        let (mut low, mut high, mut length) = (f64x2::splat(f64::INFINITY), f64x2::ZERO, 0);
        for &[a, b, c, d] in ticks.as_chunks::<4>().0 {
            let [a, b, c, d] = [f64x2::from(a), b.into(), c.into(), d.into()];
            let in_order = f64x2::splat(previous).simd_le(a) & a.simd_le(b) & b.simd_le(c) & c.simd_le(d);
            if in_order.to_bitmask() & 1 == 0 || d.to_array()[0] > run_end {
                break;
            }
            low = low.fast_min(a.fast_min(b).fast_min(c.fast_min(d)));
            high = high.fast_max(a.fast_max(b).fast_max(c.fast_max(d)));
            (previous, length) = (d.to_array()[0], length + 4);
        }
        for &tick in &ticks[length..] {
            let time = tick[0];
            if time < previous || time > run_end {
                break;
            }
            previous = time;
            (low, high) = (low.fast_min(tick.into()), high.fast_max(tick.into()));
            length += 1;
        }
        self.previous = previous;
        match (ticks[..length].last(), self.parts.last_mut()) {
            (Some(&last), Some(part)) if self.place.is_ok() => {
                part.points.truncate(part.points.len() - usize::from(self.replaceable));
                part.add(last, length, low.to_array()[1], high.to_array()[1]);
                self.replaceable = true;
            }
            _ => self.outside_session += length as u64,
        }
        length
    }

    #[inline(never)]
    fn start_run(&mut self, tick @ [time, price]: Tick) {
        let is_same_span = self.place.is_ok_and(|span| span.from < time && time <= span.to);
        if !is_same_span {
            self.place = self.rules.calendar.locate(time);
        }
        self.replaceable = is_same_span && (0.0..=self.rules.max_gap).contains(&(time - self.previous));
        let last_kept = if self.replaceable { self.previous } else { time };
        self.previous = time;
        let span = match self.place {
            Ok(span) => span,
            Err(closed_until) => {
                self.outside_session += 1;
                self.run_end = closed_until;
                return;
            }
        };
        let cell = self.rules.sample / SUBGRIDS as f64;
        self.run_end = if cell > 0.0 && self.rules.signature.is_empty() {
            let cell_end = span.from + ((time - span.from) / cell).ceil() * cell;
            cell_end.min(span.to).min(last_kept + self.rules.max_gap)
        } else {
            f64::NEG_INFINITY
        };
        match self.parts.last_mut() {
            Some(part) if part.start == span.start => part.add(tick, 1, price, price),
            _ => self.parts.push(Part {
                start: span.start,
                ticks: 1,
                high: price,
                low: price,
                first: tick,
                last: tick,
                points: vec![tick],
            }),
        }
    }
}

impl Part {
    /// Keeps `point`, which stands for `ticks` ticks.
    fn add(&mut self, point: Tick, ticks: usize, low: f64, high: f64) {
        self.points.push(point);
        self.ticks += ticks as u64;
        self.low = if low < self.low { low } else { self.low };
        self.high = if high > self.high { high } else { self.high };
        self.first = if point[0] < self.first[0] { point } else { self.first };
        self.last = if point[0] >= self.last[0] { point } else { self.last };
    }
}
