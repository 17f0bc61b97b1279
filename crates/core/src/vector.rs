//! Sums, logarithms and exponentials of whole columns.

use std::f64::consts::{LN_2, LOG2_E};
use wide::f64x2;

/// Rows in a block: few enough that all its columns stay in the first-level cache.
pub const BLOCK: usize = 256;
pub type Column = [f64; BLOCK];

/// Adding 1.5·2⁵² rounds a double to an integer, and leaves that in the low bits.
pub const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
const INVERSE_FACTORIALS: [f64; 14] = {
    let (mut inverses, mut k) = ([1.0; 14], 1);
    while k < inverses.len() {
        inverses[k] = inverses[k - 1] / k as f64;
        k += 1;
    }
    inverses
};

/// Values whose product is taken before its exponent is set aside. Each of the four running products
/// gets eight, which cannot overflow for values within 10^±37.
const GROUP: usize = 32;

fn map(values: &mut [f64], function: impl Fn(f64x2) -> f64x2) {
    let (pairs, rest) = values.as_chunks_mut::<2>();
    pairs.iter_mut().for_each(|pair| *pair = function(f64x2::from_array(*pair)).to_array());
    rest.iter_mut().for_each(|value| *value = function(f64x2::splat(*value)).to_array()[0]);
}

/// exp(x) within two ulps, with x held to ±708. `wide`'s own takes twice as long in WebAssembly.
#[inline(always)]
fn exponential(x: f64x2) -> f64x2 {
    // The first part has 32 bits, so its product with an exponent is exact.
    const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() >> 21 << 21);
    const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
    let limit = f64x2::splat(708.0);
    let x = x.simd_gt(limit).select(limit, x.simd_lt(-limit).select(-limit, x));
    let rounded = x * LOG2_E + ROUNDER;
    let exponent = rounded - ROUNDER;
    let r = (x - exponent * LN_2_HIGH) - exponent * LN_2_LOW;
    // Taylor's series, two terms at a time, which halves the chain of operations.
    let square = r * r;
    let tail = (1..7).rev().fold(f64x2::ZERO, |sum, k| {
        let weight = INVERSE_FACTORIALS[2 * k];
        (sum + (r * INVERSE_FACTORIALS[2 * k + 1] + weight)) * square
    });
    let power = rounded.to_array().map(|rounded| f64::from_bits(rounded.to_bits().wrapping_add(1023) << 52));
    (f64x2::ONE + (r + tail)) * f64x2::from_array(power)
}

pub fn exponentials(values: &mut [f64]) {
    map(values, exponential);
}

pub fn add_scaled(total: &mut [f64], weight: f64, values: &[f64]) {
    total.iter_mut().zip(values).for_each(|(total, value)| *total += weight * value);
}

/// Makes `value` the newest of `lags`.
#[inline]
pub fn push<R: Copy>(lags: &mut [R], value: R) {
    if lags.len() > 1 {
        lags.copy_within(..lags.len() - 1, 1);
    }
    if let Some(newest) = lags.first_mut() {
        *newest = value;
    }
}

/// The largest |value|. `f64::max` is slow in WebAssembly, whose own treats NaN differently.
pub fn max_abs(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

pub fn sum(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<8>();
    let lanes =
        groups.iter().fold([0.0; 8], |sums, group| std::array::from_fn(|lane| sums[lane] + group[lane]));
    lanes.iter().chain(rest).sum()
}

/// Σ ln value. If `itemized`, each value is replaced by its logarithm. If not, the values are left alone,
/// and one logarithm is taken of their product. A value that is not positive gives a sum that is not finite.
/// The product suits blocks of up to 4,096 values, and may overflow beyond.
pub fn logs(values: &mut [f64], itemized: bool) -> f64 {
    if itemized {
        map(values, f64x2::ln);
        return sum(values);
    }
    debug_assert!(values.len() <= 4096);
    let (groups, rest) = values.as_chunks::<GROUP>();
    let (mut mantissas, mut exponent, mut least) = (1.0, 0, f64x2::ONE);
    let mut absorb = |product: f64| {
        let bits = product.to_bits();
        exponent += (bits >> 52) as i64 - 1023;
        mantissas *= if product.is_normal() {
            f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits())
        } else {
            f64::NAN
        };
    };
    for group in groups {
        let mut products = [f64x2::ONE; 2];
        for &[a, b, c, d] in group.as_chunks::<4>().0 {
            let (first, second) = (f64x2::from_array([a, b]), f64x2::from_array([c, d]));
            products = [products[0] * first, products[1] * second];
            least = least.fast_min(first.fast_min(second));
        }
        products.iter().flat_map(|pair| pair.to_array()).for_each(&mut absorb);
    }
    rest.iter().copied().for_each(absorb);
    let positive = least.to_array().iter().chain(rest).all(|&value| value > 0.0);
    if positive { libm::log(mantissas) + exponent as f64 * LN_2 } else { f64::NAN }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exponentials_agree_with_the_maths_library() {
        let points: Vec<f64> = (-20_000..=20_000).map(|i| f64::from(i) * 0.035_399).collect();
        let mut values = [&points[..], &[f64::NEG_INFINITY, f64::NAN]].concat();
        exponentials(&mut values);
        for (&x, value) in points.iter().zip(&values) {
            assert!((value / libm::exp(x) - 1.0).abs() <= 2.0 * f64::EPSILON, "{x}");
        }
        assert!(values[points.len()] < 1e-300 && values[points.len() + 1].is_nan());
    }
}
