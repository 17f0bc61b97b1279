//! The realized measures of one period's returns.

use serde::Serialize;
use std::f64::consts::PI;
use wide::f64x4;

/// E|Z|^(4/3) for a standard normal: 2^(2/3)·Γ(7/6)/Γ(1/2).
const MU_FOUR_THIRDS: f64 = 0.830_860_925_029_559_2;
/// The bandwidth constant of the Parzen kernel (Barndorff-Nielsen, Hansen, Lunde and Shephard 2009).
const PARZEN_CONSTANT: f64 = 3.5134;
/// The bandwidth rule wants a variance that noise does not touch: from this many returns, as 20-minute ones.
const SPARSE_RETURNS: usize = 72;
const WIDEST_BAND: usize = 200;
/// A smaller return is the rounding of two mids that are equal as decimals. The kernel must not count it.
pub const ROUNDING: f64 = 1e-13;
/// No measure looks across more zero returns than this.
const ZEROS_KEPT: usize = 2;

/// Returns in order, with long runs of zeros cut short, so that a fine grid costs no more than its ticks.
#[derive(Default)]
pub struct Returns {
    values: Vec<f64>,
    count: f64,
    zeros: usize,
}

#[derive(Debug, PartialEq, Serialize, ts_rs::TS)]
pub struct Measures {
    pub samples: f64,
    pub rv: f64,
    pub bv: f64,
    pub medrv: Option<f64>,
    pub rsv_down: f64,
    pub rsv_up: f64,
    pub rq: f64,
    pub rk: f64,
    pub jump: Option<f64>,
}

impl Returns {
    pub fn push_zeros(&mut self, count: f64) {
        let kept = (count as usize).min(ZEROS_KEPT - self.zeros);
        self.values.extend(std::iter::repeat_n(0.0, kept));
        self.zeros += kept;
        self.count += count;
    }

    pub fn push(&mut self, value: f64) {
        if value.abs() < ROUNDING {
            return self.push_zeros(1.0);
        }
        self.values.push(value);
        self.zeros = 0;
        self.count += 1.0;
    }

    #[inline(never)]
    pub fn measures(mut self) -> Measures {
        let n = self.count;
        let [mut down, mut up, mut fourth, mut pairs, mut medians, mut triples] = [0.0; 6];
        let (mut a, mut b) = (0.0f64, 0.0f64);
        for (at, &value) in self.values.iter().enumerate() {
            let (c, square) = (value.abs(), value * value);
            down += f64::from(u8::from(value < 0.0)) * square;
            up += f64::from(u8::from(value > 0.0)) * square;
            fourth += square * square;
            pairs += b * c;
            if at >= 2 {
                let median = a.min(b).max(a.max(b).min(c));
                medians += median * median;
                triples += a * b * c * libm::cbrt(a * b * c);
            }
            (a, b) = (b, c);
        }
        let (rv, bv) = (down + up, PI / 2.0 * pairs);
        let triple_factor = (n > 2.0).then(|| n / (n - 2.0));
        // The ratio statistic of Huang and Tauchen (2005), on tripower quarticity.
        let jump = triple_factor.filter(|_| rv > 0.0).map(|factor| {
            let quarticity = n * factor * triples / (MU_FOUR_THIRDS * MU_FOUR_THIRDS * MU_FOUR_THIRDS);
            (1.0 - bv / rv) / ((PI * PI / 4.0 + PI - 5.0) / n * (quarticity / (bv * bv)).max(1.0)).sqrt()
        });
        let medrv = triple_factor.map(|factor| PI / (6.0 - 4.0 * 3f64.sqrt() + PI) * factor * medians);
        self.values.retain(|&value| value != 0.0);
        let rk = parzen_kernel(&self.values, rv);
        Measures { samples: n, rv, bv, medrv, rsv_down: down, rsv_up: up, rq: n / 3.0 * fourth, rk, jump }
    }
}

#[inline(never)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_blocks, a_rest), (b_blocks, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let products = a_blocks.iter().zip(b_blocks).map(|(&a, &b)| f64x4::from(a) * f64x4::from(b));
    let lanes = products.fold(f64x4::ZERO, |sum, product| sum + product).to_array();
    lanes.into_iter().chain(a_rest.iter().zip(b_rest).map(|(a, b)| a * b)).sum()
}

/// H = c·ξ^(4/5)·n^(3/5), where ξ² is the variance of the noise, rv/2n, over that of sparse returns.
fn bandwidth(moves: &[f64], rv: f64) -> usize {
    let (n, stride) = (moves.len() as f64, (moves.len() / SPARSE_RETURNS).max(1));
    let sparse: f64 = moves.chunks(stride).map(|run| run.iter().sum()).map(|sum: f64| sum * sum).sum();
    let width = PARZEN_CONSTANT * libm::pow(rv / (2.0 * n * sparse), 0.4) * libm::pow(n, 0.6);
    (width.ceil() as usize).min(WIDEST_BAND)
}

/// γ₀ + 2·Σ k(h/(H+1))·γₕ over the returns that are not zero. Without a flat top, it cannot be negative.
#[inline(never)]
fn parzen_kernel(moves: &[f64], rv: f64) -> f64 {
    let width = bandwidth(moves, rv);
    let term = |lag: usize| {
        let x = lag as f64 / (width + 1) as f64;
        let weight = if x <= 0.5 { 1.0 - 6.0 * x * x * (1.0 - x) } else { 2.0 * (1.0 - x).powi(3) };
        2.0 * weight * dot(&moves[lag..], &moves[..moves.len() - lag])
    };
    (1..moves.len().min(width + 1)).map(term).fold(rv, |sum, term| sum + term).max(0.0)
}
