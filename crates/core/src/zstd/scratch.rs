//! Room for a block, from which bits can be loaded at any place with no check. A wrong place gives wrong bits, which
//! show when a stream does not end at its start.

use bytemuck::{Pod, Zeroable};

pub const LARGEST_BLOCK: usize = 1 << 17;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub struct Scratch(pub [u8; 2 * LARGEST_BLOCK + 8]);

/// A stream of bits in a scratch, which is read from its end: its first bit, and the one after those still unread.
#[derive(Clone, Copy)]
pub struct Stream {
    start: u32,
    pub bit: u32,
}

impl Stream {
    pub fn is_spent(&self) -> bool {
        self.bit == self.start
    }

    pub fn is_overrun(&self) -> bool {
        self.bit < self.start
    }

    pub fn read(&mut self, scratch: &Scratch, count: u32) -> u32 {
        let value = scratch.below(self.bit, count);
        self.bit = self.bit.wrapping_sub(count);
        value as u32
    }
}

impl Scratch {
    /// The bytes before the first stream, so that a load may start before it.
    pub const LEAD: usize = 8;

    /// Takes a stream in at byte `at`. The highest set bit of its last byte marks its end.
    pub fn hold(&mut self, bytes: &[u8], at: usize) -> Option<Stream> {
        self.0[at..][..bytes.len()].copy_from_slice(bytes);
        let bit = bytes.last()?.checked_ilog2()? + 8 * (at + bytes.len() - 1) as u32;
        Some(Stream { start: 8 * at as u32, bit })
    }

    #[inline(always)]
    pub fn word(&self, at: usize) -> u64 {
        self.0[at % (2 * LARGEST_BLOCK)..].first_chunk().map_or(0, |&word| u64::from_le_bytes(word))
    }

    /// The `count` bits below `bit`, of at most 56.
    #[inline(always)]
    pub fn below(&self, bit: u32, count: u32) -> u64 {
        let word = self.word((bit as usize / 8).wrapping_sub(7)) << (7 - bit % 8);
        (word & u64::MAX >> 1).wrapping_shr(!count)
    }
}
