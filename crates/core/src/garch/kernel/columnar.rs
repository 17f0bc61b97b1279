//! Where the variance has no part in the mean, all the residuals can be worked out first, and the
//! recursion can then work on whole columns.

use super::feedback::Feedback;
use super::{BLOCK, Block, Sample, Sink};
use crate::garch::model::Model;
use crate::garch::recursion::Lags;
use crate::linear::dot;
use crate::vector::add_scaled;

/// Returns the recursion's memory after the last row.
pub type Columnar = fn(&Columns, &mut Block, Sink) -> Vec<f64>;

/// What a columnar kernel works from.
pub struct Columns<'a> {
    pub model: &'a Model,
    pub lags: Lags,
    /// The recursion's own parameters.
    pub theta: &'a [f64],
    pub residuals: &'a [f64],
    /// ∂ε/∂θ for each of the mean's parameters.
    pub slopes: &'a [Vec<f64>],
    /// The mean squared residual, and its derivatives likewise.
    pub mean_square: f64,
    pub mean_square_slopes: Vec<f64>,
}

/// The residuals, then their derivative in each of the mean's parameters.
fn residuals(&Sample { model, data, moments }: &Sample, theta: &[f64]) -> Vec<Vec<f64>> {
    let (mean, rows) = (&model.mean, data.returns.len());
    // Each column is minus what a parameter multiplies.
    let column = |before: f64, lag: usize, values: &[f64]| {
        let mut column = Vec::with_capacity(rows);
        column.resize(lag.min(rows), -before);
        column.extend(values[..rows.saturating_sub(lag)].iter().map(|value| -value));
        column
    };
    let mut slopes = Vec::from_iter(mean.constant.then(|| column(1.0, rows, &[])));
    slopes.extend((1..=mean.ar).map(|lag| column(moments.average, lag, &data.returns)));
    let moving = slopes.len()..slopes.len() + mean.ma;
    slopes.extend(data.mean_regressors.iter().map(|values| column(0.0, 0, values)));

    let mut residuals = [data.returns.clone()];
    let weights = theta[..moving.start].iter().chain(&theta[moving.end..]);
    weights.zip(&slopes).for_each(|(&weight, slope)| add_scaled(&mut residuals[0], weight, slope));
    if mean.ma > 0 {
        let weights: Vec<f64> = theta[moving.clone()].iter().map(|ma| -ma).collect();
        Feedback::new(&weights, &[0.0]).advance_all(&mut residuals, 0);
        slopes.splice(moving.start..moving.start, (1..=mean.ma).map(|lag| column(0.0, lag, &residuals[0])));
        Feedback::new(&weights, &vec![0.0; slopes.len()]).advance_all(&mut slopes, 0);
    }
    residuals.into_iter().chain(slopes).collect()
}

pub fn run(kernel: Columnar, sample: &Sample, theta: &[f64], block: &mut Block, sink: Sink) -> Vec<f64> {
    let Sample { model, data, moments } = *sample;
    let all = residuals(sample, &theta[..model.own.start]);
    let (residuals, slopes, rows) = (&all[0], &all[1..], data.returns.len());
    let columns = Columns {
        model,
        lags: model.lags,
        theta: &theta[model.own.clone()],
        residuals,
        slopes,
        mean_square: dot(residuals, residuals) / rows as f64,
        mean_square_slopes: slopes.iter().map(|slope| 2.0 * dot(residuals, slope) / rows as f64).collect(),
    };
    let mut memory: Vec<f64> = model.mean.initial_memory(moments.average);
    for (&value, &residual) in data.returns.iter().zip(residuals).skip(rows.saturating_sub(memory.len())) {
        model.mean.observe(&mut memory, value, residual);
    }
    memory.extend(kernel(&columns, block, sink));
    memory
}

impl Columns<'_> {
    /// ε², and its derivative in each of the mean's parameters, after `presample` rows at their means.
    pub fn squares(&self, presample: usize) -> (Vec<f64>, Vec<Vec<f64>>) {
        let column = |before: f64, factor: f64, along: &[f64]| {
            let products = self.residuals.iter().zip(along).map(|(e, d)| factor * e * d);
            std::iter::repeat_n(before, presample).chain(products).collect()
        };
        let slopes = self.slopes.iter().zip(&self.mean_square_slopes);
        (
            column(self.mean_square, 1.0, self.residuals),
            slopes.map(|(slope, &before)| column(before, 2.0, slope)).collect(),
        )
    }

    /// Hands on every block, once `fill` has written the variances and their slopes from a given row on.
    pub fn emit(&self, block: &mut Block, sink: Sink, fill: &mut dyn FnMut(usize, &mut Block)) {
        for (number, residuals) in self.residuals.chunks(BLOCK).enumerate() {
            let (first, rows) = (number * BLOCK, residuals.len());
            block.rows = rows;
            block.residual[..rows].copy_from_slice(residuals);
            for (output, slopes) in block.residual_slopes.iter_mut().zip(self.slopes) {
                output[..rows].copy_from_slice(&slopes[first..][..rows]);
            }
            fill(first, block);
            sink(block);
        }
    }
}
