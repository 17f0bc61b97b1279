//! Unpacking a page.

use crate::zstd::{SLACK, Zstd};
use serde::Deserialize;
use std::io::Read;

#[derive(Clone, Copy, PartialEq, Deserialize, ts_rs::TS)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[ts(rename = "ParquetCodec")]
pub enum Codec {
    Uncompressed,
    Snappy,
    Gzip,
    Zstd,
    Lz4,
    Lz4Raw,
}

fn lz4_block(input: &[u8], output: &mut [u8]) -> Option<()> {
    (lz4_flex::block::decompress_into(input, output).ok()? == output.len()).then_some(())
}

/// As Hadoop writes it: blocks that start with their unpacked size, in pieces that start with their packed one.
fn lz4_framed(mut input: &[u8], mut output: &mut [u8]) -> Option<()> {
    let size = |input: &mut &[u8]| Some(u32::from_be_bytes(*input.split_off(..4)?.first_chunk()?) as usize);
    while !input.is_empty() {
        let mut block = output.split_off_mut(..size(&mut input)?)?;
        while !block.is_empty() {
            let packed = size(&mut input)?;
            let filled = lz4_flex::block::decompress_into(input.split_off(..packed)?, block).ok()?;
            block = &mut block[filled..];
        }
    }
    output.is_empty().then_some(())
}

fn gzip(input: &[u8], output: &mut [u8]) -> Option<()> {
    let mut members = flate2::bufread::MultiGzDecoder::new(input);
    members.read_exact(output).ok()?;
    // Only the end of the stream has the checksum.
    (members.read(&mut [0]).ok()? == 0).then_some(())
}

impl Codec {
    /// Fills `output` up to its slack.
    #[inline(never)]
    pub fn unpack(self, input: &[u8], output: &mut [u8], zstd: &mut Option<Zstd>) -> Option<()> {
        let size = output.len() - SLACK;
        match self {
            _ if size == 0 => Some(()),
            Codec::Uncompressed => (input.len() == size).then(|| output[..size].copy_from_slice(input)),
            Codec::Snappy => {
                (snap::raw::Decoder::new().decompress(input, output).ok()? == size).then_some(())
            }
            Codec::Gzip => gzip(input, &mut output[..size]),
            Codec::Zstd => zstd.get_or_insert_default().decompress(input, output),
            // Some writers left the frames out.
            Codec::Lz4 => {
                lz4_framed(input, &mut output[..size]).or_else(|| lz4_block(input, &mut output[..size]))
            }
            Codec::Lz4Raw => lz4_block(input, &mut output[..size]),
        }
    }
}
