//! Walking through the pages of a column chunk.

use super::codec::Codec;
use super::header::{self, Header, Kind};
use super::{Chunk, Damage, Read};
use crate::zstd::{SLACK, Zstd};

/// DuckDB writes the largest pages, of up to 100 MB.
const LARGEST_PAGE: u64 = 1 << 27;
/// A header has a few dozen bytes, unless it holds the least and the largest of some long values.
const HEADER_SIZES: [u64; 3] = [1 << 8, 1 << 14, 1 << 20];
const CUT_SHORT: Damage = "a column ends too soon";

pub struct Pages {
    /// Its start moves on with each page.
    chunk: Chunk,
    stored: Vec<u8>,
    unpacked: Vec<u8>,
    size: usize,
    zstd: Option<Zstd>,
}

/// The first `length` bytes of a buffer that only ever grows.
fn room(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    if buffer.len() < length {
        *buffer = Vec::new();
        buffer.resize(length, 0);
    }
    &mut buffer[..length]
}

impl Pages {
    pub fn new() -> Self {
        Pages {
            chunk: Chunk(0, 0, Codec::Uncompressed, 0),
            stored: vec![],
            unpacked: vec![],
            size: 0,
            zstd: None,
        }
    }

    pub fn open(&mut self, chunk: Chunk) {
        self.chunk = chunk;
    }

    /// The page that was loaded last.
    #[inline(always)]
    pub fn content(&self) -> &[u8] {
        &self.unpacked[..self.size]
    }

    /// Moves past the next page, and gives its header.
    pub fn next(&mut self, read: Read) -> Result<Header, Damage> {
        let Chunk(start, end, _, unpacked) = self.chunk;
        let left = end.checked_sub(start).filter(|&left| left > 0).ok_or(CUT_SHORT)?;
        let header = HEADER_SIZES.into_iter().find_map(|size| {
            let bytes = room(&mut self.stored, size.min(left) as usize);
            let filled = read(start, bytes);
            header::parse(&bytes[..filled])
        });
        let header = header.ok_or("a page has no readable header")?;
        let length = header.length as u64 + header.stored as u64;
        if length > left || header.unpacked as u64 > unpacked {
            return Err("a page is larger than its column");
        }
        if header.stored.max(header.unpacked) as u64 > LARGEST_PAGE {
            return Err("a page has more than 128 MB");
        }
        self.chunk.0 += length;
        Ok(header)
    }

    /// Reads and unpacks the page that `next` has just moved past.
    pub fn load(&mut self, header: &Header, read: Read) -> Result<(), Damage> {
        let stored = room(&mut self.stored, header.stored);
        if read(self.chunk.0 - header.stored as u64, stored) < stored.len() {
            return Err(CUT_SHORT);
        }
        if header.checksum.is_some_and(|stated| stated != crc32fast::hash(stored)) {
            return Err("a page fails its checksum");
        }
        let (plain, codec) = match header.kind {
            Kind::DataV2 { levels: [a, b], packed: true } => (a + b, self.chunk.2),
            Kind::DataV2 { packed: false, .. } => (0, Codec::Uncompressed),
            _ => (0, self.chunk.2),
        };
        if plain > header.stored.min(header.unpacked) {
            return Err("a page is smaller than its levels");
        }
        let (levels, values) = room(&mut self.unpacked, header.unpacked + SLACK).split_at_mut(plain);
        self.size = header.unpacked;
        levels.copy_from_slice(&stored[..plain]);
        codec.unpack(&stored[plain..], values, &mut self.zstd).ok_or("a page cannot be unpacked")
    }
}
