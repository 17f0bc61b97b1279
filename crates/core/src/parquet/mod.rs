//! The flat columns of a Parquet file, a page at a time. The caller has read the file's footer.
//!
//! Nothing is allocated by a count that the file states, but for the size of a page, which is checked first.

mod codec;
mod column;
mod delta;
mod header;
mod hybrid;
mod pages;
pub mod sample;
#[cfg(test)]
mod tests;
pub mod value;
mod values;

pub use column::{BATCH, Column};

use serde::Deserialize;

/// Fills a buffer from a position, and says with how many bytes.
pub type Read<'a> = &'a mut dyn FnMut(u64, &mut [u8]) -> usize;

/// What is wrong with a file, as the end of a sentence.
pub type Damage = &'static str;

#[derive(Clone, Copy, PartialEq, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ParquetStorage")]
pub enum Storage {
    Int32,
    Uint32,
    Int64,
    Uint64,
    /// Nanoseconds of a day, then the Julian day.
    Int96,
    Float,
    Double,
    Bytes,
    Fixed(u16),
}

impl Storage {
    /// None where each value has its own length.
    fn width(self) -> Option<usize> {
        match self {
            Storage::Int32 | Storage::Uint32 | Storage::Float => Some(4),
            Storage::Int64 | Storage::Uint64 | Storage::Double => Some(8),
            Storage::Int96 => Some(12),
            Storage::Fixed(width) => Some(usize::from(width).max(1)),
            Storage::Bytes => None,
        }
    }
}

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[ts(rename = "ParquetField")]
pub struct Field {
    pub storage: Storage,
    pub optional: bool,
    pub meaning: value::Meaning,
}

/// One column of one row group: where its pages start and end, their codec, and the bytes that they unpack to.
#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[ts(rename = "ParquetChunk")]
pub struct Chunk(pub u64, pub u64, pub codec::Codec, pub u64);

/// Takes a number of seven bits to a byte, from `at`.
fn varint(bytes: &[u8], at: &mut usize) -> Option<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.get(*at)?;
        *at += 1;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

fn zigzag(bytes: &[u8], at: &mut usize) -> Option<i64> {
    varint(bytes, at).map(|value| (value >> 1) as i64 ^ -((value & 1) as i64))
}

/// The 57 or more bits that start at `bit`, with zeros past the end.
#[inline(always)]
fn bits_at(bytes: &[u8], bit: usize) -> u64 {
    let word = match bytes.get(bit / 8..bit / 8 + 8).and_then(<[u8]>::first_chunk) {
        Some(word) => u64::from_le_bytes(*word),
        None => bytes.iter().skip(bit / 8).rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word >> (bit % 8)
}
