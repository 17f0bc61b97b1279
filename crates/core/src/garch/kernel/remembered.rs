//! FIGARCH where the variance enters the mean, or regressors the variance. Each residual then waits for the sum before
//! it, which rules out a transform. The past is kept in place, and the weights' derivatives meet only its values.

use super::plain::store;
use super::{BLOCK, Block, Sample, Sink};
use crate::garch::filter::Filter;
use crate::garch::recursion::TRUNCATION;
use crate::linear::dot;
use crate::real::{Dual, LANES, Real};

/// The filter for one group of lanes. Weights and squares run from the oldest lag to the newest.
struct Lanes<'a> {
    filter: Filter<'a, Dual>,
    squares: Vec<Dual>,
    /// For each of the weights' parameters in these lanes: its unit slope, and their derivatives in it.
    slopes: Vec<(Dual, Vec<f64>)>,
}

/// In two running sums, so that one need not wait for the other.
#[inline(never)]
fn weighted(squares: &[Dual], weights: &[f64]) -> Dual {
    let (mut even, mut odd) = (Dual::from(0.0), Dual::from(0.0));
    for (squares, weights) in squares.as_chunks::<2>().0.iter().zip(weights.as_chunks::<2>().0) {
        even = even + squares[0] * weights[0];
        odd = odd + squares[1] * weights[1];
    }
    even + odd
}

pub fn remembered(sample: &Sample, theta: &[f64], block: &mut Block, sink: Sink) -> Vec<f64> {
    let Sample { model, data, moments } = *sample;
    let (dynamic, of_mean) = (&theta[..model.exogenous.end], model.mean.memory_size());
    let start = |first: usize| {
        let variables = Dual::variables(dynamic, first);
        let mut filter = Filter::start(model, &variables, data, moments);
        let slope = |j: usize| {
            let by = filter.coefficients[1..].iter().rev().map(|weight| weight.slope(j - first));
            (variables[j] - dynamic[j], by.collect())
        };
        // omega is no part of the weights.
        let slopes =
            model.own.clone().skip(1).filter(|j| (first..first + LANES).contains(j)).map(slope).collect();
        Lanes { squares: filter.memory.split_off(of_mean), slopes, filter }
    };
    let mut groups: Vec<Lanes> = (0..dynamic.len()).step_by(LANES).map(start).collect();
    let weights: Vec<f64> =
        groups[0].filter.coefficients[1..].iter().rev().map(|weight| weight.value()).collect();
    let mut values: Vec<f64> = groups[0].squares.iter().map(|square| square.value()).collect();

    for (number, returns) in data.returns.chunks(BLOCK).enumerate() {
        block.rows = returns.len();
        for (group, Lanes { filter, squares, slopes }) in groups.iter_mut().enumerate() {
            values.truncate(TRUNCATION);
            for (i, &value) in returns.iter().enumerate() {
                let row = number * BLOCK + i;
                let level =
                    filter.coefficients[0] + weighted(&squares[i..], &weights) + filter.exogenous(data, row);
                let variance =
                    slopes.iter().fold(level, |sum, (unit, by)| sum + *unit * dot(&values[i..], by));
                let residual = Dual::from(value) - filter.mean(variance, data, row);
                model.mean.observe(&mut filter.memory, Dual::from(value), residual);
                squares.push(residual.square());
                values.push(residual.value().square());
                (block.residual[i], block.variance[i]) = (residual.value(), variance.value());
                store(&mut block.residual_slopes, group, i, &residual);
                store(&mut block.variance_slopes, group, i, &variance);
            }
            squares.drain(..returns.len());
        }
        values.drain(..returns.len());
        sink(block);
    }
    groups[0].filter.memory.iter().map(|lagged| lagged.value()).chain(values.into_iter().rev()).collect()
}
