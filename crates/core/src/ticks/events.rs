//! Lines that are events of several kinds, of which only some give a price.

use serde::Deserialize;

#[derive(Clone, Deserialize, ts_rs::TS)]
#[ts(rename = "EventColumn")]
pub struct Events {
    pub column: usize,
    /// The events, in any case, that set the bid and those that set the ask. A trade sets both.
    pub sides: [Vec<String>; 2],
}

impl Events {
    /// Whether an event sets the bid, and whether the ask.
    pub fn sides_set_by(&self, event: &[u8]) -> [bool; 2] {
        self.sides
            .each_ref()
            .map(|names| names.iter().any(|name| event.eq_ignore_ascii_case(name.as_bytes())))
    }
}
