//! From ticks to realized measures, in pieces that can be cut anywhere and joined again.
//!
//! A [`scan::Scanner`] takes any stretch of one symbol. It cleans the ticks and keeps only those that a
//! sampling grid can see. What it cannot decide without the ticks before it, it hands back raw, for the
//! scanner of those to finish. [`measure`] then works on whole periods, so that every sum is taken in one
//! order, however the input was cut.
//!
//! Many functions are kept from being inlined. A JavaScript engine optimises whole functions while they run,
//! and a large one would take longer to compile than a gigabyte takes to scan.
//!
//! Times are microseconds since 1970, as doubles, which hold them exactly until 2255.

pub mod bi5;
pub mod calendar;
pub mod covariance;
mod estimators;
mod events;
pub mod measure;
pub mod parquet;
pub mod router;
pub mod scan;
pub mod simulate;
mod spike;
pub mod symbols;
#[cfg(test)]
mod tests;
pub mod text;
pub mod thin;
mod track;
pub mod zone;

use bytemuck::{Pod, Zeroable};
use calendar::Calendar;
use serde::{Deserialize, Serialize};

/// Feeds write the largest 64-bit integer, or the largest float, where there is no price.
const NO_PRICE: f64 = i64::MAX as f64;

/// A price that is written in units of which `scale` make one.
fn scaled(price: f64, scale: Option<f64>) -> f64 {
    scale.map_or(price, |scale| if price < NO_PRICE { price / scale } else { f64::NAN })
}

/// Subsampled RV averages this many grids, evenly shifted.
const SUBGRIDS: usize = 5;

/// A time and a price.
pub type Tick = [f64; 2];

/// The settings that decide the result.
#[derive(Clone, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Rules {
    pub calendar: Calendar,
    /// The step of the sampling grid; 0 takes every tick.
    pub sample: f64,
    /// A longer silence is a closure.
    pub max_gap: f64,
    /// How far a tick may lie behind the latest one before it.
    pub max_disorder: f64,
    /// The least relative move that can be a spike.
    pub spike: Option<f64>,
    /// Further steps at which RV is wanted.
    pub signature: Vec<f64>,
    /// Whether rows keep their returns on the grid.
    pub covariance: bool,
}

/// Why a scan stopped. The caller knows the file, and words the message.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Cause {
    Time,
    Price,
    Fields,
    Symbol,
    /// Too many, or one with too long a name.
    Symbols,
    LongLine,
    Binary,
    Disorder,
    Archive,
    Parquet,
}

#[derive(Debug, Clone, PartialEq, Serialize, ts_rs::TS)]
pub struct Fault {
    pub cause: Cause,
    /// Counted from 0 at the start of the scan.
    pub line: f64,
    /// What was found there.
    pub found: String,
}

impl Fault {
    fn new(cause: Cause, line: f64, found: &[u8]) -> Self {
        const SHOWN: usize = 60;
        Fault { cause, line, found: String::from_utf8_lossy(&found[..found.len().min(SHOWN)]).into() }
    }
}

/// What was dropped, or mended, on the way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Pod, Zeroable, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[repr(C)]
pub struct Counts {
    pub no_price: u64,
    pub non_positive: u64,
    pub crossed: u64,
    pub spikes: u64,
    pub outside_session: u64,
    pub other_symbols: u64,
    pub other_events: u64,
    pub headers: u64,
    pub out_of_order: u64,
}

impl std::ops::AddAssign for Counts {
    fn add_assign(&mut self, more: Self) {
        let totals: &mut [u64; 9] = bytemuck::cast_mut(self);
        totals.iter_mut().zip(bytemuck::cast::<_, [u64; 9]>(more)).for_each(|(total, more)| *total += more);
    }
}
