//! Delimited text. `plain` defines how a line is read; `tuned` reads the usual lines in the same way, faster.

mod lexicon;
mod number;
pub mod parser;
mod plain;
mod stamp;
mod tuned;

pub use lexicon::Lexicon;
pub use stamp::{DateOrder, StampFormat};

use super::Fault;
use super::events::Events;
use super::router::Router;
use super::scan::Batch;
use super::symbols::Symbol;
use serde::Deserialize;

pub const LONGEST_LINE: usize = 1 << 16;

/// Where a line keeps what. Columns count from 0.
#[derive(Clone, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Layout {
    pub separator: u8,
    pub decimal: u8,
    /// The least and the most fields in a line.
    pub fields: [usize; 2],
    /// The columns of the date and of the time of day, which are one for a whole stamp.
    pub time: [usize; 2],
    pub stamp: StampFormat,
    /// The columns of the bid and of the ask, which are one for trades and bars.
    pub sides: [usize; 2],
    pub symbol: Option<Symbol>,
    pub events: Option<Events>,
    /// The written units in one unit of price, where prices are whole numbers of a smaller one.
    pub scale: Option<f64>,
    pub lexicon: Lexicon,
}

/// The lines that were read and not yet scanned.
struct Columns {
    times: [f64; Columns::LINES],
    bids: [f64; Columns::LINES],
    asks: [f64; Columns::LINES],
    /// The numbers of their symbols, if every symbol is wanted.
    symbols: [u32; Columns::LINES],
    is_mixed: bool,
    length: usize,
}

impl Columns {
    const LINES: usize = 256;

    fn new(layout: &Layout) -> Self {
        let is_mixed = layout.symbol.as_ref().is_some_and(|symbol| symbol.name.is_none());
        Columns { times: [0.0; _], bids: [0.0; _], asks: [0.0; _], symbols: [0; _], is_mixed, length: 0 }
    }

    fn pass_to(&mut self, router: &mut Router) -> Result<(), Fault> {
        let lines = ..std::mem::take(&mut self.length);
        let batch = Batch { times: &self.times[lines], bids: &self.bids[lines], asks: &self.asks[lines] };
        if self.is_mixed { router.take_mixed(batch, &self.symbols[lines]) } else { router.take(batch) }
    }
}
