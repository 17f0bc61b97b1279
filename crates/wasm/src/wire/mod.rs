//! The binary form in which values cross the boundary; `ts/engine/wire.ts` is the other end.
//!
//! It is JSON's data model with two additions that JSON and MessagePack lack: a run of doubles is one
//! block copy, and bytes can be borrowed in place. A value is a tag, then its little-endian content.

mod read;
mod write;

pub use read::Reader;
pub use write::{Bytes, encode};

use serde::de::{Expected, Unexpected};
use std::fmt::Display;

const NULL: u8 = 0;
const FALSE: u8 = 1;
const TRUE: u8 = 2;
/// Eight bytes. Integers travel as doubles too.
const NUMBER: u8 = 3;
/// A 32-bit length, then UTF-8.
const TEXT: u8 = 4;
/// Values, up to an `END`.
const LIST: u8 = 5;
/// Text keys alternating with values, up to an `END`.
const RECORD: u8 = 6;
/// A 32-bit length in bytes, then doubles.
const NUMBERS: u8 = 7;
/// A 32-bit length, then bytes.
const BYTES: u8 = 8;
const END: u8 = 9;
/// As `NUMBERS`, in a response: the doubles start at the next multiple of eight bytes.
const COLUMN: u8 = 10;

/// A value that does not have the shape that its reader expects.
#[derive(Debug)]
pub struct Mismatch(Box<str>);

impl Display for Mismatch {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Mismatch {}

impl serde::de::Error for Mismatch {
    // The defaults print what was found, and the code that prints a double is 3% of the core.
    fn invalid_type(_: Unexpected, expected: &dyn Expected) -> Self {
        Self::custom(format_args!("expected {expected}"))
    }

    fn invalid_value(found: Unexpected, expected: &dyn Expected) -> Self {
        Self::invalid_type(found, expected)
    }

    fn custom<T: Display>(message: T) -> Self {
        Mismatch(message.to_string().into())
    }
}

impl serde::ser::Error for Mismatch {
    fn custom<T: Display>(message: T) -> Self {
        Mismatch(message.to_string().into())
    }
}

impl From<Mismatch> for volcast_core::error::Error {
    fn from(mismatch: Mismatch) -> Self {
        Self::Internal(format!("the core could not read its input: {mismatch}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde::{Deserialize, Serialize};

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    enum Shape {
        Point,
        Circle(f64),
        Line(f64, f64),
        Box { width: usize },
    }

    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Drawing {
        name: String,
        shapes: Vec<Shape>,
        rows: Vec<Vec<f64>>,
        pair: (i64, bool),
        absent: Option<u32>,
    }

    #[test]
    fn values_survive_the_round_trip() {
        let drawing = Drawing {
            name: "σ²".into(),
            shapes: vec![Shape::Point, Shape::Circle(0.1), Shape::Line(1.0, 2.0), Shape::Box { width: 3 }],
            rows: vec![vec![], vec![f64::INFINITY, -0.5]],
            pair: (-1_700_000_000_000, true),
            absent: None,
        };
        assert_eq!(Reader::new(&encode(&drawing).unwrap()).read::<Drawing>().unwrap(), drawing);
    }

    #[test]
    fn a_fraction_is_no_integer_and_a_cut_value_is_no_value() {
        let bytes = encode(&1.5).unwrap();
        assert!(Reader::new(&bytes).read::<usize>().is_err());
        assert!(Reader::new(&bytes[..5]).read::<f64>().is_err());
    }
}
