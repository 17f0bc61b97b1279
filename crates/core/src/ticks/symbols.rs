//! The symbols of a scan, each with a number.

use rustc_hash::FxHashMap;
use serde::Deserialize;

/// More are no symbols, but a column such as the numbers of orders. `LIMITS.symbols` in TypeScript is the same.
const MOST_SYMBOLS: usize = 50_000;
const LONGEST_NAME: usize = 200;
/// The bits of the hash by which short names are found.
const SLOT_BITS: u32 = 14;

/// The number of a line that is passed over, and that of one that ends the scan.
pub const OTHER: u32 = u32::MAX;
pub const REFUSED: u32 = u32::MAX - 1;

#[derive(Clone, Deserialize, ts_rs::TS)]
#[ts(rename = "SymbolColumn")]
pub struct Symbol {
    pub column: usize,
    /// None stands for every symbol.
    pub name: Option<String>,
    /// Whether other symbols are skipped, as opposed to refused.
    pub chosen: bool,
}

/// A name of up to 16 bytes, with zeros after it.
pub type Key = [u64; 2];

pub struct Symbols {
    /// Where one symbol is wanted, it is the first.
    pub names: Vec<Box<[u8]>>,
    numbers: FxHashMap<Box<[u8]>, u32>,
    /// Whether those that are not known yet are skipped.
    is_closed: bool,
    /// The number that each hash last had, and the key of each number. A map would take as long as the line.
    slots: Vec<u16>,
    keys: Vec<Key>,
}

#[inline(always)]
fn slot_of([low, high]: Key) -> usize {
    ((low ^ high.rotate_left(29)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize
}

fn key_of(name: &[u8]) -> Option<Key> {
    let word = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
    let (low, high) = name.split_at(name.len().min(8));
    (high.len() <= 8 && name.last() > Some(&0)).then(|| [word(low), word(high)])
}

impl Symbols {
    /// With no column of symbols, there is one, with no name.
    pub fn new(wanted: Option<&Symbol>) -> Self {
        let slots = vec![0; wanted.map_or(0, |_| 1 << SLOT_BITS)];
        let mut symbols =
            Symbols { names: vec![], numbers: <_>::default(), is_closed: false, slots, keys: vec![] };
        if let Some(name) = wanted.map_or(Some(""), |wanted| wanted.name.as_deref()) {
            symbols.add(name.as_bytes());
            symbols.is_closed = wanted.is_some_and(|wanted| wanted.chosen);
        }
        symbols
    }

    fn add(&mut self, name: &[u8]) -> u32 {
        let number = self.names.len() as u32;
        self.numbers.insert(name.into(), number);
        self.names.push(name.into());
        self.keys.push(key_of(name).unwrap_or([u64::MAX; 2]));
        number
    }

    /// The number of a short name, if that was looked up lately.
    #[inline(always)]
    pub fn recall(&self, key: Key) -> Option<u32> {
        let number = *self.slots.get(slot_of(key))?;
        let [low, high] = *self.keys.get(usize::from(number))?;
        ((low ^ key[0]) | (high ^ key[1]) == 0).then_some(number.into())
    }

    #[inline(never)]
    pub fn number_of(&mut self, name: &[u8]) -> u32 {
        let key = key_of(name);
        if let Some(number) = key.and_then(|key| self.recall(key)) {
            return number;
        }
        let number = match self.numbers.get(name) {
            Some(&number) => number,
            None if self.is_closed || name.is_empty() => return OTHER,
            None if self.names.len() == MOST_SYMBOLS || name.len() > LONGEST_NAME => return REFUSED,
            None => self.add(name),
        };
        if let Some(slot) = key.and_then(|key| self.slots.get_mut(slot_of(key))) {
            *slot = number as u16;
        }
        number
    }
}
