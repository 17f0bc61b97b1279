//! RiskMetrics 2006. The variance, and its derivative in each parameter of the mean, is the same mix of EWMAs.

use super::columnar::Columns;
use super::{Block, Sink};
use crate::garch::recursion::SCALES;
use wide::f64x2;

type Means = [f64x2; SCALES / 2];

pub fn mixed(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let c = columns.model.recursion.coefficients(columns.theta);
    let [weights, decays]: [Means; 2] =
        [1, 1 + SCALES].map(|at| std::array::from_fn(|k| [c[at + 2 * k], c[at + 2 * k + 1]].into()));
    let (squares, by_mean) = columns.squares(1);
    let mut means: Vec<Means> =
        by_mean.iter().chain([&squares]).map(|column| [column[0].into(); SCALES / 2]).collect();
    let mix = |output: &mut [f64], intercept: f64, inputs: &[f64], kept: &mut Means| {
        let mut means = *kept;
        for (output, &input) in output.iter_mut().zip(inputs) {
            let (mut sum, input) = (f64x2::ZERO, f64x2::splat(input));
            for k in 0..SCALES / 2 {
                sum += weights[k] * means[k];
                means[k] = input + decays[k] * (means[k] - input);
            }
            *output = intercept + (sum.to_array()[0] + sum.to_array()[1]);
        }
        *kept = means;
    };
    columns.emit(block, sink, &mut |first, block| {
        let (rows, last) = (block.rows, by_mean.len());
        for (j, by) in by_mean.iter().enumerate() {
            mix(&mut block.variance_slopes[j][..rows], 0.0, &by[1 + first..], &mut means[j]);
        }
        block.variance_slopes[last].fill(1.0);
        mix(&mut block.variance[..rows], c[0], &squares[1 + first..], &mut means[last]);
    });
    means[by_mean.len()].iter().flat_map(|pair| pair.to_array()).collect()
}
