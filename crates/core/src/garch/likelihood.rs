//! The log-likelihood and its derivatives, summed over a kernel's blocks.

use super::distribution::{Law, Rows, Scores};
use super::filter::{Moments, Path};
use super::kernel::{BLOCK, Block, Column, Kernel, Sample};
use super::model::{Data, Model};
use crate::linear::dot;
use crate::vector::{logs, sum};
use nalgebra::DMatrix;

#[derive(Clone, Copy, PartialEq)]
pub enum Want {
    Gradient,
    /// Also a matrix to steer a search by: the expected information under normal errors, and
    /// otherwise the outer product.
    Information,
    /// Also the outer product of the rows' scores, and the residuals and variances themselves.
    Everything,
}

pub struct Evaluation {
    /// −∞ where the parameters are impossible.
    pub value: f64,
    /// The realized measure's share of `value`.
    pub measure_value: f64,
    pub gradient: Vec<f64>,
    pub matrix: DMatrix<f64>,
    pub path: Path,
    pub memory: Vec<f64>,
}

pub struct Likelihood<'a> {
    pub model: &'a Model,
    pub data: &'a Data,
    pub moments: Moments,
    kernel: Kernel,
    block: Box<Block>,
    totals: Box<Totals>,
}

/// Working columns for summing up a block.
struct Totals {
    /// The block's column for each parameter of the mean and the variance.
    columns: Vec<usize>,
    precision: Column,
    scores: Scores,
    factors: Vec<Column>,
}

impl<'a> Likelihood<'a> {
    pub fn new(model: &'a Model, data: &'a Data) -> Self {
        Self::with_kernel(model, data, Kernel::fastest(model))
    }

    pub fn with_kernel(model: &'a Model, data: &'a Data, kernel: Kernel) -> Self {
        let (block, columns) = kernel.block(model);
        let blank = [0.0; BLOCK];
        let scores = Scores { by_residual: blank, by_variance: blank, by_shape: [blank; 2], scratch: blank };
        let totals =
            Totals { columns, precision: blank, scores, factors: vec![blank; model.parameters.len()] };
        Likelihood {
            model,
            data,
            moments: Moments::of(&data.returns),
            kernel,
            block: block.into(),
            totals: totals.into(),
        }
    }

    pub fn evaluate(&mut self, theta: &[f64], want: Want) -> Evaluation {
        let Likelihood { model, data, moments, .. } = *self;
        let side = if want == Want::Gradient { 0 } else { theta.len() };
        let mut sums = Evaluation {
            value: 0.0,
            measure_value: 0.0,
            gradient: vec![0.0; theta.len()],
            matrix: DMatrix::zeros(side, side),
            path: Path::with_capacity(if want == Want::Everything { data.returns.len() } else { 0 }),
            memory: Vec::new(),
        };
        let law = model.law(theta);
        let sink = &mut |block: &Block| self.totals.add(block, &*law, want, &mut sums);
        sums.memory = self.kernel.run(&Sample { model, data, moments }, theta, &mut self.block, sink);
        sums.matrix.fill_upper_triangle_with_lower_triangle();
        if !(sums.value + sum(&sums.gradient) + sum(sums.matrix.as_slice())).is_finite() {
            sums.value = f64::NEG_INFINITY;
        }
        sums
    }

    /// The value alone, given the residuals under θ's mean. Where θ makes variance constant, no recursion is run.
    pub fn value(&mut self, theta: &[f64], residuals: &[f64]) -> f64 {
        let model = self.model;
        let is_constant = theta[model.own.start + 1..model.exogenous.end].iter().all(|&value| value == 0.0);
        if !is_constant || model.mean.in_mean.is_some() || residuals.len() != self.data.returns.len() {
            return self.evaluate(theta, Want::Gradient).value;
        }
        let c = model.recursion.coefficients(&theta[model.own.clone()]);
        let (law, precision) = (model.law(theta), [1.0 / model.recursion.variance(&c, c[0]); BLOCK]);
        let density = |residual: &[f64]| {
            let rows = Rows { residual, precision: &precision[..residual.len()], itemized: false };
            law.score(&rows, &mut self.totals.scores)
        };
        let value = residuals.chunks(BLOCK).map(density).sum::<f64>()
            + 0.5 * residuals.len() as f64 * libm::log(precision[0]);
        if value.is_finite() { value } else { f64::NEG_INFINITY }
    }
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
    fn add(&mut self, block: &Block, law: &dyn Law, want: Want, sums: &mut Evaluation) {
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
        sums.measure_value += block.measure_density;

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
            sums.path.residuals.extend_from_slice(&block.residual[..rows]);
            sums.path.variance.extend_from_slice(&block.variance[..rows]);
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
