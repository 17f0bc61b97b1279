//! Kernels, and the rows of their matrices in single precision, which is how LIBSVM keeps them too.

use super::lanes::{BLOCK, load, padded, store};
use crate::error::{Error, Result};
use crate::learn::Matrix;
use crate::linear::dot;
use serde::{Deserialize, Serialize};
use std::f64::consts::LOG2_E;
use wide::{f32x4, f64x2};

/// Kernel values stop at 2⁻⁵⁸, so that no product of one is subnormal, which would be slow.
const MOST_HALVINGS: f32 = 58.0;
/// Up to this many kernel widths from the mean, single precision holds a coordinate to 2·10⁻⁶ of a width.
const SINGLE_PRECISION_REACH: f64 = 32.0;
/// Sums of a few such kernel values still fit in single precision.
const LARGEST_VALUE: f64 = 1e30;

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Kernel {
    /// exp(−γ·‖a − b‖²), with its γ.
    Rbf(f64),
    /// (γ·a·b + c)^d, with its γ, c and d. The linear kernel is (1, 0, 1).
    Polynomial(f64, f64, u8),
}

#[inline]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum()
}

impl Kernel {
    /// The kernel between `point` and each of two others.
    #[inline]
    pub fn pair(self, point: &[f64], others: [&[f64]; 2]) -> [f64; 2] {
        match self {
            Kernel::Rbf(gamma) => {
                f64x2::from_array(others.map(|other| -gamma * squared_distance(point, other)))
                    .exp()
                    .to_array()
            }
            Kernel::Polynomial(gamma, constant, degree) => others.map(|other| {
                let base = gamma * dot(point, other) + constant;
                (1..degree).fold(base, |power, _| power * base)
            }),
        }
    }
}

/// A kernel matrix, as the solver sees it.
pub trait Gram {
    fn diagonal(&self, index: usize) -> f32;
    /// Writes row `index`. `row` is padded to whole blocks, and the padding may take any finite value.
    fn fill(&self, index: usize, row: &mut [f32]);
}

/// 2⁻ˣ for x ≥ 0, to 2·10⁻⁷: a power of two, times the Taylor series of what is left.
#[inline(always)]
pub(super) fn halved(x: f32x4) -> f32x4 {
    /// Adding 1.5·2²³ rounds to a whole number, which lands in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    /// (ln 2)ᵏ / k! from k = 5 down, after that of k = 6.
    const SERIES: [f32; 6] =
        [1.333_355_8e-3, 9.618_129e-3, 5.550_411e-2, 0.240_226_5, std::f32::consts::LN_2, 1.0];
    const HIGHEST: f32 = 1.540_353e-4;
    const MANTISSA_BITS: u32 = 23;
    let x = x.fast_min(f32x4::splat(MOST_HALVINGS));
    let shifted = f32x4::splat(ROUNDER) - x;
    let rest = (f32x4::splat(ROUNDER) - shifted) - x;
    let series = SERIES.iter().fold(f32x4::splat(HIGHEST), |sum, term| sum * rest + f32x4::splat(*term));
    f32x4::from_bits(series.to_bits() + (shifted.to_bits() << MANTISSA_BITS))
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
        if !x.iter_rows().all(|row| kernel.pair(row, [row; 2])[0].abs() < LARGEST_VALUE) {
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
        let mean = x.column(column).sum::<f64>() / x.rows() as f64;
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
        self.kernel.pair(point, [point; 2])[0] as f32
    }

    fn fill(&self, index: usize, row: &mut [f32]) {
        let Some(blocks) = &self.blocks else {
            let (point, last) = (self.x.row(index), self.x.rows() - 1);
            for (at, cells) in row.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                let values = self.kernel.pair(point, [2 * at, 2 * at + 1].map(|it| self.x.row(it.min(last))));
                *cells = values.map(|it| if it.abs() < 1.0 / LARGEST_VALUE { 0.0 } else { it as f32 });
            }
            return;
        };
        let columns = self.x.columns();
        let own = &blocks[index / BLOCK * columns..][..columns];
        let cells = row.as_chunks_mut::<BLOCK>().0;
        for (cells, block) in cells.iter_mut().zip(blocks.chunks_exact(columns)) {
            let mut sums = [f32x4::ZERO; 4];
            for (others, own) in block.iter().zip(own) {
                let own = f32x4::splat(own[index % BLOCK]);
                for (sum, other) in sums.iter_mut().zip(load(others)) {
                    *sum += (other - own) * (other - own);
                }
            }
            store(cells, sums);
        }
        for cells in row.as_chunks_mut::<4>().0 {
            *cells = halved(f32x4::from_array(*cells)).to_array();
        }
    }
}
