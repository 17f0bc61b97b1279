//! Quotes around a geometric Brownian motion, as CSV.

use super::zone::day_number;
use crate::random::Random;
use serde::Deserialize;
use std::io::Write;

const MS_PER_DAY: u64 = 86_400_000;
const MS_PER_YEAR: f64 = 365.0 * MS_PER_DAY as f64;
/// Prices have five decimals, as most currency pairs do.
const POINTS: u64 = 100_000;
/// Each side is this many points from the rounded price.
const HALF_SPREAD: u64 = 5;
const LONGEST_LINE: usize = 72;

/// One block of a simulation, which goes on from `time`, in milliseconds, and `price`.
#[derive(Deserialize, ts_rs::TS)]
pub struct Block {
    pub seed: u64,
    pub number: u64,
    pub ticks: usize,
    pub time: u64,
    pub price: f64,
    /// Annualized over 365 days of 24 hours.
    pub volatility: f64,
    /// The mean wait between quotes. Waits are whole milliseconds, uniform from 1 up.
    pub interval: usize,
    pub iso: bool,
}

/// The last `N` digits of `value`.
fn digits<const N: usize>(value: u64) -> [u8; N] {
    let mut rest = value as u32;
    let mut text = [0; N];
    for digit in text.iter_mut().rev() {
        *digit = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    text
}

fn date_of(day: i64) -> (i64, i64, i64) {
    let started = |year, month| day_number(year, month, 1).filter(|&first| first <= day);
    let year = (1970 + day / 366..).find(|&year| started(year + 1, 1).is_none()).unwrap_or_default();
    let month = (1..=12).rev().find_map(|month| Some((year, month, day - started(year, month)? + 1)));
    month.unwrap_or_default()
}

/// A stamp up to its seconds: the minute in ISO 8601, or the hundreds of seconds of an epoch.
fn stamp_prefix(time: u64, iso: bool) -> String {
    if !iso {
        return (time / 100_000).to_string();
    }
    let ((year, month, day), minute) = (date_of((time / MS_PER_DAY) as i64), time % MS_PER_DAY / 60_000);
    format!("{year}-{month:02}-{day:02}T{:02}:{:02}:", minute / 60, minute % 60)
}

fn write_price(text: &mut Vec<u8>, points: u64) {
    let [a, b, c, d, e] = digits(points % POINTS);
    match points / POINTS {
        whole @ ..10 => text.extend_from_slice(&[b',', b'0' + whole as u8, b'.', a, b, c, d, e]),
        whole => drop(write!(text, ",{whole}.{:05}", points % POINTS)),
    }
}

/// The lines `time,bid,ask`, and the time and the price from which the next block goes on.
pub fn simulate(block: &Block) -> (Vec<u8>, u64, f64) {
    let &Block { mut time, mut price, iso, .. } = block;
    let mut random = Random::stream(block.seed, block.number);
    let mut text = Vec::with_capacity(block.ticks * LONGEST_LINE);
    let (variance_per_ms, prefix_span) =
        (block.volatility * block.volatility / MS_PER_YEAR, if iso { 60_000 } else { 100_000 });
    let (mut prefix, mut prefix_end) = (String::new(), 0);
    for _ in 0..block.ticks {
        let wait = 1 + random.below(2 * block.interval - 1) as u64;
        // exp to the second order: a step is far below 1%.
        let step = (variance_per_ms * wait as f64).sqrt() * random.normal();
        price *= 1.0 + step + 0.5 * step * step;
        time += wait;
        if time >= prefix_end {
            (prefix, prefix_end) = (stamp_prefix(time, iso), (time / prefix_span + 1) * prefix_span);
        }
        text.extend_from_slice(prefix.as_bytes());
        let [s, t, a, b, c] = digits(time + prefix_span - prefix_end);
        if iso {
            text.extend_from_slice(&[s, t, b'.', a, b, c, b'Z']);
        } else {
            text.extend_from_slice(&[s, t, a, b, c]);
        }
        let points = ((price * POINTS as f64 + 0.5) as u64).clamp(HALF_SPREAD + 1, u64::MAX - HALF_SPREAD);
        write_price(&mut text, points - HALF_SPREAD);
        write_price(&mut text, points + HALF_SPREAD);
        text.push(b'\n');
    }
    (text, time, price)
}
