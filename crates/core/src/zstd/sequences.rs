//! The sequences of a block: runs of literals, each followed by a match (RFC 8878, section 3.1.1.3.2).

use super::copy::{self, Sequence};
use super::fse::{Alphabet, Table};
use super::number;
use super::scratch::{Scratch, Stream};
use bytemuck::{Pod, Zeroable};
use std::hint::select_unpredictable;

/// The extra bits of the symbols that have any.
const LITERAL_BITS: [u8; 20] = [1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];
const MATCH_BITS: [u8; 21] = [1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16];

/// The first `plain` symbols are lengths from `least` on, and each later one starts where the last ends.
fn length(symbol: usize, least: u32, plain: usize, extra: &[u8]) -> (u32, u8) {
    let Some(long) = symbol.checked_sub(plain) else { return (least + symbol as u32, 0) };
    (extra[..long].iter().fold(least + plain as u32, |base, &bits| base + (1 << bits)), extra[long])
}

/// For lengths of literals, offsets and lengths of matches: the symbols, and their predefined counts.
#[rustfmt::skip]
const KINDS: [(Alphabet, &[i16]); 3] = [
    (
        Alphabet { symbols: 36, most_accuracy: 9, meaning: |symbol| length(symbol, 0, 16, &LITERAL_BITS) },
        &[4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1,
          -1, -1, -1, -1],
    ),
    (
        Alphabet { symbols: 32, most_accuracy: 8, meaning: |symbol| (1 << symbol, symbol as u8) },
        &[1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1],
    ),
    (
        Alphabet { symbols: 53, most_accuracy: 9, meaning: |symbol| length(symbol, 3, 32, &MATCH_BITS) },
        &[1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
          1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1],
    ),
];

/// Sequences are decoded this many at a time, and then copied. One loop for both would run out of registers.
const RUN: usize = 256;
/// The bits that one load is sure to hold.
const LOADED: u32 = 56;

/// The stream, and the three states.
type Cursor = (Stream, [usize; 3]);

/// What a block may take over from those before it.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Sequences {
    tables: [Table; 3],
    /// The last three distances, and a fourth number that keeps the size even.
    recent: [u32; 4],
}

impl Sequences {
    pub fn restart(&mut self) {
        self.tables.iter_mut().for_each(|table| table.size = 0);
        self.recent = [1, 4, 8, 0];
    }

    /// Gives the stream of bits after the tables.
    fn read_tables<'a>(&mut self, input: &'a [u8]) -> Option<&'a [u8]> {
        let (&modes, mut input) = input.split_first().filter(|(modes, _)| *modes & 3 == 0)?;
        for (at, (table, (alphabet, usual))) in self.tables.iter_mut().zip(&KINDS).enumerate() {
            match modes >> (6 - 2 * at) & 3 {
                0 => table.fill(usual, alphabet),
                1 => {
                    let mut counts = vec![0; alphabet.symbols];
                    *counts.get_mut(usize::from(*input.split_off_first()?))? = 1;
                    table.fill(&counts, alphabet);
                }
                2 => input = &input[table.read(input, alphabet)?..],
                _ => (table.size > 0).then_some(())?,
            }
        }
        Some(input)
    }

    /// Fills the leading sequences whose bits fit one load, with their codes in place of distances.
    #[inline(never)]
    fn decode_usual(&self, stream: &Scratch, cursor: &mut Cursor, sequences: &mut [Sequence]) -> usize {
        let (tables, length) = (&self.tables, sequences.len());
        let ((Stream { mut bit, .. }, [mut a, mut b, mut c]), mut rest) = (*cursor, sequences);
        while let [sequence, later @ ..] = rest {
            let (runs, offsets, lengths) = (tables[0].state(a), tables[1].state(b), tables[2].state(c));
            let total = u32::from(runs.total) + u32::from(offsets.total) + u32::from(lengths.total);
            if total > LOADED {
                (cursor.0.bit, cursor.1) = (bit, [a, b, c]);
                return length - later.len() - 1;
            }
            let mut word = stream.below(bit, total);
            let mut take = |mask: u32, bits: u8| {
                let value = word as u32 & mask;
                word = word.wrapping_shr(bits.into());
                value
            };
            b = (u32::from(offsets.next) + take(offsets.mask.into(), offsets.bits)) as usize;
            c = (u32::from(lengths.next) + take(lengths.mask.into(), lengths.bits)) as usize;
            a = (u32::from(runs.next) + take(runs.mask.into(), runs.bits)) as usize;
            sequence[0] = runs.base + take(runs.extra_mask, runs.extra);
            sequence[2] = lengths.base + take(lengths.extra_mask, lengths.extra);
            sequence[1] = offsets.base + word as u32;
            (bit, rest) = (bit.wrapping_sub(total), later);
        }
        (cursor.0.bit, cursor.1) = (bit, [a, b, c]);
        length
    }

    /// Any one sequence. The last of a block has no next states.
    fn decode_one(&self, stream: &Scratch, (bits, numbers): &mut Cursor, is_last: bool) -> Sequence {
        let states = [0, 1, 2].map(|kind| self.tables[kind].state(numbers[kind]));
        let mut read = |count: u8| bits.read(stream, count.into());
        let [code, length, run] = [1, 2, 0].map(|kind| states[kind].base + read(states[kind].extra));
        for kind in [0, 2, 1].into_iter().filter(|_| !is_last) {
            numbers[kind] = usize::from(states[kind].next) + read(states[kind].bits) as usize;
        }
        [run, code, length]
    }

    /// Turns codes into distances. Those up to 3 name a recent distance, and the next one if there are no literals.
    #[inline(never)]
    fn resolve(&mut self, sequences: &mut [Sequence]) {
        let [mut first, mut second, mut third, _] = self.recent;
        if sequences.iter().all(|&[run, code, _]| (code == 1) & (run > 0)) {
            return sequences.iter_mut().for_each(|sequence| sequence[1] = first);
        }
        for [run, code, _] in sequences {
            let choice = (*code).min(4) + u32::from(*run == 0);
            let fresh = select_unpredictable(*code > 3, code.wrapping_sub(3), first.wrapping_sub(1));
            let older = select_unpredictable(choice > 3, fresh, third);
            third = select_unpredictable(choice > 2, second, third);
            *code = select_unpredictable(choice > 1, select_unpredictable(choice > 2, older, second), first);
            second = select_unpredictable(choice > 1, first, second);
            first = *code;
        }
        self.recent = [first, second, third, 0];
    }

    /// Decodes and writes `count` sequences. `stream` is room for their bits.
    fn run(
        &mut self,
        bits: &[u8],
        mut count: usize,
        [literals, stream]: &mut [Scratch; 2],
        output: &mut [u8],
        places: &mut copy::Places,
    ) -> Option<()> {
        let mut bits = stream.hold(bits, Scratch::LEAD)?;
        let states = self.tables.each_ref().map(|table| bits.read(stream, table.accuracy) as usize);
        let (mut cursor, mut sequences) = ((bits, states), [[0; 3]; RUN]);
        while count > 0 {
            let room = (count - 1).min(RUN - 1);
            let usual = self.decode_usual(stream, &mut cursor, &mut sequences[..room]);
            count -= usual + 1;
            sequences[usual] = self.decode_one(stream, &mut cursor, count == 0);
            self.resolve(&mut sequences[..=usual]);
            copy::all(&sequences[..=usual], literals, output, places)?;
        }
        cursor.0.is_spent().then_some(())
    }

    /// Decodes the sequences in `input`, and writes them from `at`, with `count` literals from `scratch`. Gives
    /// where they end.
    pub fn write(
        &mut self,
        input: &[u8],
        (scratch, count): (&mut [Scratch; 2], usize),
        output: &mut [u8],
        at: usize,
    ) -> Option<usize> {
        let (left, width) = match usize::from(*input.first()?) {
            few @ ..128 => (few, 1),
            255 => (number(&input[1..], 2)? as usize + 0x7f00, 3),
            high => ((high - 128) << 8 | usize::from(*input.get(1)?), 2),
        };
        let mut places = [0, at];
        if left > 0 {
            let bits = self.read_tables(&input[width..])?;
            self.run(bits, left, scratch, output, &mut places)?;
        }
        let rest = count.checked_sub(places[0]).filter(|_| left > 0 || input.len() == width)?;
        copy::one([rest as u32, 0, 0], &scratch[0], output, &mut places).map(|()| places[1])
    }
}
