//! Distribution functions behind p-values and intervals.

use serde::Deserialize;
use statrs::function::{beta::beta_reg, erf::erfc_inv, gamma::gamma_ur};
use std::f64::consts::SQRT_2;

pub fn normal_cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x / SQRT_2)
}

pub fn normal_quantile(probability: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * probability)
}

/// P(T > x) for Student's t.
pub fn student_tail(x: f64, freedom: f64) -> f64 {
    let beyond = 0.5 * beta_reg(0.5 * freedom, 0.5, freedom / (freedom + x * x));
    if x > 0.0 { beyond } else { 1.0 - beyond }
}

/// A law that a test statistic follows under its null.
#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Law {
    Normal,
    Student(f64),
    ChiSquared(f64),
    Fisher(f64, f64),
}

impl Law {
    /// P(X > x), or NaN where `x` or the degrees of freedom make no sense.
    pub fn upper_tail(self, x: f64) -> f64 {
        let valid = |freedom: f64| freedom > 0.0 && freedom.is_finite();
        match self {
            _ if x.is_nan() => f64::NAN,
            _ if x == f64::INFINITY => 0.0,
            Law::Normal => normal_cdf(-x),
            Law::Student(freedom) if valid(freedom) => student_tail(x, freedom),
            Law::ChiSquared(_) | Law::Fisher(..) if x <= 0.0 => 1.0,
            Law::ChiSquared(freedom) if valid(freedom) => gamma_ur(0.5 * freedom, 0.5 * x),
            Law::Fisher(a, b) if valid(a) && valid(b) => beta_reg(0.5 * b, 0.5 * a, b / (b + a * x)),
            _ => f64::NAN,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_match_the_printed_five_percent_points() {
        for (law, point) in [
            (Law::Normal, 1.644854),
            (Law::Student(10.0), 1.812461),
            (Law::ChiSquared(5.0), 11.070498),
            (Law::Fisher(3.0, 20.0), 3.098391),
        ] {
            assert!((law.upper_tail(point) - 0.05).abs() < 1e-6);
        }
        assert!((normal_quantile(0.01) + 2.326348).abs() < 1e-6);
    }
}
