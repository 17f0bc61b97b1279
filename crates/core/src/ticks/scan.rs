//! Cleaning records into ticks, from any point of the input.

use super::spike::{NEIGHBOURS, is_spike, may_hold_spike};
use super::thin::{Part, Thinner};
use super::zone::{TIMES, Zone};
use super::{Cause, Counts, Fault, NO_PRICE, Rules, Tick};
use serde::{Deserialize, Serialize};
use wide::f64x2;

/// The most lines that are taken in one go: as many as a parser passes.
const ORDERLY_RUN: usize = 256;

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
pub struct Batch<'a> {
    pub times: &'a [f64],
    pub bids: &'a [f64],
    pub asks: &'a [f64],
}

/// Its line; the earlier and the later instant that its time may mean; its bid and its ask; whether it is a bar.
#[derive(Clone, Copy, Serialize, Deserialize, ts_rs::TS)]
#[ts(rename = "RawRecord")]
pub struct Record(pub f64, pub f64, pub f64, pub Option<f64>, pub Option<f64>, pub bool);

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
    pub recent: Vec<Tick>,
    pub judged: usize,
}

/// What a scan made of its stretch of the input.
#[derive(Serialize, ts_rs::TS)]
pub struct Piece {
    /// The records that came before the scanner had settled. Nothing else here counts them.
    pub head: Vec<Record>,
    pub parts: Vec<Part>,
    pub counts: Counts,
    /// The line and the time of the earliest record after the head.
    pub earliest: Option<[f64; 2]>,
    pub carry: Carry,
    pub lines: f64,
    pub fault: Option<Fault>,
}

pub struct Scanner<'a> {
    rules: &'a Rules,
    clock: &'a Clock,
    carry: Carry,
    head: Vec<Record>,
    earliest: Option<[f64; 2]>,
    thinner: Thinner<'a>,
    pub(super) counts: Counts,
    /// The lines taken so far.
    pub(super) lines: f64,
}

impl<'a> Scanner<'a> {
    /// With the default carry, it knows nothing of what came before.
    pub fn new(rules: &'a Rules, clock: &'a Clock, carry: Carry) -> Self {
        let (thinner, counts) = (Thinner::new(rules), Counts::default());
        Scanner { rules, clock, carry, head: Vec::new(), earliest: None, thinner, counts, lines: 0.0 }
    }

    #[inline(never)]
    pub fn take_batch(&mut self, Batch { times, bids, asks }: Batch) -> Result<(), Fault> {
        let mut at = 0;
        loop {
            at += self.take_orderly(&times[at..], &bids[at..], &asks[at..]);
            let Some(&time) = times.get(at) else { break };
            let (line, sides) = (self.lines + at as f64, [bids[at], asks[at]]);
            at += 1;
            if time.is_nan() {
                continue;
            }
            if !TIMES.contains(&time) || sides.iter().any(|side| side.is_infinite()) {
                let cause = if TIMES.contains(&time) { Cause::Price } else { Cause::Time };
                return Err(Fault::new(cause, line, b""));
            }
            let (earlier, later) = self.clock.zone.instants_of(time);
            let [bid, ask] = sides.map(|side| (!side.is_nan()).then_some(side));
            let Clock { delay, bars, .. } = *self.clock;
            self.take_record(Record(line, earlier + delay, later + delay, bid, ask, bars))?;
        }
        self.lines += times.len() as f64;
        self.judge(NEIGHBOURS);
        Ok(())
    }

    /// The same as `take_record`, for the leading lines that are in order and have two sound sides.
    fn take_orderly(&mut self, times: &[f64], bids: &[f64], asks: &[f64]) -> usize {
        let (Some(previous), Some(_)) = (self.carry.previous, self.earliest) else { return 0 };
        let (offset, steady) = self.clock.zone.steady_around(previous - self.clock.delay);
        let shift = self.clock.delay - offset;
        let until = steady.end.min(TIMES.end) + shift;
        if previous - shift < steady.start {
            return 0;
        }
        // Room for a few lines only: where one line is odd, many often are.
        let (recent, most) = (&mut self.carry.recent, times.len().min(ORDERLY_RUN));
        let before = recent.len();
        recent.resize(before + most, [0.0; 2]);
        let length = pair_up([times, bids, asks], [shift, previous, until], &mut recent[before..]);
        recent.truncate(before + length);
        if length > 0 {
            (self.carry.bid, self.carry.ask) = (Some(bids[length - 1]), Some(asks[length - 1]));
            self.advance_to(times[length - 1] + shift);
        }
        length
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
        record @ Record(line, earlier, later, bid, ask, bar): Record,
    ) -> Result<(), Fault> {
        let mut ignored = Counts::default();
        let settled = self.carry.settled;
        if !settled {
            self.head.push(record);
        }
        if bid.is_none() && ask.is_none() {
            self.counts.no_price += u64::from(settled);
            return Ok(());
        }
        let time = self.instant_of(earlier, later, bar);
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

    /// Ends the scan. `last` says that no more input follows, so that no tick need wait for neighbours.
    #[inline(never)]
    pub fn finish(mut self, outcome: Result<(), Fault>, last: bool) -> Piece {
        self.judge(if last { 0 } else { NEIGHBOURS });
        let Scanner { head, thinner, counts, earliest, carry, lines, .. } = self;
        let counts = Counts { outside_session: thinner.outside_session, ..counts };
        Piece { head, parts: thinner.parts, counts, earliest, carry, lines, fault: outcome.err() }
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
