//! The kernel for any model: its equations, run on numbers that carry derivatives.

use super::{BLOCK, Block, Column, Sample, Sink};
use crate::garch::filter::Filter;
use crate::real::{Dual, LANES, Real};

/// Writes the derivatives that one `group` of lanes carries into row `i` of their columns.
pub fn store(columns: &mut [Column], group: usize, i: usize, number: &Dual) {
    let columns = columns.iter_mut().skip(group * LANES);
    columns.zip(0..LANES).for_each(|(column, lane)| column[i] = number.slope(lane));
}

pub fn plain(sample: &Sample, theta: &[f64], block: &mut Block, sink: Sink) -> Vec<f64> {
    let Sample { model, data, moments } = *sample;
    let dynamic = &theta[..model.exogenous.end];
    let start = |first| Filter::start(model, &Dual::variables(dynamic, first), data, moments);
    let mut filters: Vec<Filter<Dual>> = (0..dynamic.len()).step_by(LANES).map(start).collect();

    for first_row in (0..data.returns.len()).step_by(BLOCK) {
        block.rows = BLOCK.min(data.returns.len() - first_row);
        for (group, filter) in filters.iter_mut().enumerate() {
            block.measure_density = 0.0;
            for i in 0..block.rows {
                let row = filter.step(data, first_row + i);
                (block.residual[i], block.variance[i]) = (row.residual.value(), row.variance.value());
                store(&mut block.residual_slopes, group, i, &row.residual);
                store(&mut block.variance_slopes, group, i, &row.variance);
                if let Some(measurement) = model.definition.measurement {
                    let density = (measurement.density)(&filter.coefficients, &row);
                    block.measure_density += density.value();
                    store(&mut block.measure_slopes, group, i, &density);
                }
            }
        }
        sink(block);
    }
    filters[0].memory.iter().map(|lagged| lagged.value()).collect()
}
