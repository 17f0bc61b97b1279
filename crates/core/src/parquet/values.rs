//! The values of one page that are not null, in each of their encodings.

use super::delta::Delta;
use super::hybrid::Hybrid;
use super::value::Labels;
use super::{Field, Storage};

/// The values that are decoded into a buffer before they are converted.
const STAGED: usize = 128;

pub enum Values {
    /// From this byte on.
    Plain(usize),
    Indices(Hybrid),
    Delta(Delta),
    /// All first bytes, then all second ones, and so on: the next value's first, and the length of a stream.
    Split {
        at: usize,
        stream: usize,
        left: usize,
    },
    /// The lengths of texts, and where the next starts. Each may share a prefix with the one before.
    Texts {
        prefixes: Option<Delta>,
        lengths: Delta,
        at: usize,
        previous: Vec<u8>,
    },
}

impl Values {
    /// The values that start at `at`, by Parquet's number of their encoding.
    pub fn new(encoding: i64, storage: Storage, page: &[u8], at: usize) -> Option<Self> {
        use Storage::{Bytes, Fixed, Int32, Int64, Uint32, Uint64};
        let length = page.len().checked_sub(at)?;
        Some(match (encoding, storage) {
            // A page of nulls alone may have nothing at all.
            (0, _) => Values::Plain(at),
            _ if length == 0 => Values::Plain(at),
            (2 | 8, _) => Values::Indices(Hybrid::new(at + 1..page.len(), page[at])?),
            (5, Int32 | Uint32 | Int64 | Uint64) => Values::Delta(Delta::new(page, at)?),
            (6 | 7, Bytes | Fixed(_)) => {
                let prefixes = if encoding == 7 { Some(Delta::new(page, at)?) } else { None };
                let lengths = Delta::new(page, prefixes.clone().map_or(Some(at), |delta| delta.end(page))?)?;
                Values::Texts { prefixes, at: lengths.clone().end(page)?, lengths, previous: Vec::new() }
            }
            (9, _) => {
                let stream = length / storage.width().filter(|&width| length.is_multiple_of(width))?;
                Values::Split { at, stream, left: stream }
            }
            _ => return None,
        })
    }

    #[inline(never)]
    pub fn read(
        &mut self,
        page: &[u8],
        Field { storage, meaning, .. }: Field,
        (dictionary, labels): (&[f64], &mut dyn Labels),
        output: &mut [f64],
    ) -> Option<()> {
        match (self, storage.width()) {
            (Values::Indices(indices), _) => indices.read(page, dictionary, output)?,
            (Values::Plain(at), Some(width)) => {
                let stored = page.get(*at..)?.get(..width.checked_mul(output.len())?)?;
                meaning.convert(storage, stored, labels, output);
                *at += stored.len();
            }
            (Values::Plain(at), None) => {
                for value in output {
                    let (length, rest) = page.get(*at..)?.split_first_chunk()?;
                    let text = rest.get(..u32::from_le_bytes(*length) as usize)?;
                    *value = meaning.of_bytes(text, labels);
                    *at += length.len() + text.len();
                }
            }
            (Values::Delta(delta), width) => {
                let (mut wide, mut narrow) = ([0; STAGED], [0; STAGED]);
                for output in output.chunks_mut(STAGED) {
                    delta.read(page, &mut wide[..output.len()])?;
                    let mut stored = bytemuck::cast_slice(&wide);
                    if width == Some(4) {
                        narrow.iter_mut().zip(&wide).for_each(|(narrow, &wide)| *narrow = wide as i32);
                        stored = bytemuck::cast_slice(&narrow);
                    }
                    meaning.convert(storage, stored, labels, output);
                }
            }
            (Values::Split { at, stream, left }, width) => {
                let width = width?;
                *left = left.checked_sub(output.len())?;
                let mut stored = vec![0; width * output.len()];
                for byte in 0..width {
                    let bytes = &page[*at + byte * *stream..];
                    stored.chunks_exact_mut(width).zip(bytes).for_each(|(value, &own)| value[byte] = own);
                }
                meaning.convert(storage, &stored, labels, output);
                *at += output.len();
            }
            (Values::Texts { prefixes, lengths, at, previous }, _) => {
                let (mut shared, mut own) = ([0; STAGED], [0; STAGED]);
                for output in output.chunks_mut(STAGED) {
                    lengths.read(page, &mut own[..output.len()])?;
                    prefixes
                        .as_mut()
                        .map_or(Some(()), |delta| delta.read(page, &mut shared[..output.len()]))?;
                    for ((value, &shared), &own) in output.iter_mut().zip(&shared).zip(&own) {
                        let suffix = page.get(*at..)?.get(..own as u32 as usize)?;
                        *at += suffix.len();
                        previous.truncate(
                            Some(shared as u32 as usize).filter(|&shared| shared <= previous.len())?,
                        );
                        suffix.iter().for_each(|&byte| previous.push(byte));
                        *value = meaning.of_bytes(previous, labels);
                    }
                }
            }
        }
        Some(())
    }
}
