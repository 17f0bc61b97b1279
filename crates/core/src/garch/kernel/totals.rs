//! Summing a kernel's blocks into the log-likelihood and its derivatives.

use super::Block;
use crate::distribution::{Law, Rows, Scores};
use crate::garch::filter::Path;
use crate::likelihood::{Evaluation, Want};
use crate::linear::dot;
use crate::vector::{BLOCK, Column, logs, sum};
use nalgebra::DMatrix;

pub struct Filtered {
    /// The realized measure's share of the log-likelihood.
    pub measure_value: f64,
    /// Empty but for [`Want::Everything`].
    pub path: Path,
    pub memory: Vec<f64>,
}

/// Working columns for summing up a block.
pub struct Totals {
    /// The block's column for each parameter of the mean and the variance.
    columns: Vec<usize>,
    precision: Column,
    pub scores: Scores,
    factors: Vec<Column>,
}

/// Adds Σ over rows of factorᵢ·factorⱼ to the lower triangle.
fn add_products(matrix: &mut DMatrix<f64>, factors: &[Column], rows: usize) {
    for (i, first) in factors.iter().enumerate() {
        for (j, second) in factors[..=i].iter().enumerate() {
            matrix[(i, j)] += dot(&first[..rows], second);
        }
    }
}

fn multiply(product: &mut Column, first: &Column, second: &Column) {
    product.iter_mut().zip(first).zip(second).for_each(|((product, a), b)| *product = a * b);
}

impl Totals {
    pub fn new(columns: Vec<usize>, parameters: usize) -> Self {
        let blank = [0.0; BLOCK];
        Totals { columns, precision: blank, scores: Scores::BLANK, factors: vec![blank; parameters] }
    }

    pub fn add(&mut self, block: &Block, law: &dyn Law, want: Want, sums: &mut Evaluation<Filtered>) {
        let (rows, dynamic) = (block.rows, self.columns.len());
        let gaussian = sums.gradient.len() == dynamic && block.measure_slopes.is_empty();
        let itemized = want == Want::Everything || (want == Want::Information && !gaussian);

        let precision = &mut self.precision[..rows];
        precision
            .iter_mut()
            .zip(&block.variance)
            .for_each(|(precision, variance)| *precision = 1.0 / variance);
        sums.value += 0.5 * logs(precision, false) + block.measure_density;
        sums.value +=
            law.score(&Rows { residual: &block.residual[..rows], precision, itemized }, &mut self.scores);
        sums.filtered.measure_value += block.measure_density;

        let Scores { by_residual, by_variance, by_shape, .. } = &self.scores;
        for (j, total) in sums.gradient.iter_mut().enumerate() {
            *total += match self.columns.get(j) {
                None => sum(&by_shape[j - dynamic][..rows]),
                Some(&column) => {
                    dot(&by_variance[..rows], &block.variance_slopes[column])
                        + block.residual_slopes.get(j).map_or(0.0, |slopes| dot(&by_residual[..rows], slopes))
                        + block.measure_slopes.get(j).map_or(0.0, |slopes| sum(&slopes[..rows]))
                }
            };
        }
        if itemized {
            self.add_outer_product(block, &mut sums.matrix);
        } else if want == Want::Information {
            self.add_normal_information(block, &mut sums.matrix);
        }
        if want == Want::Everything {
            sums.filtered.path.residuals.extend_from_slice(&block.residual[..rows]);
            sums.filtered.path.variance.extend_from_slice(&block.variance[..rows]);
        }
    }

    fn add_outer_product(&mut self, block: &Block, matrix: &mut DMatrix<f64>) {
        let Scores { by_residual, by_variance, by_shape, .. } = &self.scores;
        for (j, score) in self.factors.iter_mut().enumerate() {
            match self.columns.get(j) {
                Some(&column) => multiply(score, by_variance, &block.variance_slopes[column]),
                None => *score = by_shape[j - self.columns.len()],
            }
            if let Some(slopes) = block.residual_slopes.get(j) {
                score.iter_mut().zip(slopes).zip(by_residual).for_each(|((score, a), b)| *score += a * b);
            }
            if let Some(slopes) = block.measure_slopes.get(j) {
                score.iter_mut().zip(slopes).for_each(|(score, slope)| *score += slope);
            }
        }
        add_products(matrix, &self.factors, block.rows);
    }

    /// Σ ∂h·∂hᵀ/2h² + ∂ε·∂εᵀ/h. Unlike the outer product, it stays near the Hessian when tails are fat.
    fn add_normal_information(&mut self, block: &Block, matrix: &mut DMatrix<f64>) {
        let weights = &mut self.scores.scratch;
        weights
            .iter_mut()
            .zip(&self.precision)
            .for_each(|(weight, p)| *weight = p * std::f64::consts::FRAC_1_SQRT_2);
        for (factor, &column) in self.factors.iter_mut().zip(&self.columns) {
            multiply(factor, weights, &block.variance_slopes[column]);
        }
        add_products(matrix, &self.factors, block.rows);
        for (i, first) in block.residual_slopes.iter().enumerate() {
            multiply(weights, &self.precision, first);
            for (j, second) in block.residual_slopes[..=i].iter().enumerate() {
                matrix[(i, j)] += dot(&weights[..block.rows], second);
            }
        }
    }
}
