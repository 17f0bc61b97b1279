//! Whole numbers as packed differences, in blocks of miniblocks.

use super::{bits_at, varint, zigzag};
use std::ops::Range;

/// Writers use a few hundred values, or a few thousand.
const LARGEST_BLOCK: u64 = 1 << 20;

#[derive(Clone)]
pub struct Delta {
    /// Where the next miniblock or block starts.
    at: usize,
    miniblocks: usize,
    miniblock_size: usize,
    /// The values that are in no miniblock so far.
    unstarted: u64,
    /// Of the current block: where the widths of its remaining miniblocks stand, and its least difference.
    widths: Range<usize>,
    least: i64,
    /// Of the current miniblock.
    left: usize,
    width: usize,
    bit: usize,
    previous: i64,
}

impl Delta {
    pub fn new(page: &[u8], mut at: usize) -> Option<Self> {
        let size = varint(page, &mut at).filter(|size| (1..=LARGEST_BLOCK).contains(size))?;
        let miniblocks =
            varint(page, &mut at).filter(|&count| count <= size && size.is_multiple_of(8 * count))?;
        let (count, previous) = (varint(page, &mut at)?, zigzag(page, &mut at)?);
        // The first value is a miniblock of its own, with a difference of nothing.
        Some(Delta {
            at,
            miniblocks: miniblocks as usize,
            miniblock_size: (size / miniblocks) as usize,
            unstarted: count.saturating_sub(1),
            widths: 0..0,
            least: 0,
            left: count.min(1) as usize,
            width: 0,
            bit: 0,
            previous,
        })
    }

    fn start_miniblock(&mut self, page: &[u8]) -> Option<()> {
        if self.widths.is_empty() {
            self.least = zigzag(page, &mut self.at)?;
            self.widths = self.at..self.at + self.miniblocks;
            self.at = self.widths.end;
        }
        self.width = usize::from(*page.get(self.widths.next()?).filter(|&&width| width <= 64)?);
        self.left = self.unstarted.min(self.miniblock_size as u64) as usize;
        self.unstarted -= self.left as u64;
        let is_there = self.left > 0 && self.at + (self.left * self.width).div_ceil(8) <= page.len();
        self.bit = is_there.then(|| 8 * self.at)?;
        self.at += self.miniblock_size * self.width / 8;
        Some(())
    }

    /// Where the bytes after the last value start.
    pub fn end(mut self, page: &[u8]) -> Option<usize> {
        while self.unstarted > 0 {
            self.start_miniblock(page)?;
        }
        Some(self.at)
    }

    #[inline(never)]
    pub fn read(&mut self, page: &[u8], mut output: &mut [i64]) -> Option<()> {
        while !output.is_empty() {
            if self.left == 0 {
                self.start_miniblock(page)?;
            }
            let run = output.split_off_mut(..self.left.min(output.len()))?;
            self.left -= run.len();
            let Delta { width, least, mut bit, mut previous, .. } = *self;
            let mask = u64::MAX.checked_shr(64 - width as u32).unwrap_or(0);
            for value in run {
                let low = bits_at(page, bit);
                let bits = if width > 57 { low & 0xffff_ffff | bits_at(page, bit + 32) << 32 } else { low };
                previous = previous.wrapping_add(least).wrapping_add((bits & mask) as i64);
                *value = previous;
                bit += width;
            }
            (self.bit, self.previous) = (bit, previous);
        }
        Some(())
    }
}
