//! Numbers that a model is written over: plain doubles, or dual numbers that carry their derivatives.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Sub};
use wide::f64x2;

/// `logarithm`, `exponential` and `power` call `libm`. As `ln`, `exp` and `powf` they would lose to the methods
/// of `f64` itself, which round differently from host to host.
pub trait Real:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    fn value(self) -> f64;

    /// The chain rule: f(self), given f's value and slope there.
    fn chain(self, value: f64, slope: f64) -> Self;

    fn square(self) -> Self {
        self.chain(self.value() * self.value(), 2.0 * self.value())
    }

    fn sqrt(self) -> Self {
        let root = self.value().sqrt();
        self.chain(root, 0.5 / root)
    }

    fn abs(self) -> Self {
        self * 1f64.copysign(self.value())
    }

    /// self·[self < 0].
    fn negative_part(self) -> Self {
        self * (0.5 - 0.5f64.copysign(self.value()))
    }

    fn logarithm(self) -> Self {
        self.chain(libm::log(self.value()), 1.0 / self.value())
    }

    fn exponential(self) -> Self {
        let value = libm::exp(self.value());
        self.chain(value, value)
    }

    /// For a base that is not negative.
    fn power(self, exponent: Self) -> Self {
        if self.value() == 0.0 { Self::from(0.0) } else { (self.logarithm() * exponent).exponential() }
    }

    /// Σ aᵢ·bᵢ over the shorter slice.
    fn dot(a: &[Self], b: &[Self]) -> Self {
        a.iter().zip(b).fold(Self::from(0.0), |sum, (&a, &b)| sum + a * b)
    }
}

impl Real for f64 {
    fn value(self) -> f64 {
        self
    }

    fn chain(self, value: f64, _: f64) -> f64 {
        value
    }

    fn dot(a: &[f64], b: &[f64]) -> f64 {
        crate::linear::dot(a, b)
    }
}

/// The mean of `term` over `values`.
pub fn mean_of<R: Real>(values: &[R], term: impl Fn(R) -> R) -> R {
    values.iter().fold(R::from(0.0), |sum, &value| sum + term(value)) * (1.0 / values.len() as f64)
}

/// How many derivatives one pass carries. With the value they fill 64 bytes, the most that WebAssembly
/// copies without a call out of the module.
pub const LANES: usize = 7;

/// A value, and then its exact derivatives, in SIMD lanes.
#[derive(Clone, Copy)]
pub struct Dual([f64x2; 4]);

impl Dual {
    /// `values` as variables, of which those from `first` on take the lanes.
    pub fn variables(values: &[f64], first: usize) -> Vec<Dual> {
        let variable = |(j, &value): (usize, &f64)| {
            let slope = |lane: usize| f64::from(first + lane == j + 1);
            Dual(from_fn(|pair| [slope(2 * pair), slope(2 * pair + 1)].into())).with_value(value)
        };
        values.iter().enumerate().map(variable).collect()
    }

    #[inline(always)]
    pub fn slope(&self, lane: usize) -> f64 {
        self.0[lane.div_ceil(2)].as_array()[(lane + 1) % 2]
    }

    #[inline(always)]
    fn with_value(mut self, value: f64) -> Dual {
        self.0[0] = [value, self.slope(0)].into();
        self
    }

    #[inline(always)]
    fn combine(self, weight: f64, other: Dual, other_weight: f64, value: f64) -> Dual {
        Dual(from_fn(|pair| self.0[pair] * weight + other.0[pair] * other_weight)).with_value(value)
    }
}

impl From<f64> for Dual {
    #[inline(always)]
    fn from(value: f64) -> Dual {
        Dual([f64x2::ZERO; 4]).with_value(value)
    }
}

impl Real for Dual {
    #[inline(always)]
    fn value(self) -> f64 {
        self.0[0].as_array()[0]
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Dual {
        Dual(self.0.map(|pair| pair * slope)).with_value(value)
    }

    fn dot(a: &[Dual], b: &[Dual]) -> Dual {
        // The product rule in every lane, which counts the value twice.
        let add = |sums: [f64x2; 4], (a, b): (&Dual, &Dual)| {
            from_fn(|pair| sums[pair] + (a.0[pair] * b.value() + b.0[pair] * a.value()))
        };
        let sum = Dual(a.iter().zip(b).fold([f64x2::ZERO; 4], add));
        sum.with_value(0.5 * sum.value())
    }
}

macro_rules! operator {
    ($name:ident::$method:ident($a:ident, $b:ident: $right:ty) = $body:expr) => {
        impl $name<$right> for Dual {
            type Output = Dual;
            #[inline]
            fn $method(self, $b: $right) -> Dual {
                let $a = self;
                $body
            }
        }
    };
}

operator!(Add::add(a, b: Dual) = Dual(from_fn(|pair| a.0[pair] + b.0[pair])));
operator!(Sub::sub(a, b: Dual) = Dual(from_fn(|pair| a.0[pair] - b.0[pair])));
operator!(Mul::mul(a, b: Dual) = a.combine(b.value(), b, a.value(), a.value() * b.value()));
operator!(Div::div(a, b: Dual) = a.combine(1.0 / b.value(), b, -a.value() / b.value().square(), a.value() / b.value()));
operator!(Add::add(a, b: f64) = a.with_value(a.value() + b));
operator!(Sub::sub(a, b: f64) = a.with_value(a.value() - b));
operator!(Mul::mul(a, b: f64) = Dual(a.0.map(|pair| pair * b)));
