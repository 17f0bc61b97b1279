//! Tables of finite state entropy (RFC 8878, section 4.1).

use bytemuck::{Pod, Zeroable};

const MOST_STATES: usize = 512;
/// The count of a symbol that is rarer than one state.
const RARE: i16 = -1;

/// A state gives `base` plus `extra` bits of the stream. The next state is `next` plus `bits` more.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct State {
    pub base: u32,
    pub next: u16,
    /// The masks of `bits` and of `extra`, and their sum, which the loop over sequences is spared working out.
    pub mask: u16,
    pub extra_mask: u32,
    pub total: u16,
    pub extra: u8,
    pub bits: u8,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Table {
    states: [State; MOST_STATES],
    /// The bits of the first state.
    pub accuracy: u32,
    /// 0 until it was filled.
    pub size: u32,
}

/// The symbols of one kind of table.
pub struct Alphabet {
    pub symbols: usize,
    pub most_accuracy: u32,
    /// The base and the extra bits of a symbol.
    pub meaning: fn(usize) -> (u32, u8),
}

impl Table {
    #[inline(always)]
    pub fn state(&self, number: usize) -> &State {
        &self.states[number % MOST_STATES]
    }

    /// `counts` sum to a power of two, with a rare symbol as 1.
    pub fn fill(&mut self, counts: &[i16], alphabet: &Alphabet) {
        let size: usize = counts.iter().map(|count| usize::from(count.unsigned_abs())).sum();
        let (mut symbols, mut common) = ([0u8; MOST_STATES], size);
        for symbol in (0..counts.len()).filter(|&symbol| counts[symbol] == RARE) {
            common -= 1;
            symbols[common] = symbol as u8;
        }
        let mut at = 0;
        for (symbol, &count) in counts.iter().enumerate() {
            for _ in 0..count {
                symbols[at] = symbol as u8;
                loop {
                    at = (at + size / 2 + size / 8 + 3) & (size - 1);
                    if at < common {
                        break;
                    }
                }
            }
        }
        (self.accuracy, self.size) = (size.ilog2(), size as u32);
        let mut turns: Vec<_> = counts
            .iter()
            .enumerate()
            .map(|(symbol, count)| (count.unsigned_abs(), (alphabet.meaning)(symbol)))
            .collect();
        for (state, &symbol) in self.states.iter_mut().zip(&symbols[..size]) {
            let &mut (ref mut turn, (base, extra)) = &mut turns[usize::from(symbol)];
            let bits = self.accuracy - turn.ilog2();
            let (mask, extra_mask, total) =
                ((1 << bits) - 1, (1 << extra) - 1, bits as u16 + u16::from(extra));
            *state = State {
                base,
                next: (*turn << bits) - size as u16,
                mask,
                extra_mask,
                total,
                extra,
                bits: bits as u8,
            };
            *turn += 1;
        }
    }

    /// Fills the table from its description at the start of `input`, and says how many bytes that has.
    #[inline(never)]
    pub fn read(&mut self, input: &[u8], alphabet: &Alphabet) -> Option<usize> {
        let bits_at = |at: usize, bits: u32| {
            let word =
                input.iter().skip(at / 8).take(3).rev().fold(0, |word, &byte| word << 8 | i32::from(byte));
            word >> (at % 8) & ((1 << bits) - 1)
        };
        let accuracy =
            Some(5 + bits_at(0, 4) as u32).filter(|&accuracy| accuracy <= alphabet.most_accuracy)?;
        let (mut at, mut left, mut counts) = (4, 1i32 << accuracy, Vec::new());
        while left > 0 && counts.len() < alphabet.symbols {
            // The smallest values take one bit less.
            let bits = (left + 1).ilog2() + 1;
            let (short, spare) = (bits_at(at, bits - 1), (1 << bits) - 2 - left);
            let long = bits_at(at, bits);
            let value = if short < spare || long == short { short } else { long - spare };
            at += bits as usize - usize::from(short < spare);
            left -= (value - 1).abs();
            counts.push(value as i16 - 1);
            let mut zeros = if value == 1 { 3 } else { 0 };
            while zeros == 3 {
                (zeros, at) = (bits_at(at, 2), at + 2);
                counts.resize(counts.len() + zeros as usize, 0);
            }
        }
        let length = at.div_ceil(8);
        (left == 0 && counts.len() <= alphabet.symbols && length <= input.len()).then(|| {
            self.fill(&counts, alphabet);
            length
        })
    }
}
