//! Dukascopy's `.bi5`: LZMA around records of five big-endian words, the milliseconds since the file's
//! start, the ask and the bid in points, and two volumes.

use super::router::Router;
use super::scan::Batch;
use super::{Cause, Fault};
use lzma_rs::decompress::Options;

const HEADER_BYTES: usize = 18;
const RECORD_BYTES: usize = 20;
/// Some 3 million ticks, where the busiest hours have tens of thousands.
const LARGEST: usize = 1 << 26;

/// Memory that refuses to grow past [`LARGEST`].
struct Bounded(Vec<u8>);

impl std::io::Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let room = bytes.len().min(LARGEST - self.0.len());
        self.0.write(&bytes[..room])
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Scans a file whose times count from `start`, and whose prices have `scale` points to the unit.
#[inline(never)]
pub fn scan(router: &mut Router, mut packed: &[u8], start: f64, scale: f64) -> Result<(), Fault> {
    let mut unpacked = Bounded(Vec::new());
    let options = Options { memlimit: Some(LARGEST), ..Options::default() };
    // The decoder takes a header with nothing after it for an empty stream.
    let whole = packed.len() > HEADER_BYTES
        && lzma_rs::lzma_decompress_with_options(&mut packed, &mut unpacked, &options).is_ok();
    let (records, rest) = unpacked.0.as_chunks::<RECORD_BYTES>();
    if !whole || !rest.is_empty() {
        return Err(Fault::new(Cause::Archive, records.len() as f64, b""));
    }
    let column = |word: usize, convert: &dyn Fn(f64) -> f64| -> Vec<f64> {
        records.iter().map(|record| convert(u32::from_be_bytes(record.as_chunks().0[word]).into())).collect()
    };
    let price = |points| points / scale;
    let times = column(0, &|milliseconds| start + 1000.0 * milliseconds);
    router.take(Batch { times: &times, asks: &column(1, &price), bids: &column(2, &price) })
}
