//! Zstandard (RFC 8878), without dictionaries. A decoder is plain bytes, so any thread can go on with a stream.

mod checksum;
mod copy;
mod fse;
mod literals;
mod scratch;
mod sequences;
#[cfg(test)]
mod tests;

use bytemuck::{Pod, Zeroable};
use checksum::Checksum;
pub use copy::SLACK;
use scratch::{LARGEST_BLOCK, Scratch};
use serde::Serialize;

const MAGIC: u64 = 0xfd2f_b528;
/// With any last four bits, it starts a frame that holds no data.
const SKIPPABLE: u64 = 0x184d_2a50;
/// As much as the reference decoder grants unasked.
const LARGEST_WINDOW: u64 = 1 << 27;
const UNKNOWN: u64 = u64::MAX;

/// The little-endian number in the first `width` bytes.
fn number(input: &[u8], width: usize) -> Option<u64> {
    Some(input.get(..width)?.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

/// Why decoding stopped.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ZstdStop")]
pub enum Stop {
    /// The next header or block is not all there.
    NeedsInput,
    Damaged,
    Dictionary,
    Window,
}

/// All zeros is a decoder that expects a frame.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Decoder {
    /// How far back a match may lie; 0 between frames.
    window: u64,
    /// The bytes that the frame has given, and that it says it has.
    given: u64,
    size: u64,
    /// The bytes of the checksum after the frame's last block.
    trailer: u64,
    /// Bytes of a skippable frame that are yet to come.
    skipped: u64,
    checksum: Checksum,
    code: literals::Code,
    sequences: sequences::Sequences,
}

impl Decoder {
    fn is_between_frames(&self) -> bool {
        self.window == 0 && self.skipped == 0
    }

    /// Says how many bytes the header has.
    fn start_frame(&mut self, input: &[u8]) -> Result<usize, Stop> {
        let field = |at: usize, width: usize| {
            number(input.get(at..).unwrap_or_default(), width).ok_or(Stop::NeedsInput)
        };
        if field(0, 4)? & !15 == SKIPPABLE {
            self.skipped = field(4, 4)?;
            return Ok(8);
        }
        let flags = field(4, 1)? as usize;
        if field(0, 4)? != MAGIC || flags & 8 != 0 {
            return Err(Stop::Damaged);
        }
        let is_single = flags & 32 != 0;
        let (dictionary, dictionary_width) = (6 - usize::from(is_single), [0, 1, 2, 4][flags & 3]);
        let (size_at, size_width) = (dictionary + dictionary_width, [is_single.into(), 2, 4, 8][flags >> 6]);
        let size = field(size_at, size_width)? + if size_width == 2 { 256 } else { 0 };
        let size = if size_width == 0 { UNKNOWN } else { size };
        let stated = field(5, 1).map(|byte| (8 + (byte & 7)) << (7 + (byte >> 3)))?;
        let window = if is_single { size } else { stated.min(size) };
        if field(dictionary, dictionary_width)? != 0 {
            return Err(Stop::Dictionary);
        }
        if window > LARGEST_WINDOW {
            return Err(Stop::Window);
        }
        (self.window, self.given, self.size, self.trailer) = (window.max(1), 0, size, flags as u64 & 4);
        (self.checksum, self.code) = (Checksum::new(), Zeroable::zeroed());
        self.sequences.restart();
        Ok(size_at + size_width)
    }

    /// Writes a block from `at`, and gives where it ends.
    fn write_block(
        &mut self,
        header: usize,
        block: &[u8],
        scratch: &mut [Scratch; 2],
        output: &mut [u8],
        at: usize,
    ) -> Option<usize> {
        let end = at + (header >> 3);
        match header >> 1 & 3 {
            0 => output.get_mut(at..end)?.copy_from_slice(block),
            1 => output.get_mut(at..end)?.fill(block[0]),
            2 => {
                let (count, rest) = literals::decode(block, &mut self.code, scratch)?;
                return self.sequences.write(rest, (scratch, count), output, at);
            }
            _ => return None,
        }
        Some(end)
    }

    /// Takes one header or one block off `input`. What it gives goes into `output` at `filled`, which moves on.
    fn step(
        &mut self,
        input: &mut &[u8],
        scratch: &mut [Scratch; 2],
        output: &mut [u8],
        filled: &mut usize,
    ) -> Result<(), Stop> {
        if self.skipped > 0 && !input.is_empty() {
            let length = self.skipped.min(input.len() as u64);
            (self.skipped, *input) = (self.skipped - length, &input[length as usize..]);
            return Ok(());
        }
        if self.window == 0 {
            *input = &input[self.start_frame(input)?..];
            return Ok(());
        }
        let header = number(input, 3).ok_or(Stop::NeedsInput)? as usize;
        if header >> 3 > LARGEST_BLOCK {
            return Err(Stop::Damaged);
        }
        let (is_last, length) = (header & 1 == 1, if header >> 1 & 3 == 1 { 1 } else { header >> 3 });
        let trailer = if is_last { self.trailer as usize } else { 0 };
        let (block, checksum) =
            input.split_off(..3 + length + trailer).ok_or(Stop::NeedsInput)?[3..].split_at(length);
        // A match may reach neither into the frame before, nor past the window.
        let at = self.reach().min(*filled);
        let room = output.len().min(*filled + LARGEST_BLOCK + SLACK);
        let output = &mut output[*filled - at..room];
        let end = self.write_block(header, block, scratch, output, at);
        let end = end.filter(|end| end + SLACK <= output.len()).ok_or(Stop::Damaged)?;
        if self.trailer > 0 {
            self.checksum.add(&output[at..end]);
        }
        *filled += end - at;
        self.given += (end - at) as u64;
        if is_last {
            let is_intact =
                number(checksum, 4).is_none_or(|stated| stated as u32 == self.checksum.sum() as u32);
            if !is_intact || ![self.given, UNKNOWN].contains(&self.size) {
                return Err(Stop::Damaged);
            }
            self.window = 0;
        }
        Ok(())
    }

    /// How many of the bytes that were given the next block may need.
    fn reach(&self) -> usize {
        self.window.min(self.given) as usize
    }
}

/// A decoder, with room for the literals and the sequences of a block.
pub struct Zstd {
    decoder: Box<Decoder>,
    scratch: Box<[Scratch; 2]>,
}

impl Default for Zstd {
    fn default() -> Self {
        Zstd { decoder: bytemuck::zeroed_box(), scratch: bytemuck::zeroed_box() }
    }
}

/// How far a stream has come.
#[derive(Serialize, ts_rs::TS)]
#[ts(rename = "ZstdProgress")]
pub struct Progress {
    #[serde(serialize_with = "crate::packed::serialize")]
    #[ts(type = "Uint8Array")]
    pub state: Vec<u8>,
    #[serde(serialize_with = "crate::packed::serialize")]
    #[ts(type = "Uint8Array")]
    pub output: Vec<u8>,
    /// The bytes of input that were used, and the last bytes of all output that the next call must be given.
    pub used: usize,
    pub reach: usize,
    /// None if it stopped because it had given enough.
    pub stop: Option<Stop>,
    /// Whether the stream may end here.
    pub complete: bool,
}

impl Zstd {
    /// Fills `output` up to its slack, from whole frames.
    pub fn decompress(&mut self, mut input: &[u8], output: &mut [u8]) -> Option<()> {
        let mut filled = 0;
        (self.decoder.window, self.decoder.skipped) = (0, 0);
        while !input.is_empty() {
            self.decoder.step(&mut input, &mut self.scratch, output, &mut filled).ok()?;
        }
        (self.decoder.is_between_frames() && filled + SLACK == output.len()).then_some(())
    }
}

/// Goes on with a stream until it has given about `wanted` more bytes. `state` is empty at its start.
pub fn resume(state: &[u8], history: &[u8], whole: &[u8], wanted: usize) -> Progress {
    let Zstd { mut decoder, mut scratch } = Zstd::default();
    *decoder = bytemuck::try_pod_read_unaligned(state).unwrap_or(*decoder);
    let mut output = vec![0; history.len() + wanted + LARGEST_BLOCK + SLACK];
    output[..history.len()].copy_from_slice(history);
    let (mut input, mut filled, mut stop) = (whole, history.len(), None);
    while stop.is_none() && filled < history.len() + wanted {
        stop = decoder.step(&mut input, &mut scratch, &mut output, &mut filled).err();
    }
    output.truncate(filled);
    output.drain(..history.len());
    let (state, used) = (bytemuck::bytes_of(&*decoder).to_vec(), whole.len() - input.len());
    Progress { state, output, used, reach: decoder.reach(), stop, complete: decoder.is_between_frames() }
}
