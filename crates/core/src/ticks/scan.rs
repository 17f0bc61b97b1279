//! Cleaning records into ticks, from any point of the input.

use super::spike::{NEIGHBOURS, is_spike, is_surely_sound, may_hold_spike};
use super::thin::{Part, Thinner};
use super::zone::{TIMES, Zone};
use super::{Cause, Counts, Fault, NO_PRICE, Rules, Tick};
use serde::{Deserialize, Serialize};
use wide::f64x2;

/// The most lines that are taken in one go: as many as a reader passes.
const ORDERLY_RUN: usize = 512;
/// Ticks that come one by one are judged once there are this many.
const JUDGED_AT: usize = 128;

/// How the times of a source become instants.
#[derive(Clone, Default, Deserialize, ts_rs::TS)]
pub struct Clock {
    pub zone: Zone,
    /// The length of a bar that is stamped with its start, and otherwise 0.
    pub delay: f64,
    pub bars: bool,
}

/// Consecutive lines as columns. A trade has its price as both sides. NaN marks a side that is not given,
/// or as the time, a line that holds no record.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    pub times: &'a [f64],
    pub bids: &'a [f64],
    pub asks: &'a [f64],
}

/// Its line; the earlier and the later instant that its time may mean; its bid and its ask, or NaN; 1 for a bar.
pub type Record = [f64; 6];

/// All that a scanner needs to know of the records before it.
#[derive(Clone, Default, Serialize, Deserialize, ts_rs::TS)]
pub struct Carry {
    /// Whether this is the state that a scan from the very start would be in.
    pub settled: bool,
    pub bid: Option<f64>,
    pub ask: Option<f64>,
    /// The time of the previous record, and the latest of all so far.
    pub previous: Option<f64>,
    pub latest: Option<f64>,
    /// The last ticks. The first `judged` were passed on; the rest await the neighbours that show a spike.
    #[serde(with = "crate::packed")]
    #[ts(type = "Uint8Array")]
    pub recent: Vec<Tick>,
    pub judged: usize,
}

/// All that is known of some of one symbol's records, but for its periods.
#[derive(Default, Serialize, Deserialize, ts_rs::TS)]
pub struct Track {
    /// The records that came before the scanner had settled. Nothing else here counts them.
    #[serde(with = "crate::packed")]
    #[ts(type = "Uint8Array")]
    pub head: Vec<Record>,
    pub counts: Counts,
    /// The line and the time of the earliest record after the head.
    pub earliest: Option<[f64; 2]>,
    pub carry: Carry,
}

/// What a scanner made of its stretch of the input.
pub struct Piece {
    pub track: Track,
    pub parts: Vec<Part>,
}

/// All that a usual line needs and changes, so that it touches little memory.
#[derive(Clone, Copy)]
struct Steady {
    /// What turns a time into an instant, from `previous` until before `until`.
    shift: f64,
    previous: f64,
    until: f64,
    /// The sides of the last line, unless `carry` has taken them over.
    sides: [f64; 2],
}

const UNSTEADY: Steady = Steady { shift: 0.0, previous: 0.0, until: f64::NEG_INFINITY, sides: [0.0; 2] };

#[repr(C)]
pub struct Scanner<'a> {
    steady: Steady,
    carry: Carry,
    rules: &'a Rules,
    clock: &'a Clock,
    head: Vec<Record>,
    earliest: Option<[f64; 2]>,
    thinner: Thinner<'a>,
    counts: Counts,
}

impl<'a> Scanner<'a> {
    /// With the default carry, it knows nothing of what came before.
    pub fn new(rules: &'a Rules, clock: &'a Clock, carry: Carry) -> Self {
        let (steady, thinner, counts) = (UNSTEADY, Thinner::new(rules), Counts::default());
        Scanner { steady, carry, rules, clock, head: Vec::new(), earliest: None, thinner, counts }
    }

    /// Whether it knows nothing, and has taken nothing.
    pub fn is_blank(&self) -> bool {
        !self.carry.settled && self.head.is_empty()
    }

    /// `line` is the number of the first.
    #[inline(never)]
    pub fn take_batch(&mut self, Batch { times, bids, asks }: Batch, line: f64) -> Result<(), Fault> {
        let mut at = 0;
        loop {
            at += self.take_orderly(&times[at..], &bids[at..], &asks[at..]);
            let Some(&time) = times.get(at) else { break };
            if !time.is_nan() && !self.take_usual(time, bids[at], asks[at]) {
                self.take_line(line + at as f64, time, [bids[at], asks[at]])?;
            }
            at += 1;
        }
        self.judge(NEIGHBOURS);
        Ok(())
    }

    #[inline(never)]
    pub fn take_line(&mut self, line: f64, time: f64, sides @ [bid, ask]: [f64; 2]) -> Result<(), Fault> {
        if !TIMES.contains(&time) || sides.iter().any(|side| side.is_infinite()) {
            let cause = if TIMES.contains(&time) { Cause::Price } else { Cause::Time };
            return Err(Fault::new(cause, line, b""));
        }
        let Clock { ref zone, delay, bars } = *self.clock;
        self.end_steady();
        let (earlier, later) = zone.instants_of(time);
        self.take_record([line, earlier + delay, later + delay, bid, ask, f64::from(u8::from(bars))])?;
        if let (Some(previous), Some(_)) = (self.carry.previous, self.earliest) {
            let (offset, clock) = zone.steady_around(previous - delay);
            let shift = delay - offset;
            let until =
                if previous - shift < clock.start { f64::NEG_INFINITY } else { clock.end.min(TIMES.end) };
            self.steady = Steady { shift, previous, until: until + shift, ..UNSTEADY };
        }
        if self.carry.recent.len() >= JUDGED_AT {
            self.judge(NEIGHBOURS);
        }
        Ok(())
    }

    /// The same as `take_line`, if the line is in order and has two sound sides. Says whether it was.
    #[inline(always)]
    pub fn take_usual(&mut self, time: f64, bid: f64, ask: f64) -> bool {
        let time = time + self.steady.shift;
        if !(time >= self.steady.previous
            && time < self.steady.until
            && bid > 0.0
            && ask >= bid
            && ask < NO_PRICE)
        {
            return false;
        }
        (self.steady.previous, self.steady.sides) = (time, [bid, ask]);
        self.carry.recent.push([time, mid(bid, ask)]);
        if self.carry.recent.len() >= JUDGED_AT {
            self.judge(NEIGHBOURS);
        }
        true
    }

    /// The same for as many leading lines as it can, two at a time.
    fn take_orderly(&mut self, times: &[f64], bids: &[f64], asks: &[f64]) -> usize {
        let Steady { shift, previous, until, .. } = self.steady;
        let mut ticks = [[0.0; 2]; 2];
        // Where one line is odd many often are, and making room for nothing is slow.
        if pair_up([times, bids, asks], [shift, previous, until], &mut ticks) == 0 {
            return 0;
        }
        let (recent, most) = (&mut self.carry.recent, times.len().min(ORDERLY_RUN));
        let before = recent.len();
        recent.resize(before + most, [0.0; 2]);
        let length = pair_up([times, bids, asks], [shift, previous, until], &mut recent[before..]);
        recent.truncate(before + length);
        self.steady.previous = times[length - 1] + shift;
        self.steady.sides = [bids[length - 1], asks[length - 1]];
        length
    }

    /// Brings `carry` up to the last usual line.
    fn end_steady(&mut self) {
        let Steady { previous, sides: [bid, ask], .. } = std::mem::replace(&mut self.steady, UNSTEADY);
        if bid > 0.0 {
            (self.carry.bid, self.carry.ask) = (Some(bid), Some(ask));
            self.advance_to(previous);
        }
    }

    fn advance_to(&mut self, time: f64) {
        self.carry.previous = Some(time);
        self.carry.latest = Some(self.carry.latest.map_or(time, |latest| latest.max(time)));
    }

    /// In the hour that autumn repeats, the clocks have gone back once the stamps do, or a bar's comes again.
    fn instant_of(&self, earlier: f64, later: f64, bar: bool) -> Option<f64> {
        let Some(previous) = self.carry.previous else {
            return (earlier == later || self.carry.settled).then_some(earlier);
        };
        let slack = self.rules.max_disorder.min((later - earlier) / 2.0);
        Some(if earlier < previous - slack || (bar && earlier <= previous) { later } else { earlier })
    }

    #[inline(never)]
    pub fn take_record(
        &mut self,
        record @ [line, earlier, later, bid, ask, bar]: Record,
    ) -> Result<(), Fault> {
        let [bid, ask] = [bid, ask].map(|side| (!side.is_nan()).then_some(side));
        let mut ignored = Counts::default();
        let settled = self.carry.settled;
        if !settled {
            self.head.push(record);
        }
        if bid.is_none() && ask.is_none() {
            self.counts.no_price += u64::from(settled);
            return Ok(());
        }
        let time = self.instant_of(earlier, later, bar != 0.0);
        if let Some(time) = time {
            self.check_order(line, time)?;
            self.advance_to(time);
        }
        let counts = if settled { &mut self.counts } else { &mut ignored };
        let carry = &mut self.carry;
        if [bid, ask].iter().flatten().any(|&side| side <= 0.0) {
            counts.non_positive += 1;
            return Ok(());
        }
        if [bid, ask].iter().flatten().any(|&side| side >= NO_PRICE) {
            counts.no_price += 1;
            return Ok(());
        }
        (carry.bid, carry.ask) = (bid.or(carry.bid), ask.or(carry.ask));
        match (time, carry.bid, carry.ask) {
            (_, Some(bid), Some(ask)) if bid > ask => counts.crossed += 1,
            (Some(time), Some(bid), Some(ask)) => carry.recent.push([time, mid(bid, ask)]),
            _ => counts.no_price += 1,
        }
        if !settled && carry.recent.len() == 2 * NEIGHBOURS {
            (carry.settled, carry.judged) = (true, NEIGHBOURS);
        }
        Ok(())
    }

    fn check_order(&mut self, line: f64, time: f64) -> Result<(), Fault> {
        if self.carry.latest.is_some_and(|latest| time < latest - self.rules.max_disorder) {
            return Err(Fault::new(Cause::Disorder, line, b""));
        }
        if self.carry.settled {
            self.counts.out_of_order +=
                u64::from(self.carry.previous.is_some_and(|previous| time < previous));
            if self.earliest.is_none_or(|[_, earliest]| time < earliest) {
                self.earliest = Some([line, time]);
            }
        }
        Ok(())
    }

    /// Passes on all but the last `waiting` ticks, without the spikes.
    #[inline(never)]
    fn judge(&mut self, waiting: usize) {
        let Carry { settled, recent, judged, .. } = &mut self.carry;
        let end = recent.len().saturating_sub(waiting);
        if !*settled || end <= *judged {
            return;
        }
        let mut from = *judged;
        let near = &recent[from.saturating_sub(1)..recent.len().min(end + 1)];
        if let Some(least) = self.rules.spike.filter(|&least| may_hold_spike(near, least)) {
            for at in (*judged..end).filter(|&at| is_spike(recent, at, least)) {
                self.thinner.take(&recent[from..at]);
                self.counts.spikes += 1;
                from = at + 1;
            }
        }
        self.thinner.take(&recent[from..end]);
        *judged = end.min(NEIGHBOURS);
        recent.drain(..end - *judged);
    }

    /// Passes on the waiting ticks that need no more neighbours, so that a live period need not wait for them.
    pub fn hurry(&mut self) {
        self.judge(NEIGHBOURS);
        let Carry { recent, judged, .. } = &self.carry;
        let is_sound = |at: &usize| self.rules.spike.is_none_or(|least| is_surely_sound(recent, *at, least));
        let sound = (*judged..recent.len()).take_while(is_sound).count();
        self.judge(recent.len() - judged - sound);
    }

    /// Ends the scan. `last` says that no more input follows, so that no tick need wait for neighbours.
    #[inline(never)]
    pub fn finish(mut self, last: bool) -> Piece {
        self.end_steady();
        self.judge(if last { 0 } else { NEIGHBOURS });
        let Scanner { head, thinner, counts, earliest, carry, .. } = self;
        let counts = Counts { outside_session: thinner.outside_session, ..counts };
        Piece { track: Track { head, counts, earliest, carry }, parts: thinner.parts }
    }
}

fn mid(bid: f64, ask: f64) -> f64 {
    0.5 * bid + 0.5 * ask
}

/// Fills `ticks` two at a time, while the quotes are sound and their shifted times go on from `previous` and
/// stay below `until`. Says how many it filled.
#[inline(never)]
fn pair_up(
    [times, bids, asks]: [&[f64]; 3],
    [shift, previous, until]: [f64; 3],
    ticks: &mut [Tick],
) -> usize {
    let (shift, mut previous, until) = (f64x2::splat(shift), f64x2::splat(previous), f64x2::splat(until));
    let (ticks, times, bids, asks) = (
        ticks.as_chunks_mut::<2>().0,
        times.as_chunks::<2>().0,
        bids.as_chunks::<2>().0,
        asks.as_chunks::<2>().0,
    );
    let pairs = ticks.len().min(times.len()).min(bids.len()).min(asks.len());
    for at in 0..pairs {
        let (time, bid, ask) = (f64x2::from(times[at]) + shift, f64x2::from(bids[at]), f64x2::from(asks[at]));
        let in_order =
            time.simd_ge(f64x2::from([previous.to_array()[1], time.to_array()[0]])) & time.simd_lt(until);
        let sound = bid.simd_gt(f64x2::ZERO) & ask.simd_ge(bid) & ask.simd_lt(f64x2::splat(NO_PRICE));
        if (in_order & sound).to_bitmask() != 0b11 {
            return 2 * at;
        }
        let mid = bid * 0.5 + ask * 0.5;
        ticks[at] = [time.interleave_low(mid).to_array(), time.interleave_high(mid).to_array()];
        previous = time;
    }
    2 * pairs
}
