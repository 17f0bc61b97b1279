//! Runs of one value and runs of packed bits in turn: the form of levels, and of indices into a dictionary.

use super::{bits_at, varint};
use std::ops::Range;

pub struct Hybrid {
    /// The bytes of the page that are yet to be started.
    rest: Range<usize>,
    width: usize,
    /// The values that the current run has left: one value, or else packed ones from this bit of the page.
    left: usize,
    repeated: Option<u32>,
    bit: usize,
}

impl Hybrid {
    pub fn new(rest: Range<usize>, width: u8) -> Option<Self> {
        (width <= 32).then_some(Hybrid { rest, width: width.into(), left: 0, repeated: None, bit: 0 })
    }

    fn start_run(&mut self, page: &[u8]) -> Option<()> {
        let (page, at) = (page.get(..self.rest.end)?, &mut self.rest.start);
        let header = varint(page, at)?;
        let (count, room) = (header >> 1, (page.len() - *at) as u64);
        if header & 1 == 0 && self.width.div_ceil(8) as u64 <= room {
            let bits = 8 * self.width.div_ceil(8);
            self.repeated = Some((bits_at(page, 8 * *at) & ((1 << bits) - 1)) as u32);
            self.left = count.try_into().ok()?;
            *at += bits / 8;
        } else if header & 1 == 1 {
            // Some writers do not fill the last group of eight.
            let length = count.checked_mul(self.width as u64)?.min(room);
            let most = (8 * length).checked_div(self.width as u64).unwrap_or(u64::MAX);
            (self.repeated, self.bit) = (None, 8 * *at);
            self.left = count.checked_mul(8)?.min(most).try_into().ok()?;
            *at += length as usize;
        } else {
            return None;
        }
        Some(())
    }

    /// Passes over the next `count` values, if they are one run of `value`.
    pub fn skip_run_of(&mut self, page: &[u8], value: u32, count: usize) -> Option<bool> {
        if self.left == 0 {
            self.start_run(page)?;
        }
        let is_run = self.repeated == Some(value) && self.left >= count;
        self.left -= if is_run { count } else { 0 };
        Some(is_run)
    }

    /// Fills `output` with the entries of `table` that the next values stand for.
    #[inline(never)]
    pub fn read<T: Copy>(&mut self, page: &[u8], table: &[T], mut output: &mut [T]) -> Option<()> {
        let (width, mask) = (self.width, (1u64 << self.width) - 1);
        while !output.is_empty() {
            if self.left == 0 {
                self.start_run(page)?;
                continue;
            }
            let run = output.split_off_mut(..self.left.min(output.len()))?;
            self.left -= run.len();
            if let Some(value) = self.repeated {
                run.fill(*table.get(value as usize)?);
                continue;
            }
            let mut bit = self.bit;
            // One load holds four values of a usual dictionary.
            let quick = if 4 * width <= 57 { run.len() / 4 * 4 } else { 0 };
            let (fours, rest) = run.split_at_mut(quick);
            for four in fours.as_chunks_mut::<4>().0 {
                let mut word = bits_at(page, bit);
                for value in four {
                    *value = *table.get((word & mask) as usize)?;
                    word >>= width;
                }
                bit += 4 * width;
            }
            for value in rest {
                *value = *table.get((bits_at(page, bit) & mask) as usize)?;
                bit += width;
            }
            self.bit = bit;
        }
        Some(())
    }
}
