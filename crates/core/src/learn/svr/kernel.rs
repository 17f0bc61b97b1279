//! Kernels, and the rows of their matrices in single precision, which is how LIBSVM keeps them too.

use super::block::{BLOCK, load, opaque, padded, store};
use crate::error::{Error, Result};
use crate::learn::Matrix;
use crate::linear::squared_distance;
use serde::{Deserialize, Serialize};
use std::f32::consts::LN_2;
use std::f64::consts::LOG2_E;
use wide::{f32x4, f64x2};

/// Kernel values stop at 2⁻⁵⁸, so that no product of one is subnormal, which would be slow.
const MOST_HALVINGS: f32 = 58.0;
/// Up to this many kernel widths from the mean, single precision holds a coordinate to 2·10⁻⁶ of a width.
const SINGLE_PRECISION_REACH: f64 = 32.0;
/// Sums of a few such kernel values still fit in single precision.
const LARGEST_VALUE: f64 = 1e30;

#[derive(Clone, Copy, Serialize, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Kernel {
    /// exp(−γ·‖a − b‖²), with its γ.
    Rbf(f64),
    /// (γ·a·b + c)^d, with its γ, c and d. The linear kernel is (1, 0, 1).
    Polynomial(f64, f64, u8),
}

impl Kernel {
    /// The kernel between `point` and each of two others.
    #[inline(always)]
    pub fn pair(self, point: &[f64], a: &[f64], b: &[f64]) -> [f64; 2] {
        let (a, b, mut sums) = (&a[..point.len()], &b[..point.len()], f64x2::ZERO);
        match self {
            Kernel::Rbf(gamma) => {
                for at in 0..point.len() {
                    let gaps = f64x2::from_array([a[at], b[at]]) - f64x2::splat(point[at]);
                    sums += gaps * gaps;
                }
                (sums * f64x2::splat(-gamma)).exp().to_array()
            }
            Kernel::Polynomial(gamma, constant, degree) => {
                for at in 0..point.len() {
                    sums += f64x2::from_array([a[at], b[at]]) * f64x2::splat(point[at]);
                }
                let base = sums * f64x2::splat(gamma) + f64x2::splat(constant);
                (1..degree).fold(base, |power, _| power * base).to_array()
            }
        }
    }
}

/// A kernel matrix, as the solver sees it.
pub trait Gram {
    fn diagonal(&self, index: usize) -> f32;
    /// Writes row `index`. `row` is padded to whole blocks, and the padding may take any finite value.
    fn fill(&self, index: usize, row: &mut [f32]);
}

/// 2^(−rate·x) for x ≥ 0, to 2·10⁻⁷: a power of two, times the Taylor series of what is left.
#[inline(always)]
fn decay(rate: f32) -> impl Fn([f32; 4]) -> [f32; 4] {
    /// Adding 1.5·2²³ rounds to a whole number, which lands in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    /// (ln 2)ᵏ / k!.
    const SERIES: [f32; 7] =
        [1.0, LN_2, 0.240_226_5, 5.550_411e-2, 9.618_129e-3, 1.333_355_8e-3, 1.540_353e-4];
    const MANTISSA_BITS: u32 = 23;
    let term = |k: usize| opaque(SERIES[k]);
    let (c0, c1, c2, c3, c4, c5, c6) = (term(0), term(1), term(2), term(3), term(4), term(5), term(6));
    let (rate, rounder, most) = (f32x4::splat(rate), opaque(ROUNDER), opaque(MOST_HALVINGS));
    #[inline(always)]
    move |x| {
        let x = (f32x4::from_array(x) * rate).fast_min(most);
        let shifted = rounder - x;
        let rest = (rounder - shifted) - x;
        let square = rest * rest;
        let series = c0 + (c1 * rest + square * ((c2 + c3 * rest) + square * (c4 + c5 * rest + c6 * square)));
        f32x4::from_bits(series.to_bits() + (shifted.to_bits() << MANTISSA_BITS)).to_array()
    }
}

/// The kernel matrix of some points.
pub struct Points<'a> {
    x: &'a Matrix,
    kernel: Kernel,
    /// For the fast RBF path: centred and scaled coordinates, by block of points, then by column.
    blocks: Option<Vec<[f32; BLOCK]>>,
}

impl<'a> Points<'a> {
    pub fn new(x: &'a Matrix, kernel: Kernel) -> Result<Self> {
        if !x.iter_rows().all(|row| kernel.pair(row, row, row)[0].abs() < LARGEST_VALUE) {
            let message =
                "The kernel overflows on these inputs. Scale the columns of X, or lower gamma or degree.";
            return Err(Error::Data(message.into()));
        }
        let blocks =
            if let Kernel::Rbf(gamma) = kernel { in_blocks(x, (gamma * LOG2_E).sqrt()) } else { None };
        Ok(Points { x, kernel, blocks })
    }
}

fn in_blocks(x: &Matrix, scale: f64) -> Option<Vec<[f32; BLOCK]>> {
    let mut blocks = vec![[0.0; BLOCK]; padded(x.rows()) / BLOCK * x.columns()];
    for column in 0..x.columns() {
        let mean = x.column_mean(column);
        for (row, value) in x.column(column).enumerate() {
            let scaled = Some((value - mean) * scale).filter(|it| it.abs() <= SINGLE_PRECISION_REACH)?;
            blocks[row / BLOCK * x.columns() + column][row % BLOCK] = scaled as f32;
        }
    }
    Some(blocks)
}

impl Gram for Points<'_> {
    fn diagonal(&self, index: usize) -> f32 {
        let point = self.x.row(index);
        self.kernel.pair(point, point, point)[0] as f32
    }

    fn fill(&self, index: usize, row: &mut [f32]) {
        let Some(blocks) = &self.blocks else {
            let (point, last) = (self.x.row(index), self.x.rows() - 1);
            for (at, cells) in row.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let [a, b] =
                    self.kernel.pair(point, self.x.row(last.min(2 * at)), self.x.row(last.min(2 * at + 1)));
                let single = |value: f64| if value.abs() < 1.0 / LARGEST_VALUE { 0.0 } else { value as f32 };
                *cells = [single(a), single(b)];
            }
            return;
        };
        let columns = self.x.columns();
        let own = blocks[index / BLOCK * columns..][..columns].iter();
        let own: Vec<f32x4> = own.map(|values| f32x4::splat(values[index % BLOCK])).collect();
        distances(&own, blocks, row);
        let decay = decay(1.0);
        for cells in row.as_chunks_mut().0 {
            *cells = decay(*cells);
        }
    }
}

/// The squared distances from one point, with each coordinate in every lane, to blocks of others.
#[inline(never)]
fn distances(point: &[f32x4], blocks: &[[f32; BLOCK]], row: &mut [f32]) {
    for (at, cells) in row.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let block = &blocks[at * point.len()..][..point.len()];
        let mut sums = [f32x4::ZERO; 4];
        for column in 0..point.len() {
            let others = load(&block[column]);
            for quarter in 0..4 {
                let gaps = others[quarter] - point[column];
                sums[quarter] += gaps * gaps;
            }
        }
        store(cells, sums);
    }
}

/// Squared distances between some points, kept once for every RBF kernel that a search tries.
pub struct Distances {
    width: usize,
    values: Vec<f32>,
}

impl Distances {
    /// From each of the first `rows` rows of `x` to every row.
    pub fn new(x: &Matrix, rows: usize) -> Self {
        // Room to read whole blocks from any column on.
        let width = x.rows() + BLOCK;
        let mut values = vec![0.0; rows * width];
        for (cells, point) in values.chunks_exact_mut(width).zip(x.iter_rows()) {
            for (cell, other) in cells.iter_mut().zip(x.iter_rows()) {
                *cell = squared_distance(point, other).min(LARGEST_VALUE) as f32;
            }
        }
        Distances { width, values }
    }

    /// The matrix of exp(−γ·distance²), from column `first` on.
    pub fn rbf(&self, gamma: f64, first: usize) -> impl Gram {
        Decayed { distances: self, rate: (gamma * LOG2_E).min(LARGEST_VALUE) as f32, first }
    }
}

struct Decayed<'a> {
    distances: &'a Distances,
    rate: f32,
    first: usize,
}

impl Gram for Decayed<'_> {
    fn diagonal(&self, _: usize) -> f32 {
        1.0
    }

    fn fill(&self, index: usize, row: &mut [f32]) {
        let Distances { width, values } = self.distances;
        let squares = values[index * width + self.first..][..width - self.first].as_chunks().0;
        let (cells, decay) = (row.as_chunks_mut().0, decay(self.rate));
        for at in 0..cells.len().min(squares.len()) {
            cells[at] = decay(squares[at]);
        }
    }
}
