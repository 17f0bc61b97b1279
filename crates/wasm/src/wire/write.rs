//! Encoding.

use super::*;
use serde::ser::{self, Serialize, Serializer};

type Outcome<T = ()> = Result<T, Mismatch>;

pub fn encode(value: &impl Serialize) -> Outcome<Vec<u8>> {
    let mut writer = Writer(Vec::with_capacity(256), BYTES);
    value.serialize(&mut writer)?;
    Ok(writer.0)
}

/// Bytes that cross as one block, where a `Vec<u8>` would cross as a list of numbers.
#[derive(ts_rs::TS)]
#[ts(type = "Uint8Array")]
pub struct Bytes(pub Vec<u8>);

impl Serialize for Bytes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

/// The output, and the tag of the next bytes.
struct Writer(Vec<u8>, u8);

impl Writer {
    #[inline(never)]
    fn tag(&mut self, tag: u8) -> Outcome {
        self.0.push(tag);
        Ok(())
    }

    #[inline(never)]
    fn sized(&mut self, tag: u8, bytes: &[u8]) -> Outcome {
        self.0.push(tag);
        self.0.extend_from_slice(&(bytes.len() as u32).to_le_bytes());
        if tag == COLUMN {
            self.0.resize(self.0.len().next_multiple_of(8), 0);
        }
        self.0.extend_from_slice(bytes);
        Ok(())
    }

    fn open(&mut self, tag: u8) -> Outcome<Open<'_>> {
        self.tag(tag)?;
        Ok(Open { writer: self, depth: 1 })
    }

    /// Opens `{ variant: …` and the container inside it.
    fn open_variant(&mut self, variant: &str, tag: u8) -> Outcome<Open<'_>> {
        self.tag(RECORD)?;
        self.sized(TEXT, variant.as_bytes())?;
        self.tag(tag)?;
        Ok(Open { writer: self, depth: 2 })
    }
}

macro_rules! as_number {
    ($($method:ident($kind:ty))*) => {$(
        fn $method(self, value: $kind) -> Outcome {
            self.serialize_f64(value as f64)
        }
    )*};
}

impl<'w> Serializer for &'w mut Writer {
    type Ok = ();
    type Error = Mismatch;
    type SerializeSeq = Open<'w>;
    type SerializeTuple = Open<'w>;
    type SerializeTupleStruct = Open<'w>;
    type SerializeTupleVariant = Open<'w>;
    type SerializeMap = Open<'w>;
    type SerializeStruct = Open<'w>;
    type SerializeStructVariant = Open<'w>;

    as_number!(serialize_i8(i8) serialize_i16(i16) serialize_i32(i32) serialize_i64(i64) serialize_f32(f32));
    as_number!(serialize_u8(u8) serialize_u16(u16) serialize_u32(u32) serialize_u64(u64));

    #[inline(never)]
    fn serialize_f64(self, value: f64) -> Outcome {
        let mut tagged = [NUMBER; 9];
        tagged[1..].copy_from_slice(&value.to_le_bytes());
        self.0.extend_from_slice(&tagged);
        Ok(())
    }
    fn serialize_bool(self, value: bool) -> Outcome {
        self.tag(if value { TRUE } else { FALSE })
    }
    fn serialize_char(self, value: char) -> Outcome {
        self.serialize_str(value.encode_utf8(&mut [0; 4]))
    }
    fn serialize_str(self, value: &str) -> Outcome {
        self.sized(TEXT, value.as_bytes())
    }
    fn serialize_bytes(self, value: &[u8]) -> Outcome {
        let tag = std::mem::replace(&mut self.1, BYTES);
        self.sized(tag, value)
    }
    fn serialize_none(self) -> Outcome {
        self.tag(NULL)
    }
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Outcome {
        value.serialize(self)
    }
    fn serialize_unit(self) -> Outcome {
        self.tag(NULL)
    }
    fn serialize_unit_struct(self, _: &str) -> Outcome {
        self.tag(NULL)
    }
    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Outcome {
        self.serialize_str(variant)
    }
    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, name: &str, value: &T) -> Outcome {
        if name == "Doubles" {
            self.1 = COLUMN;
        }
        value.serialize(self)
    }
    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &str,
        value: &T,
    ) -> Outcome {
        self.tag(RECORD)?;
        self.serialize_str(name)?;
        value.serialize(&mut *self)?;
        self.tag(END)
    }
    fn serialize_seq(self, _: Option<usize>) -> Outcome<Open<'w>> {
        self.open(LIST)
    }
    fn serialize_tuple(self, _: usize) -> Outcome<Open<'w>> {
        self.open(LIST)
    }
    fn serialize_tuple_struct(self, _: &str, _: usize) -> Outcome<Open<'w>> {
        self.open(LIST)
    }
    fn serialize_tuple_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Outcome<Open<'w>> {
        self.open_variant(variant, LIST)
    }
    fn serialize_map(self, _: Option<usize>) -> Outcome<Open<'w>> {
        self.open(RECORD)
    }
    fn serialize_struct(self, _: &str, _: usize) -> Outcome<Open<'w>> {
        self.open(RECORD)
    }
    fn serialize_struct_variant(self, _: &str, _: u32, variant: &str, _: usize) -> Outcome<Open<'w>> {
        self.open_variant(variant, RECORD)
    }
}

/// Containers that still await their `END`.
struct Open<'w> {
    writer: &'w mut Writer,
    depth: usize,
}

macro_rules! container {
    ($($kind:ident { $($method:ident($($key:ident)?))* })*) => {$(
        impl ser::$kind for Open<'_> {
            type Ok = ();
            type Error = Mismatch;

            $(fn $method<T: Serialize + ?Sized>(&mut self, $($key: &'static str,)? value: &T) -> Outcome {
                $(self.writer.sized(TEXT, $key.as_bytes())?;)?
                value.serialize(&mut *self.writer)
            })*

            fn end(self) -> Outcome {
                (0..self.depth).try_for_each(|_| self.writer.tag(END))
            }
        }
    )*};
}

container! {
    SerializeSeq { serialize_element() }
    SerializeTuple { serialize_element() }
    SerializeTupleStruct { serialize_field() }
    SerializeTupleVariant { serialize_field() }
    SerializeMap { serialize_key() serialize_value() }
    SerializeStruct { serialize_field(key) }
    SerializeStructVariant { serialize_field(key) }
}
