//! Circular convolution by a radix-2 Fourier transform of one fixed size.
//!
//! Spectra stay in bit-reversed order, which a product does not mind. A general FFT crate would be
//! several times the size of all the GARCH code.

use std::f64::consts::PI;
use std::sync::OnceLock;

pub const SIZE: usize = 4096;

#[derive(Clone)]
pub struct Signal {
    pub real: Vec<f64>,
    pub imaginary: Vec<f64>,
}

/// exp(−iπ·k/half) at index half + k, for each power of two `half`.
fn twiddles() -> &'static Signal {
    static TWIDDLES: OnceLock<Signal> = OnceLock::new();
    TWIDDLES.get_or_init(|| {
        let angle = |index: usize| {
            let half = 1 << index.max(1).ilog2();
            -PI * (index % half) as f64 / half as f64
        };
        Signal::new(&|index| libm::cos(angle(index)), &|index| libm::sin(angle(index)))
    })
}

type Complex = (f64, f64);

#[inline(always)]
fn times(a: Complex, b: Complex) -> Complex {
    (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0)
}

impl Signal {
    pub fn new(real: &dyn Fn(usize) -> f64, imaginary: &dyn Fn(usize) -> f64) -> Self {
        Signal { real: (0..SIZE).map(real).collect(), imaginary: (0..SIZE).map(imaginary).collect() }
    }

    /// Applies `butterfly` to every pair of entries `half` apart, with their twiddle factor.
    #[inline(always)]
    fn stage(&mut self, half: usize, butterfly: impl Fn(Complex, Complex, Complex) -> (Complex, Complex)) {
        let (cosines, sines) = (&twiddles().real[half..][..half], &twiddles().imaginary[half..][..half]);
        for (real, imaginary) in
            self.real.chunks_exact_mut(2 * half).zip(self.imaginary.chunks_exact_mut(2 * half))
        {
            let ((a, c), (b, d)) = (real.split_at_mut(half), imaginary.split_at_mut(half));
            for k in 0..half {
                ((a[k], b[k]), (c[k], d[k])) = butterfly((a[k], b[k]), (c[k], d[k]), (cosines[k], sines[k]));
            }
        }
    }

    pub fn spectrum(mut self) -> Self {
        let butterfly =
            |x: Complex, y: Complex, w| ((x.0 + y.0, x.1 + y.1), times((x.0 - y.0, x.1 - y.1), w));
        (3..SIZE.ilog2()).rev().for_each(|power| self.stage(1 << power, butterfly));
        // Spelled out, so that the short loops are unrolled.
        self.stage(4, butterfly);
        self.stage(2, butterfly);
        self.stage(1, butterfly);
        self
    }

    /// The convolution of two signals, given their spectra.
    pub fn convolve(&self, other: &Signal) -> Signal {
        let mut product = self.clone();
        let factors = other.real.iter().zip(&other.imaginary);
        for ((a, b), (&c, &d)) in product.real.iter_mut().zip(&mut product.imaginary).zip(factors) {
            (*a, *b) = times((*a / SIZE as f64, *b / SIZE as f64), (c, d));
        }
        let butterfly = |x: Complex, y, w: Complex| {
            let y = times(y, (w.0, -w.1));
            ((x.0 + y.0, x.1 + y.1), (x.0 - y.0, x.1 - y.1))
        };
        product.stage(1, butterfly);
        product.stage(2, butterfly);
        product.stage(4, butterfly);
        (3..SIZE.ilog2()).for_each(|power| product.stage(1 << power, butterfly));
        product
    }
}
