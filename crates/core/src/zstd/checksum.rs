//! XXH64 with seed 0, as plain data, so that a frame's sum can go on in a later call.

use bytemuck::{Pod, Zeroable};

const PRIMES: [u64; 5] = [
    0x9e37_79b1_85eb_ca87,
    0xc2b2_ae3d_27d4_eb4f,
    0x1656_67b1_9e37_79f9,
    0x85eb_ca77_c2b2_ae63,
    0x27d4_eb2f_1656_67c5,
];
const STRIPE: usize = 32;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Checksum {
    lanes: [u64; 4],
    length: u64,
    /// The bytes after the last whole stripe.
    tail: [u8; STRIPE],
}

fn round(lane: u64, word: u64) -> u64 {
    lane.wrapping_add(word.wrapping_mul(PRIMES[1])).rotate_left(31).wrapping_mul(PRIMES[0])
}

impl Checksum {
    pub fn new() -> Self {
        let lanes = [PRIMES[0].wrapping_add(PRIMES[1]), PRIMES[1], 0, PRIMES[0].wrapping_neg()];
        Checksum { lanes, ..Self::zeroed() }
    }

    #[inline(never)]
    pub fn add(&mut self, bytes: &[u8]) {
        let held = self.length as usize % STRIPE;
        let (start, rest) = bytes.split_at(bytes.len().min(STRIPE - held));
        self.length += bytes.len() as u64;
        self.tail[held..][..start.len()].copy_from_slice(start);
        if held + start.len() < STRIPE {
            return;
        }
        let ((stripes, tail), mut lanes) = (rest.as_chunks(), self.lanes);
        for stripe in [&self.tail].into_iter().chain(stripes) {
            let words = stripe.as_chunks().0;
            lanes = std::array::from_fn(|at| round(lanes[at], u64::from_le_bytes(words[at])));
        }
        self.lanes = lanes;
        self.tail[..tail.len()].copy_from_slice(tail);
    }

    pub fn sum(&self) -> u64 {
        let step = |sum: u64, turn: u32, factor: usize, term: u64| {
            sum.rotate_left(turn).wrapping_mul(PRIMES[factor]).wrapping_add(term)
        };
        let turned = self.lanes.iter().zip([1, 7, 12, 18]).map(|(lane, turn)| lane.rotate_left(turn));
        let merge = |sum: u64, &lane: &u64| step(sum ^ round(0, lane), 0, 0, PRIMES[3]);
        let merged = self.lanes.iter().fold(turned.fold(0, u64::wrapping_add), merge);
        let mut sum = if self.length < STRIPE as u64 { PRIMES[4] } else { merged }.wrapping_add(self.length);
        let (words, rest) = self.tail[..self.length as usize % STRIPE].as_chunks();
        for &word in words {
            sum = step(sum ^ round(0, u64::from_le_bytes(word)), 27, 0, PRIMES[3]);
        }
        let (halves, bytes) = rest.as_chunks();
        for &half in halves {
            sum = step(sum ^ u64::from(u32::from_le_bytes(half)).wrapping_mul(PRIMES[0]), 23, 1, PRIMES[2]);
        }
        for &byte in bytes {
            sum = step(sum ^ u64::from(byte).wrapping_mul(PRIMES[4]), 11, 0, 0);
        }
        sum = (sum ^ sum >> 33).wrapping_mul(PRIMES[1]);
        sum = (sum ^ sum >> 29).wrapping_mul(PRIMES[2]);
        sum ^ sum >> 32
    }
}
