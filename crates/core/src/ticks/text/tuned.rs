//! Reading lines by their shape, with SIMD.
//!
//! The lines of a tick file differ in little but their digits. Once `plain` has read one, its shape is kept:
//! which bytes may vary, and where the digits of its time and prices stand. A later line of that shape is
//! checked and converted in a few vector operations. Any other goes to `plain`, and becomes a shape itself.

use super::number::parse_number;
use super::plain::Line;
use super::stamp::{NOWHERE, StampFormat};
use super::{Columns, Layout};
use crate::ticks::router::Router;
use std::ops::Range;
use wide::bytemuck::cast;
use wide::{f64x2, i8x16, i16x8, i32x4, i32x8, u8x16, u16x8};

/// The longest line that has a shape.
const LONGEST: usize = 128;
/// A line with the bytes after it, so that a vector can be loaded from any place in it.
type Window = [u8; LONGEST + 16];
/// Shapes are found by this many bits of a hash, in a table that stays mostly empty.
const SLOT_BITS: u32 = 14;
const MOST_SHAPES: usize = 1 << 11;
/// Fifteen digits are exact in a double, so that one division rounds them correctly.
const EXACT_DIGITS: usize = 15;

#[inline(always)]
fn vector(window: &Window, at: usize) -> u8x16 {
    u8x16::from(*window[at % LONGEST..].first_chunk::<16>().unwrap_or(&[0; 16]))
}

#[derive(Clone, Copy)]
struct Shape {
    /// Each byte of a line lies from `least` to `least + leeway`.
    least: [u8x16; LONGEST / 16],
    leeway: [u8x16; LONGEST / 16],
    /// For the time, the bid and the ask: where a vector is loaded, and the order that lines up its digits.
    starts: [u8; 3],
    orders: [u8x16; 3],
    /// The time without the digits that vary.
    base: f64,
    /// What the digits of the bid and of the ask are divided by; NaN for an empty cell.
    scales: f64x2,
    length: usize,
    /// Where the prices end, if they are too long or too odd for vectors.
    price_ends: Option<[u8; 2]>,
    /// Where the symbol stands, if others than the chosen one may.
    symbol: Option<[u8; 2]>,
    /// The bytes of a vector that the symbol has; none if it is longer.
    symbol_mask: u8x16,
    hash: u32,
}

/// The vectors that the loop needs. Read from memory they stay at hand; as constants, V8 would build each
/// anew for every line.
#[derive(Clone, Copy)]
struct Constants {
    zero: u8x16,
    line_end: u8x16,
    separator: u8x16,
    tens: u16x8,
    hundreds: i16x8,
    ten_thousands: i16x8,
    eight_digits: f64x2,
    /// For the pairs of digits of a time: the most each may be, and its weight within a pair of pairs.
    limits: u16x8,
    weights: i16x8,
    /// For the four sums: a cap, which rounds nanoseconds up, and the microseconds in the first two.
    caps: i32x4,
    units: f64x2,
}

impl Constants {
    /// The digits of the time, the bid or the ask, two to a lane.
    #[inline(always)]
    fn pairs(&self, window: &Window, shape: &Shape, field: usize) -> u16x8 {
        let digits =
            (vector(window, shape.starts[field].into()) - self.zero).shuffle_zeroing(shape.orders[field]);
        (cast::<_, u16x8>(digits) * self.tens) >> 8u32
    }

    #[inline(always)]
    fn microseconds(&self, pairs: u16x8) -> f64 {
        let sums = cast::<_, i16x8>(pairs).dot(self.weights).min(self.caps);
        let [a, b, c, d] = sums.to_array();
        let halves =
            f64x2::from_i32x4_lower2(sums) * self.units + f64x2::from_i32x4_lower2([c, d, a, b].into());
        halves.to_array()[0] + halves.to_array()[1]
    }

    #[inline(always)]
    fn prices(&self, window: &Window, shape: &Shape) -> [f64; 2] {
        let bid = cast::<_, i16x8>(self.pairs(window, shape, 1)).dot(self.hundreds);
        let ask = cast::<_, i16x8>(self.pairs(window, shape, 2)).dot(self.hundreds);
        let fours: i32x8 = cast([bid, ask]);
        let [bid_high, bid_low, ask_high, ask_low] =
            i16x8::from_i32x8_saturate(fours).dot(self.ten_thousands).to_array();
        let high = f64x2::from_i32x4_lower2([bid_high, ask_high, bid_low, ask_low].into());
        let low = f64x2::from_i32x4_lower2([bid_low, ask_low, bid_high, ask_high].into());
        ((high * self.eight_digits + low) / shape.scales).to_array()
    }

    /// A hash of where a line has its punctuation, and its length; nothing if the line is too long.
    #[inline(always)]
    fn punctuation(&self, window: &Window) -> Option<(u32, usize)> {
        const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
        let mut hash = 0u64;
        for at in [0, 64] {
            let (mut marks, mut ends) = (0, 0);
            for part in 0..4 {
                let bytes = vector(window, at + 16 * part);
                let below_digits: u8x16 = cast(cast::<_, i8x16>(bytes).simd_lt(cast::<_, i8x16>(self.zero)));
                marks |=
                    u64::from((below_digits | bytes.simd_eq(self.separator)).to_bitmask()) << (16 * part);
                ends |= u64::from(bytes.simd_eq(self.line_end).to_bitmask()) << (16 * part);
            }
            hash =
                (hash.rotate_left(32) ^ (marks & (ends ^ ends.wrapping_sub(1)))).wrapping_mul(GOLDEN_RATIO);
            if ends != 0 {
                return Some(((hash >> 32) as u32, at + ends.trailing_zeros() as usize + 1));
            }
        }
        None
    }
}

impl Shape {
    #[inline(always)]
    fn excess(&self, window: &Window, at: usize) -> u8x16 {
        (vector(window, 16 * at) - self.least[at]).saturating_sub(self.leeway[at])
    }

    #[inline(always)]
    fn fits(&self, window: &Window) -> bool {
        let mut excess = self.excess(window, 0) | self.excess(window, 1) | self.excess(window, 2);
        if self.length > 48 {
            excess |= self.excess(window, 3) | self.excess(window, 4) | self.excess(window, 5);
            excess |= self.excess(window, 6) | self.excess(window, 7);
        }
        excess.simd_eq(u8x16::ZERO).to_bitmask() == 0xffff
    }
}

/// The order that moves a number's digits to the right end of a vector, and what they must be divided by.
fn price_order(cell: &[u8], decimal: u8) -> Option<(u8x16, f64)> {
    let mark = cell.iter().position(|&byte| byte == decimal).unwrap_or(cell.len());
    let mut order = [NOWHERE; 16];
    let mut lanes = order.iter_mut().rev().take(EXACT_DIGITS);
    for at in (0..cell.len()).rev().filter(|&at| at != mark) {
        *lanes.next().filter(|_| cell[at].is_ascii_digit())? = at as u8;
    }
    let scale = 10u64.pow(cell.len().saturating_sub(mark + 1) as u32) as f64;
    Some((order.into(), if order[15] == NOWHERE { f64::NAN } else { scale }))
}

type Slots = [u16; 1 << SLOT_BITS];

/// The slot that has the shape with this hash, or else is free for it.
#[inline(always)]
fn slot_of(slots: &Slots, known: &[Shape], hash: u32) -> usize {
    let mut slot = (hash >> (u32::BITS - SLOT_BITS)) as usize;
    while known.get(usize::from(slots[slot]).wrapping_sub(1)).is_some_and(|shape| shape.hash != hash) {
        slot = (slot + 1) % slots.len();
    }
    slot
}

pub struct Shapes<'a> {
    layout: &'a Layout,
    /// For each hash, a place in `known` that counts from 1; 0 for none.
    slots: Box<Slots>,
    known: Vec<Shape>,
    current: usize,
    /// Whether the shape has lately changed from line to line, as it does with the prices of many symbols.
    varies: bool,
    constants: Constants,
}

impl<'a> Shapes<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let (limits, weights) = match layout.stamp {
            StampFormat::Epoch(_) | StampFormat::Seconds(_) | StampFormat::Serial(_) => {
                ([99; 8], [10_000, 100, 100, 1, 100, 1, 1, 1])
            }
            StampFormat::Written(..) | StampFormat::Clock(..) => {
                ([24, 59, 60, 99, 99, 99, 99, 99], [3600, 60, 100, 1, 100, 1, 1, 1])
            }
        };
        let constants = Constants {
            zero: u8x16::splat(b'0'),
            line_end: u8x16::splat(b'\n'),
            separator: u8x16::splat(layout.separator),
            tens: u16x8::splat(10 << 8 | 1),
            hundreds: [100, 1, 100, 1, 100, 1, 100, 1].into(),
            ten_thousands: [10_000, 1, 10_000, 1, 10_000, 1, 10_000, 1].into(),
            eight_digits: f64x2::splat(1e8),
            limits: limits.into(),
            weights: weights.into(),
            caps: [i32::MAX, i32::MAX, i32::MAX, 1].into(),
            units: [1e6, 1e4].into(),
        };
        Shapes { layout, slots: Box::new([0; _]), known: Vec::new(), current: 0, varies: false, constants }
    }

    /// Reads the leading lines of `text` that have a known shape, while `columns` has room. Says how many
    /// bytes they were.
    pub fn read(&mut self, text: &[u8], columns: &mut Columns, router: &mut Router) -> usize {
        // The last lines of a text have no window of their own. No shape fits the zeros after them.
        let mut padded: [u8; 2 * size_of::<Window>()];
        let mut text = text;
        if text.len() < size_of::<Window>() {
            padded = [0; _];
            padded[..text.len()].copy_from_slice(text);
            text = &padded;
        }
        match self.known.get(self.current) {
            None => 0,
            Some(Shape { price_ends: None, symbol: None, .. }) => {
                self.run::<true, false>(text, columns, router)
            }
            Some(_) if self.varies => self.run::<false, true>(text, columns, router),
            Some(_) => self.run::<false, false>(text, columns, router),
        }
    }

    /// With `USUAL`, it stops at a shape that needs more than vectors, and so makes no call. With `VARIED`, it
    /// expects each line to differ from the last, and finds its end without waiting for its shape.
    #[inline(never)]
    fn run<const USUAL: bool, const VARIED: bool>(
        &mut self,
        text: &[u8],
        columns: &mut Columns,
        router: &mut Router,
    ) -> usize {
        let (layout, with, known) = (self.layout, self.constants, &self.known[..]);
        let (mut shape, mut rest, mut line) = (&known[self.current], text, columns.length);
        let mut changes = 0;
        while line < Columns::LINES
            && let Some(window) = rest.first_chunk()
        {
            let mut length = shape.length;
            if VARIED || !shape.fits(window) {
                let Some((hash, own_length)) = with.punctuation(window) else { break };
                let index = usize::from(self.slots[slot_of(&self.slots, known, hash)]).wrapping_sub(1);
                let Some(other) = known.get(index).filter(|other| other.fits(window)) else { break };
                changes += usize::from(index != self.current);
                (shape, self.current, length) = (other, index, own_length);
                if USUAL && shape.price_ends.is_some() {
                    break;
                }
            }
            let clock = with.pairs(window, shape, 0);
            if cast::<_, u8x16>(clock.max(with.limits).simd_eq(with.limits)).to_bitmask() != 0xffff {
                break;
            }
            let (mut time, mut sides) = (shape.base + with.microseconds(clock), with.prices(window, shape));
            if !USUAL {
                let cell = |start: u8, end: u8| &window[start.into()..end.into()];
                if let Some([bid_end, ask_end]) = shape.price_ends {
                    let price = |start, end| parse_number(cell(start, end), layout.decimal, &layout.lexicon);
                    let Some(bid) = price(shape.starts[1], bid_end) else { break };
                    let Some(ask) = price(shape.starts[2], ask_end) else { break };
                    sides = [bid, ask];
                }
                if let Some([start, end]) = shape.symbol {
                    let key = cast(vector(window, start.into()) & shape.symbol_mask);
                    let number = router.symbols.recall(key);
                    if columns.is_mixed {
                        columns.symbols[line] =
                            number.unwrap_or_else(|| router.symbols.number_of(cell(start, end)));
                    } else if number.is_none()
                        && (key != [0; 2] || *cell(start, end) != *router.symbols.names[0])
                    {
                        router.counts.other_symbols += 1;
                        time = f64::NAN;
                    }
                }
            }
            (columns.times[line], columns.bids[line], columns.asks[line]) = (time, sides[0], sides[1]);
            line += 1;
            rest = &rest[length..];
        }
        self.varies = 4 * changes > line - columns.length;
        columns.length = line;
        text.len() - rest.len()
    }

    /// Keeps the shape of the line that `text` starts with, which has `length` bytes and was read as `parsed`.
    #[inline(never)]
    pub fn learn(&mut self, text: &[u8], length: usize, parsed: &Line) -> Option<()> {
        let (layout, window) = (self.layout, text.first_chunk()?);
        let (hash, _) = self.constants.punctuation(window)?;
        let (mut least, mut leeway) = ([0; LONGEST], [u8::MAX; LONGEST]);
        // Where the separator lies among them, letters and digits may not stand in for each other.
        let classes = if (b'0'..=b'z').contains(&layout.separator) {
            [b'0'..=b'9', b'A'..=b'Z', b'a'..=b'z']
        } else {
            [b'0'..=b'z', b'0'..=b'z', b'0'..=b'z']
        };
        let holds = |cells: &[Range<usize>], at: usize| cells.iter().any(|cell| cell.contains(&at));
        let chosen =
            parsed.symbol.clone().filter(|_| layout.symbol.as_ref().is_some_and(|symbol| symbol.chosen));
        let fixed = parsed.symbol.clone().filter(|_| chosen.is_none());

        // Digits more than a vector before the last stay fixed, like the date.
        let mut places = parsed.places?;
        let last = places.iter().copied().filter(|&place| place != NOWHERE).max().unwrap_or(0);
        let start = last.saturating_sub(15);
        places
            .chunks_mut(2)
            .filter(|pair| pair.iter().any(|&place| place < start))
            .for_each(|pair| pair.fill(NOWHERE));
        for (at, &byte) in window[..length].iter().enumerate() {
            let class = if holds(&parsed.sides, at) || places.contains(&(at as u8)) {
                byte.is_ascii_digit().then_some(&(b'0'..=b'9'))
            } else if holds(&parsed.stamp, at) || holds(fixed.as_slice(), at) {
                None
            } else {
                classes.iter().find(|class| class.contains(&byte))
            };
            (least[at], leeway[at]) =
                class.map_or((byte, 0), |class| (*class.start(), class.end() - class.start()));
        }

        let [bid, ask] = parsed.sides.clone();
        let orders = price_order(&window[bid.clone()], layout.decimal)
            .zip(price_order(&window[ask.clone()], layout.decimal));
        let ((bid_order, bid_scale), (ask_order, ask_scale)) = orders.unwrap_or_default();
        let mut shape = Shape {
            least: cast(least),
            leeway: cast(leeway),
            starts: [start, bid.start as u8, ask.start as u8],
            orders: [u8x16::from(places) - u8x16::splat(start), bid_order, ask_order],
            base: 0.0,
            scales: [bid_scale, ask_scale].into(),
            length,
            price_ends: orders.is_none().then_some([bid.end as u8, ask.end as u8]),
            symbol_mask: std::array::from_fn(|at| {
                let length = chosen.as_ref().map(Range::len).filter(|&length| length <= 16);
                if length.is_some_and(|length| at < length) { u8::MAX } else { 0 }
            })
            .into(),
            symbol: chosen.map(|cell| [cell.start as u8, cell.end as u8]),
            hash,
        };
        shape.base = parsed.time - self.constants.microseconds(self.constants.pairs(window, &shape, 0));
        if self.known.len() == MOST_SHAPES {
            self.known.clear();
            self.slots.fill(0);
        }
        let slot = slot_of(&self.slots, &self.known, hash);
        if self.slots[slot] == 0 {
            self.known.push(shape);
            self.slots[slot] = self.known.len() as u16;
        }
        self.current = usize::from(self.slots[slot]) - 1;
        self.known[self.current] = shape;
        Some(())
    }
}
