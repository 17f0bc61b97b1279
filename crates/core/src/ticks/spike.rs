//! Lone spikes: single ticks far from both of their neighbours, in a market that is otherwise calm.

use super::Tick;
use wide::f64x2;

/// Ticks on each side that show how calm the market is, as in Barndorff-Nielsen et al. (2009).
pub const NEIGHBOURS: usize = 25;
/// A spike is 5 times the largest move among its neighbours. Since one spike would hide another, 25 times the
/// fifth largest will do too. Each test is (rank from 0, factor, fewest moves from which it says anything).
const TESTS: [(usize, f64, usize); 2] = [(0, 5.0, 4), (4, 25.0, 20)];
/// A lone tick that is off by this factor is a spike in any market.
const ABSURD: f64 = 2.0;

fn factor_between(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b)
}

/// The factor by which a tick lies beyond the nearer of its two neighbours; at most 1 if it is between them.
fn excursion(ticks: &[Tick], at: usize) -> f64 {
    let Some([[_, before], [_, price], [_, after]]) = ticks.get(at.wrapping_sub(1)..at + 2) else {
        return 1.0;
    };
    (price / before.max(*after)).max(before.min(*after) / price)
}

/// Whether the tick at `at` is a spike of more than the relative size `least`.
#[inline(never)]
pub fn is_spike(ticks: &[Tick], at: usize, least: f64) -> bool {
    let jump = excursion(ticks, at);
    if jump <= 1.0 + least {
        return false;
    }
    let around = at.saturating_sub(NEIGHBOURS)..ticks.len().min(at + NEIGHBOURS + 1);
    let moves = around.len() - 2;
    let others = around.filter(|&other| other != at).map(|other| ticks[other][1]);
    let steps = others.clone().zip(others.skip(1)).map(|(a, b)| factor_between(a, b) - 1.0);
    let passes = |(rank, factor, fewest): (usize, f64, usize)| {
        moves >= fewest && steps.clone().filter(|other| factor * other >= jump - 1.0).count() <= rank
    };
    jump >= ABSURD || TESTS.into_iter().any(passes)
}

/// Whether the tick at `at` is no spike, whatever ticks may follow those that are there.
pub fn is_surely_sound(ticks: &[Tick], at: usize, least: f64) -> bool {
    match ticks[at.saturating_sub(1)..] {
        [[_, before], [_, price]] if at > 0 => factor_between(before, price) <= 1.0 + least,
        _ => excursion(ticks, at) <= 1.0 + least,
    }
}

/// Whether the prices range widely enough to hold a spike. Nearly always they do not.
pub fn may_hold_spike(ticks: &[Tick], least: f64) -> bool {
    let (mut low, mut high) = (f64x2::splat(f64::INFINITY), f64x2::ZERO);
    let (fours, rest) = ticks.as_chunks::<4>();
    for &[a, b, c, d] in fours {
        let [a, b, c, d] = [f64x2::from(a), b.into(), c.into(), d.into()];
        low = low.fast_min(a.fast_min(b).fast_min(c.fast_min(d)));
        high = high.fast_max(a.fast_max(b).fast_max(c.fast_max(d)));
    }
    for &tick in rest {
        low = low.fast_min(tick.into());
        high = high.fast_max(tick.into());
    }
    high.to_array()[1] / low.to_array()[1] > 1.0 + least
}
