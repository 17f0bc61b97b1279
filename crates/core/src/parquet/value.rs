//! What stored values stand for. Each becomes a double: a time, an amount, or the number of a label.

use super::Storage;
use serde::Deserialize;

const JULIAN_1970: i64 = 2_440_588;
const MICROSECONDS_IN_DAY: f64 = 86_400e6;

#[derive(Clone, Copy, PartialEq, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ParquetMeaning")]
pub enum Meaning {
    /// A count from 1970 with this many digits after the seconds, which becomes microseconds. Unless they are
    /// given, its size decides, as in `instantOf` of ts/input/ticks/columns.ts.
    Time(Option<u8>),
    /// A number that is stored times this.
    Amount(f64),
    Label,
}

/// Gives labels their numbers.
pub trait Labels {
    /// A null is the empty text.
    fn text(&mut self, text: &[u8]) -> f64;
    fn code(&mut self, code: i128) -> f64;
}

/// For a column that has none.
#[cfg(test)]
impl Labels for () {
    fn text(&mut self, _: &[u8]) -> f64 {
        f64::NAN
    }

    fn code(&mut self, _: i128) -> f64 {
        f64::NAN
    }
}

#[inline(always)]
fn digits_of(count: f64) -> u8 {
    match count {
        ..1e8 => 3,
        ..1e10 => 0,
        ..1e13 => 3,
        ..1e16 => 6,
        _ => 9,
    }
}

#[inline(always)]
fn microseconds_in(digits: u8) -> f64 {
    [1e6, 1e3, 1.0, 1e-3][usize::from(digits / 3) % 4]
}

/// Nanoseconds are rounded up.
#[inline(always)]
fn whole_time(count: i64, digits: u8) -> f64 {
    if digits == 9 {
        (count / 1000 + i64::from(count % 1000 > 0)) as f64
    } else {
        count as f64 * microseconds_in(digits)
    }
}

#[inline(always)]
fn each<const WIDTH: usize>(stored: &[u8], output: &mut [f64], mut convert: impl FnMut([u8; WIDTH]) -> f64) {
    for (value, bytes) in output.iter_mut().zip(stored.as_chunks().0) {
        *value = convert(*bytes);
    }
}

impl Meaning {
    /// What a null becomes. No tick can do without its time.
    pub fn null(self, labels: &mut dyn Labels) -> f64 {
        match self {
            Meaning::Time(_) => f64::INFINITY,
            Meaning::Amount(_) => f64::NAN,
            Meaning::Label => labels.text(b""),
        }
    }

    /// Text, or a decimal as a big-endian integer.
    pub fn of_bytes(self, bytes: &[u8], labels: &mut dyn Labels) -> f64 {
        let Meaning::Amount(factor) = self else {
            // Text of a fixed width is filled up with zeros.
            let length = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
            return labels.text(bytes[..length].trim_ascii());
        };
        let (high, low) = bytes.split_at(bytes.len().saturating_sub(8));
        let sign = bytes.first().map_or(0, |&first| i64::from(first as i8 >> 7));
        let whole = low.iter().fold(sign, |sum, &byte| sum << 8 | i64::from(byte));
        if whole >> 63 == sign && high.iter().all(|&byte| byte == sign as u8) {
            return whole as f64 / factor;
        }
        let high = high.iter().fold(sign as f64, |sum, &byte| 256.0 * sum + f64::from(byte));
        (high * (u64::MAX as f64) + whole as u64 as f64) / factor
    }

    #[inline(always)]
    fn of_integers<const WIDTH: usize>(
        self,
        stored: &[u8],
        output: &mut [f64],
        read: impl Fn([u8; WIDTH]) -> i64,
    ) {
        match self {
            Meaning::Time(Some(9)) => each(stored, output, |bytes| whole_time(read(bytes), 9)),
            Meaning::Time(Some(digits)) => {
                let unit = microseconds_in(digits);
                each(stored, output, |bytes| read(bytes) as f64 * unit);
            }
            Meaning::Amount(factor) => each(stored, output, |bytes| read(bytes) as f64 / factor),
            _ => each(stored, output, |bytes| whole_time(read(bytes), digits_of(read(bytes) as f64))),
        }
    }

    #[inline(always)]
    fn of_floats<const WIDTH: usize>(
        self,
        stored: &[u8],
        output: &mut [f64],
        read: impl Fn([u8; WIDTH]) -> f64,
    ) {
        let Meaning::Time(digits) = self else { return each(stored, output, read) };
        each(stored, output, |bytes| {
            let count = read(bytes);
            (count * microseconds_in(digits.unwrap_or(digits_of(count))) + 0.5).floor().min(f64::INFINITY)
        });
    }

    /// Converts values of one width, as many as `output` has room for.
    #[inline(never)]
    pub fn convert(self, storage: Storage, stored: &[u8], labels: &mut dyn Labels, output: &mut [f64]) {
        let is_label = self == Meaning::Label;
        match storage {
            Storage::Int32 if is_label => {
                each(stored, output, |code| labels.code(i32::from_le_bytes(code).into()))
            }
            Storage::Uint32 if is_label => {
                each(stored, output, |code| labels.code(u32::from_le_bytes(code).into()))
            }
            Storage::Int64 if is_label => {
                each(stored, output, |code| labels.code(i64::from_le_bytes(code).into()))
            }
            Storage::Uint64 if is_label => {
                each(stored, output, |code| labels.code(u64::from_le_bytes(code).into()))
            }
            Storage::Int32 => self.of_integers(stored, output, |bytes| i32::from_le_bytes(bytes).into()),
            Storage::Uint32 => self.of_integers(stored, output, |bytes| u32::from_le_bytes(bytes).into()),
            Storage::Int64 => self.of_integers(stored, output, i64::from_le_bytes),
            Storage::Uint64 => {
                self.of_integers(stored, output, |bytes| {
                    u64::from_le_bytes(bytes).min(i64::MAX as u64) as i64
                });
            }
            Storage::Int96 => each(stored, output, |[nanoseconds @ .., a, b, c, d]: [u8; 12]| {
                let day = i64::from(i32::from_le_bytes([a, b, c, d])) - JULIAN_1970;
                day as f64 * MICROSECONDS_IN_DAY + whole_time(i64::from_le_bytes(nanoseconds), 9)
            }),
            Storage::Float => self.of_floats(stored, output, |bytes| f32::from_le_bytes(bytes).into()),
            Storage::Double => self.of_floats(stored, output, f64::from_le_bytes),
            Storage::Bytes | Storage::Fixed(_) => {
                for (value, bytes) in output.iter_mut().zip(stored.chunks(storage.width().unwrap_or(1))) {
                    *value = self.of_bytes(bytes, labels);
                }
            }
        }
    }
}
