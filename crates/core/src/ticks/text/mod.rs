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
use super::scan::{Batch, Scanner};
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

/// Where the lines are events of several kinds, of which only some give a price.
#[derive(Clone, Deserialize, ts_rs::TS)]
#[ts(rename = "EventColumn")]
pub struct Events {
    pub column: usize,
    /// The events, in any case, that set the bid and those that set the ask. A trade sets both.
    pub sides: [Vec<String>; 2],
}

#[derive(Clone, Deserialize, ts_rs::TS)]
#[ts(rename = "SymbolColumn")]
pub struct Symbol {
    pub column: usize,
    pub name: String,
    /// Whether other symbols are skipped, as opposed to refused.
    pub chosen: bool,
}

/// The lines that were read and not yet scanned.
struct Columns {
    times: [f64; Columns::LINES],
    bids: [f64; Columns::LINES],
    asks: [f64; Columns::LINES],
    length: usize,
}

impl Columns {
    const LINES: usize = 256;

    fn pass_to(&mut self, scanner: &mut Scanner) -> Result<(), Fault> {
        let lines = ..std::mem::take(&mut self.length);
        scanner.take_batch(Batch {
            times: &self.times[lines],
            bids: &self.bids[lines],
            asks: &self.asks[lines],
        })
    }
}
