//! Decoding. Each typed hint has its own short path, which keeps the compiled visitors small.

use super::*;
use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Error as _, Visitor};

type Outcome<T> = Result<T, Mismatch>;

pub struct Reader<'a> {
    rest: &'a [u8],
    /// Doubles left in the current `NUMBERS` run. They carry no tags of their own.
    run: usize,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Reader { rest: bytes, run: 0 }
    }

    pub fn read<T: Deserialize<'a>>(&mut self) -> Outcome<T> {
        T::deserialize(self)
    }

    fn peek(&self) -> u8 {
        if self.run > 0 { NUMBER } else { self.rest.first().copied().unwrap_or(END) }
    }

    /// Consumes the next tag if it is `tag`.
    fn accept(&mut self, tag: u8) -> bool {
        let found = self.run == 0 && self.rest.first() == Some(&tag);
        self.rest = &self.rest[usize::from(found)..];
        found
    }

    #[inline(never)]
    fn expect(&mut self, tag: u8) -> Outcome<()> {
        if self.accept(tag) { Ok(()) } else { Err(self.mismatch(tag)) }
    }

    #[cold]
    fn mismatch(&self, tag: u8) -> Mismatch {
        Mismatch::custom(format!("expected tag {tag}, found tag {}", self.peek()))
    }

    fn fixed<const N: usize>(&mut self) -> Outcome<[u8; N]> {
        let (head, rest) = self.rest.split_first_chunk().ok_or_else(|| self.mismatch(END))?;
        self.rest = rest;
        Ok(*head)
    }

    #[inline(never)]
    fn sized(&mut self, tag: u8) -> Outcome<&'a [u8]> {
        self.expect(tag)?;
        let length = u32::from_le_bytes(self.fixed()?) as usize;
        self.rest.split_off(..length).ok_or_else(|| self.mismatch(END))
    }

    #[inline(never)]
    fn text(&mut self) -> Outcome<&'a str> {
        std::str::from_utf8(self.sized(TEXT)?).map_err(Mismatch::custom)
    }

    #[inline]
    fn number(&mut self) -> Outcome<f64> {
        match self.run {
            0 => self.expect(NUMBER)?,
            _ => self.run -= 1,
        }
        self.fixed().map(f64::from_le_bytes)
    }

    #[inline(never)]
    fn integer(&mut self) -> Outcome<i64> {
        let number = self.number()?;
        let whole = number as i64;
        if whole as f64 == number { Ok(whole) } else { Err(Mismatch::custom("expected an integer")) }
    }

    /// Opens a list or a run of doubles, and says whether an `END` will close it.
    #[inline(never)]
    fn open_list(&mut self) -> Outcome<bool> {
        if !self.accept(NUMBERS) {
            return self.expect(LIST).map(|()| true);
        }
        self.run = u32::from_le_bytes(self.fixed()?) as usize / size_of::<f64>();
        Ok(false)
    }

    #[inline(never)]
    fn skip(&mut self) -> Outcome<()> {
        match self.peek() {
            NUMBER => self.number().map(drop),
            tag @ (TEXT | NUMBERS | BYTES) => self.sized(tag).map(drop),
            tag @ (LIST | RECORD) => {
                self.expect(tag)?;
                while !self.accept(END) {
                    self.skip()?;
                }
                Ok(())
            }
            tag @ (FALSE | TRUE) => self.expect(tag),
            _ => self.expect(NULL),
        }
    }
}

macro_rules! forward {
    ($target:ident: $($method:ident($($ignored:ty),*))*) => {$(
        fn $method<V: Visitor<'a>>(self, $(_: $ignored,)* visitor: V) -> Outcome<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for &mut Reader<'a> {
    type Error = Mismatch;

    /// Untagged, internally tagged and flattened types need this, and each adds kilobytes to the build.
    fn deserialize_any<V: Visitor<'a>>(self, _: V) -> Outcome<V::Value> {
        Err(Mismatch::custom("use plain structs and externally tagged enums"))
    }

    fn deserialize_bool<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        let value = self.accept(TRUE);
        if !value {
            self.expect(FALSE)?;
        }
        visitor.visit_bool(value)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_f64(self.number()?)
    }

    fn deserialize_i64<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_i64(self.integer()?)
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_borrowed_str(self.text()?)
    }

    fn deserialize_bytes<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        let tag = if self.peek() == NUMBERS { NUMBERS } else { BYTES };
        visitor.visit_borrowed_bytes(self.sized(tag)?)
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        if self.accept(NULL) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        self.skip()?;
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &str, visitor: V) -> Outcome<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        let closed = self.open_list()?;
        let value = visitor.visit_seq(Items { reader: self, closed })?;
        if closed || self.run > 0 {
            self.expect(END)?;
        }
        Ok(value)
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Outcome<V::Value> {
        self.expect(RECORD)?;
        visitor.visit_map(self)
    }

    /// A variant without content is its name; any other is `{ name: content }`.
    fn deserialize_enum<V: Visitor<'a>>(self, _: &str, _: &[&str], visitor: V) -> Outcome<V::Value> {
        let wrapped = self.accept(RECORD);
        let value = visitor.visit_enum(&mut *self)?;
        if wrapped {
            self.expect(END)?;
        }
        Ok(value)
    }

    forward!(deserialize_i64: deserialize_i8() deserialize_i16() deserialize_i32()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64());
    forward!(deserialize_f64: deserialize_f32());
    forward!(deserialize_str: deserialize_char() deserialize_string() deserialize_identifier());
    forward!(deserialize_bytes: deserialize_byte_buf());
    forward!(deserialize_unit: deserialize_unit_struct(&str) deserialize_ignored_any());
    forward!(deserialize_seq: deserialize_tuple(usize) deserialize_tuple_struct(&str, usize));
    forward!(deserialize_map: deserialize_struct(&str, &[&str]));
}

struct Items<'r, 'a> {
    reader: &'r mut Reader<'a>,
    closed: bool,
}

impl<'a> de::SeqAccess<'a> for Items<'_, 'a> {
    type Error = Mismatch;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'a>>(&mut self, seed: T) -> Outcome<Option<T::Value>> {
        let ended = if self.closed { self.reader.peek() == END } else { self.reader.run == 0 };
        if ended { Ok(None) } else { seed.deserialize(&mut *self.reader).map(Some) }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.reader.run)
    }
}

impl<'a> de::MapAccess<'a> for &mut Reader<'a> {
    type Error = Mismatch;

    fn next_key_seed<K: DeserializeSeed<'a>>(&mut self, seed: K) -> Outcome<Option<K::Value>> {
        if self.accept(END) { Ok(None) } else { seed.deserialize(&mut **self).map(Some) }
    }

    fn next_value_seed<V: DeserializeSeed<'a>>(&mut self, seed: V) -> Outcome<V::Value> {
        seed.deserialize(&mut **self)
    }
}

impl<'a> de::EnumAccess<'a> for &mut Reader<'a> {
    type Error = Mismatch;
    type Variant = Self;

    fn variant_seed<V: DeserializeSeed<'a>>(self, seed: V) -> Outcome<(V::Value, Self)> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Mismatch>::new(self.text()?))?, self))
    }
}

impl<'a> de::VariantAccess<'a> for &mut Reader<'a> {
    type Error = Mismatch;

    fn unit_variant(self) -> Outcome<()> {
        Ok(())
    }

    fn newtype_variant_seed<T: DeserializeSeed<'a>>(self, seed: T) -> Outcome<T::Value> {
        seed.deserialize(self)
    }

    forward!(deserialize_seq: tuple_variant(usize));
    forward!(deserialize_map: struct_variant(&[&str]));
}
