//! Circular convolution by a radix-2 Fourier transform of one fixed size.
//!
//! Spectra stay in bit-reversed order, which a product does not mind. A general FFT crate would be
//! several times the size of all the GARCH code.

use std::f64::consts::PI;
use std::sync::OnceLock;
use wide::f64x2;

pub const SIZE: usize = 4096;

/// A value of two complex signals at once, one in each SIMD lane.
#[derive(Clone, Copy)]
pub struct Pair {
    pub real: f64x2,
    pub imaginary: f64x2,
}

impl Pair {
    pub fn new(real: [f64; 2], imaginary: [f64; 2]) -> Pair {
        Pair { real: f64x2::from_array(real), imaginary: f64x2::from_array(imaginary) }
    }

    #[inline(always)]
    pub fn times(self, other: Pair) -> Pair {
        Pair {
            real: self.real * other.real - self.imaginary * other.imaginary,
            imaginary: self.real * other.imaginary + self.imaginary * other.real,
        }
    }

    #[inline(always)]
    fn sum_and_difference(self, other: Pair) -> (Pair, Pair) {
        let sum = Pair { real: self.real + other.real, imaginary: self.imaginary + other.imaginary };
        (sum, Pair { real: self.real - other.real, imaginary: self.imaginary - other.imaginary })
    }
}

/// exp(−iπ·k/half) at index half + k, for each power of two `half`.
fn twiddles() -> &'static [(f64, f64)] {
    static TWIDDLES: OnceLock<Vec<(f64, f64)>> = OnceLock::new();
    let twiddle = |index: usize| {
        let half = 1 << index.max(1).ilog2();
        libm::sincos(-PI * (index % half) as f64 / half as f64)
    };
    TWIDDLES.get_or_init(|| (0..SIZE).map(twiddle).collect())
}

/// Applies `butterfly` to every two entries `half` apart, with the sine and cosine of their twiddle factor.
#[inline(always)]
fn stage(signal: &mut [Pair], half: usize, butterfly: impl Fn(Pair, Pair, (f64, f64)) -> (Pair, Pair)) {
    let twiddles = &twiddles()[half..][..half];
    for group in signal.chunks_exact_mut(2 * half) {
        let (low, high) = group.split_at_mut(half);
        for ((low, high), &twiddle) in low.iter_mut().zip(high).zip(twiddles) {
            (*low, *high) = butterfly(*low, *high, twiddle);
        }
    }
}

/// Entries that fit the first-level cache. Their stages are finished before the next ones are touched.
const CACHED: usize = 512;

pub fn spectrum(mut signal: Vec<Pair>) -> Vec<Pair> {
    let butterfly = |low: Pair, high, (sin, cos)| {
        let (sum, difference) = low.sum_and_difference(high);
        (sum, difference.times(Pair::new([cos; 2], [sin; 2])))
    };
    (CACHED.ilog2()..SIZE.ilog2()).rev().for_each(|power| stage(&mut signal, 1 << power, butterfly));
    for part in signal.chunks_exact_mut(CACHED) {
        (1..CACHED.ilog2()).rev().for_each(|power| stage(part, 1 << power, butterfly));
        stage(part, 1, |low, high, _| low.sum_and_difference(high));
    }
    signal
}

/// The signal of a spectrum, times [`SIZE`].
pub fn signal(mut spectrum: Vec<Pair>) -> Vec<Pair> {
    let butterfly = |low: Pair, high: Pair, (sin, cos): (f64, f64)| {
        low.sum_and_difference(high.times(Pair::new([cos; 2], [-sin; 2])))
    };
    for part in spectrum.chunks_exact_mut(CACHED) {
        stage(part, 1, |low, high, _| low.sum_and_difference(high));
        (1..CACHED.ilog2()).for_each(|power| stage(part, 1 << power, butterfly));
    }
    (CACHED.ilog2()..SIZE.ilog2()).for_each(|power| stage(&mut spectrum, 1 << power, butterfly));
    spectrum
}
