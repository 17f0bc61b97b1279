//! The literals of a block, and their Huffman code (RFC 8878, sections 3.1.1.3.1 and 4.2).

use super::fse::{Alphabet, Table};
use super::number;
use super::scratch::{LARGEST_BLOCK, Scratch, Stream};
use bytemuck::{Pod, Zeroable};

const LONGEST_CODE: u32 = 11;
/// The codes that one load holds.
const RUN: usize = 5;
const WEIGHTS: Alphabet = Alphabet { symbols: 13, most_accuracy: 6, meaning: |weight| (weight as u32, 0) };

/// For each value of the next bits: the byte, and the length of its code. A length of 0 means no code yet.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Code([[u8; 2]; 1 << LONGEST_CODE]);

/// Weights that two states, taking turns, decode until the stream runs out.
fn packed_weights(input: &[u8], scratch: &mut Scratch) -> Option<Vec<u8>> {
    let mut table = Table::zeroed();
    let mut stream = scratch.hold(&input[table.read(input, &WEIGHTS)?..], Scratch::LEAD)?;
    let [mut current, mut other] =
        [(); 2].map(|_| *table.state(stream.read(scratch, table.accuracy) as usize));
    let mut weights = Vec::new();
    while !stream.is_overrun() && weights.len() < 255 {
        weights.push(current.base as u8);
        let next = usize::from(current.next) + stream.read(scratch, current.bits.into()) as usize;
        (current, other) = (other, *table.state(next));
    }
    weights.push(current.base as u8);
    (2..=255).contains(&weights.len()).then_some(weights)
}

impl Code {
    /// Takes the code from its description, and gives what follows that.
    #[inline(never)]
    fn read<'a>(&mut self, input: &'a [u8], scratch: &mut Scratch) -> Option<&'a [u8]> {
        let (&header, input) = input.split_first()?;
        let listed = usize::from(header).checked_sub(127).filter(|&count| count > 0);
        let (own, rest) = input.split_at_checked(listed.map_or(header.into(), |count| count.div_ceil(2)))?;
        let mut weights = match listed {
            Some(count) => own.iter().flat_map(|pair| [pair >> 4, pair & 15]).take(count).collect(),
            None => packed_weights(own, scratch)?,
        };
        // The last weight completes a power of two.
        let total: u32 = weights.iter().map(|&weight| 1 << weight >> 1).sum();
        let longest = Some(total.checked_ilog2()? + 1).filter(|&longest| longest <= LONGEST_CODE)?;
        let last = Some((1u32 << longest) - total).filter(|last| last.is_power_of_two())?;
        weights.push(last.ilog2() as u8 + 1);
        let mut free = &mut self.0[..];
        let mut by_weight = [0; 16].map(|_| &mut [][..]);
        let mut counts = [0usize; 16];
        weights.iter().for_each(|&weight| counts[usize::from(weight)] += 1);
        let size_of = |weight: usize| 1 << weight >> 1 << (LONGEST_CODE - longest);
        for (weight, own) in by_weight.iter_mut().enumerate() {
            *own = free.split_off_mut(..counts[weight] * size_of(weight))?;
        }
        for (byte, &weight) in weights.iter().enumerate() {
            let entries = by_weight[usize::from(weight)].split_off_mut(..size_of(weight.into()))?;
            entries.fill([byte as u8, longest as u8 + 1 - weight]);
        }
        Some(rest)
    }

    fn finish(&self, scratch: &Scratch, mut stream: Stream, output: &mut [u8]) -> Option<()> {
        for literal in output {
            let [byte, length] = self.0[scratch.below(stream.bit, LONGEST_CODE) as usize];
            (*literal, stream.bit) = (byte, stream.bit.wrapping_sub(length.into()));
        }
        stream.is_spent().then_some(())
    }

    /// A set bit after the loaded ones moves up with them, and so counts what was taken.
    #[inline(always)]
    fn run(&self, scratch: &Scratch, bit: &mut u32, output: &mut [u8; RUN]) {
        let mut word = scratch.below(*bit, 56) << 8 | 1;
        for literal in output {
            let entry = &self.0[(word >> (64 - LONGEST_CODE)) as usize];
            (*literal, word) = (entry[0], word.wrapping_shl(entry[1].into()));
        }
        *bit = bit.wrapping_sub(word.trailing_zeros());
    }

    /// The streams take turns, since each code must wait for the length of the one before it.
    #[inline(never)]
    fn decode_four(&self, input: &[u8], scratch: &mut Scratch, mut output: &mut [u8]) -> Option<()> {
        let (mut rest, quarter, mut at) = (input.get(6..)?, output.len().div_ceil(4), Scratch::LEAD);
        let mut hold = |number_at: Option<usize>| {
            let length = number_at.map_or(Some(rest.len() as u64), |at| number(&input[at..], 2))? as usize;
            at += length;
            scratch.hold(rest.split_off(..length)?, at - length)
        };
        let mut streams = [hold(Some(0))?, hold(Some(2))?, hold(Some(4))?, hold(None)?];
        let mut part = || output.split_off_mut(..quarter);
        let (a, b, c) = (part()?, part()?, part()?);
        let runs = a.as_chunks_mut().0.iter_mut().zip(b.as_chunks_mut().0).zip(c.as_chunks_mut().0);
        for (((a, b), c), d) in runs.zip(output.as_chunks_mut().0) {
            self.run(scratch, &mut streams[0].bit, a);
            self.run(scratch, &mut streams[1].bit, b);
            self.run(scratch, &mut streams[2].bit, c);
            self.run(scratch, &mut streams[3].bit, d);
        }
        let done = output.len() / RUN * RUN;
        let mut parts = [a, b, c, output].into_iter().zip(streams);
        parts.try_for_each(|(part, stream)| self.finish(scratch, stream, &mut part[done..]))
    }
}

/// Decodes the literals at the start of a block into `output`. Gives their number, and the rest of the block.
#[inline(never)]
pub fn decode<'a>(
    block: &'a [u8],
    code: &mut Code,
    [output, scratch]: &mut [Scratch; 2],
) -> Option<(usize, &'a [u8])> {
    let (kind, format) = (block.first()? & 3, usize::from(block.first()? >> 2 & 3));
    let output = &mut output.0[..LARGEST_BLOCK];
    if kind < 2 {
        let (width, shift) = [(1, 3), (2, 4), (1, 3), (3, 4)][format];
        let output = output.get_mut(..number(block, width)? as usize >> shift)?;
        let (content, rest) = block[width..].split_at_checked(if kind == 0 { output.len() } else { 1 })?;
        if kind == 0 {
            output.copy_from_slice(content)
        } else {
            output.fill(content[0])
        }
        return Some((output.len(), rest));
    }
    let (width, bits) = [(3, 10), (3, 10), (4, 14), (5, 18)][format];
    let sizes = number(block, width)? >> 4;
    let output = output.get_mut(..(sizes & ((1 << bits) - 1)) as usize)?;
    let (content, rest) = block[width..].split_at_checked((sizes >> bits) as usize)?;
    let streams =
        if kind == 2 { code.read(content, scratch)? } else { (code.0[0][1] > 0).then_some(content)? };
    if format == 0 {
        let stream = scratch.hold(streams, Scratch::LEAD)?;
        code.finish(scratch, stream, output)?;
    } else {
        code.decode_four(streams, scratch, output)?;
    }
    Some((output.len(), rest))
}
