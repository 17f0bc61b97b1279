//! HARCH and MIDAS, whose variance and its derivatives are short weighted sums of squared shocks.

use super::columnar::Columns;
use super::{Block, Sink};
use crate::garch::recursion::MONTH;
use crate::real::{Dual, Real};
use crate::vector::add_scaled;

/// `lagged` starts a month before the first row of `output`.
fn weigh(output: &mut [f64], intercept: f64, weights: impl Iterator<Item = f64>, lagged: &[f64]) {
    output.fill(intercept);
    for (lag, weight) in (1..).zip(weights).filter(|&(_, weight)| weight != 0.0) {
        add_scaled(output, weight, &lagged[MONTH - lag..][..output.len()]);
    }
}

pub fn month(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let c = columns.model.recursion.coefficients(&Dual::variables(columns.theta, 0));
    let (squares, by_mean) = columns.squares(MONTH);
    columns.emit(block, sink, &mut |first, block| {
        let (rows, values) = (block.rows, || c[1..].iter().map(|c| c.value()));
        weigh(&mut block.variance[..rows], c[0].value(), values(), &squares[first..]);
        let (of_mean, own) = block.variance_slopes.split_at_mut(by_mean.len());
        of_mean
            .iter_mut()
            .zip(&by_mean)
            .for_each(|(slope, by)| weigh(&mut slope[..rows], 0.0, values(), &by[first..]));
        for (j, slope) in own.iter_mut().enumerate() {
            weigh(&mut slope[..rows], c[0].slope(j), c[1..].iter().map(|c| c.slope(j)), &squares[first..]);
        }
    });
    squares.iter().rev().take(MONTH).copied().collect()
}
