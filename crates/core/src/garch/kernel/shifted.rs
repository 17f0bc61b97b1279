//! NGARCH. Each derivative of the variance is linear in its last value, with one factor for them all.

use super::columnar::Columns;
use super::{BLOCK, Block, Sink};

pub fn shifted(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let [omega, alpha, theta, beta] = *columns.theta.first_chunk().expect("ngarch has four parameters");
    let (start, spread) = (columns.mean_square, 1.0 + theta * theta);
    let mut added = (alpha * spread + beta) * start;
    let mut by_own = [1.0, spread * start, 2.0 * alpha * theta * start, start];
    let mut by_mean: Vec<f64> =
        columns.mean_square_slopes.iter().map(|slope| (alpha * spread + beta) * slope).collect();

    columns.emit(block, sink, &mut |_, block| {
        let (of_mean, own) = block.variance_slopes.split_at_mut(by_mean.len());
        let own: &mut [_; 4] = own.first_chunk_mut().expect("each parameter has a column");
        let (mut by, mut factors) = (by_own, [[0.0; 2]; BLOCK]);
        for (i, residual) in block.residual[..block.rows.min(BLOCK)].iter().enumerate() {
            let variance = omega + added;
            let deviation = variance.sqrt();
            let shock = residual - theta * deviation;
            let (carry, push) = (beta - alpha * theta * shock / deviation, 2.0 * alpha * shock);
            let direct = [1.0, shock * shock, -push * deviation, variance];
            for j in 0..4 {
                (own[j][i], by[j]) = (by[j], direct[j] + carry * by[j]);
            }
            (block.variance[i], factors[i]) = (variance, [carry, push]);
            added = alpha * shock * shock + beta * variance;
        }
        by_own = by;
        for ((output, slopes), by) in of_mean.iter_mut().zip(&block.residual_slopes).zip(&mut by_mean) {
            let rows = output.iter_mut().zip(slopes).zip(&factors[..block.rows]);
            rows.for_each(|((output, slope), [carry, push])| {
                (*output, *by) = (*by, push * slope + carry * *by)
            });
        }
    });
    vec![added]
}
