//! The two SIMD types that networks train on. Neither fuses a multiply with an add, so hosts agree.

use std::ops::{Add, Mul, Sub};
use wide::{f32x4, f64x2};

pub trait Lanes: Copy + Sync + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    const WIDTH: usize;
    fn gather(lane: impl Fn(usize) -> f64) -> Self;
    fn of(value: f64) -> Self;
    fn larger(self, other: Self) -> Self;
    fn tanh(self) -> Self;
    /// The sum of the lanes, in an order that every host shares.
    fn total(self) -> f64;
}

/// Double precision, for gradients.
impl Lanes for f64x2 {
    const WIDTH: usize = 2;

    fn gather(lane: impl Fn(usize) -> f64) -> Self {
        f64x2::from_array([lane(0), lane(1)])
    }

    #[inline(always)]
    fn of(value: f64) -> Self {
        f64x2::splat(value)
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.fast_max(other)
    }

    #[inline(always)]
    fn tanh(self) -> Self {
        /// Past this, tanh is ±1 to the last bit.
        const EDGE: f64 = 20.0;
        let x = self.fast_max(Self::of(-EDGE)).fast_min(Self::of(EDGE));
        Self::ONE - Self::of(2.0) / ((x + x).exp() + Self::ONE)
    }

    #[inline(always)]
    fn total(self) -> f64 {
        let [a, b] = self.to_array();
        a + b
    }
}

/// Single precision, for searches that only rank points: twice the rows at a time, and a cheaper tanh.
impl Lanes for f32x4 {
    const WIDTH: usize = 4;

    fn gather(lane: impl Fn(usize) -> f64) -> Self {
        f32x4::from_array([0, 1, 2, 3].map(|i| lane(i) as f32))
    }

    #[inline(always)]
    fn of(value: f64) -> Self {
        f32x4::splat(value as f32)
    }

    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.fast_max(other)
    }

    /// tanh x = x·P(x²)/Q(x²): a minimax fit on [−8, 8] by Lawson's iteration, within 2e-7.
    #[inline(always)]
    fn tanh(self) -> Self {
        const EDGE: f32 = 8.0;
        let c = f32x4::splat;
        let x = self.fast_max(c(-EDGE)).fast_min(c(EDGE));
        let z = x * x;
        let p = ((c(1.1475147e-5) * z + c(0.002955811)) * z + c(0.12930357)) * z + c(1.0);
        let q =
            (((c(2.4732435e-7) * z + c(0.00023931537)) * z + c(0.023835799)) * z + c(0.4626361)) * z + c(1.0);
        x * p / q
    }

    #[inline(always)]
    fn total(self) -> f64 {
        let [a, b, c, d] = self.to_array();
        f64::from((a + b) + (c + d))
    }
}
