//! The header of a page, which is a Thrift structure in the compact protocol.

use super::{varint, zigzag};

const DEEPEST: usize = 8;
const STRUCTURE: u8 = 12;

/// The whole numbers and flags of a structure, by the numbers of their fields.
type Fields = [Option<i64>; 9];

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Data,
    /// Its levels are not packed, and have these many bytes of repetition and of definition.
    DataV2 {
        levels: [usize; 2],
        packed: bool,
    },
    Dictionary,
    Other,
}

pub struct Header {
    pub kind: Kind,
    /// The bytes of the header itself, and of the page as stored and unpacked.
    pub length: usize,
    pub stored: usize,
    pub unpacked: usize,
    pub checksum: Option<u32>,
    /// With the nulls.
    pub values: usize,
    pub encoding: i64,
    /// Whether its levels are in runs, as all but the oldest files have them.
    pub has_run_levels: bool,
}

struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Cursor<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.at += 1;
        self.bytes.get(self.at - 1).copied()
    }

    fn skip(&mut self, length: u64) -> Option<i64> {
        self.at = self.at.checked_add(length.try_into().ok()?).filter(|&end| end <= self.bytes.len())?;
        Some(0)
    }

    /// A value of a type; 0 for one that is neither a whole number nor a flag.
    fn value(&mut self, kind: u8, depth: usize) -> Option<i64> {
        match kind {
            _ if depth > DEEPEST => None,
            1 | 2 => Some(i64::from(kind == 1)),
            3 => self.byte().map(i64::from),
            4..=6 => zigzag(self.bytes, &mut self.at),
            7 => self.skip(8),
            8 => varint(self.bytes, &mut self.at).and_then(|length| self.skip(length)),
            9 | 10 => {
                let (head, at) = (self.byte()?, &mut self.at);
                let length = if head >> 4 == 15 { varint(self.bytes, at)? } else { (head >> 4).into() };
                // In a list, a flag has a byte of its own.
                (0..length).try_fold(0, |_, _| self.value((head & 15).max(3), depth + 1))
            }
            STRUCTURE => self.structure(depth + 1, &mut [None; _]).map(|_| 0),
            _ => None,
        }
    }

    /// `inner` gets the fields of the last structure within this one.
    fn structure(&mut self, depth: usize, inner: &mut Fields) -> Option<Fields> {
        let (mut fields, mut number) = ([None; _], 0i64);
        while let head @ 1.. = self.byte()? {
            number = if head < 16 {
                zigzag(self.bytes, &mut self.at)?
            } else {
                number.checked_add((head >> 4).into())?
            };
            if head & 15 == STRUCTURE && depth == 0 {
                *inner = self.structure(1, &mut [None; _])?;
                continue;
            }
            let value = self.value(head & 15, depth)?;
            if let Some(field) = usize::try_from(number).ok().and_then(|number| fields.get_mut(number)) {
                *field = Some(value);
            }
        }
        Some(fields)
    }
}

/// None if the header is damaged, or goes on after `bytes`.
#[inline(never)]
pub fn parse(bytes: &[u8]) -> Option<Header> {
    let (mut cursor, mut inner) = (Cursor { bytes, at: 0 }, [None; _]);
    let outer = cursor.structure(0, &mut inner)?;
    let size = |field: Option<i64>| usize::try_from(i32::try_from(field?).ok()?).ok();
    let (kind, encoding) = match outer[1]? {
        0 => (Kind::Data, inner[2]?),
        1 => (Kind::Other, 0),
        2 => (Kind::Dictionary, inner[2]?),
        3 => (
            Kind::DataV2 { levels: [size(inner[6])?, size(inner[5])?], packed: inner[7] != Some(0) },
            inner[4]?,
        ),
        _ => return None,
    };
    Some(Header {
        kind,
        length: cursor.at,
        stored: size(outer[3])?,
        unpacked: size(outer[2])?,
        checksum: outer[4].map(|sum| sum as u32),
        values: if kind == Kind::Other { 0 } else { size(inner[1])? },
        encoding,
        has_run_levels: kind != Kind::Data || inner[3] == Some(3),
    })
}
