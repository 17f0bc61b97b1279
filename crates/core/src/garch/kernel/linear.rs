//! GJR and threshold GARCH of any order, under an ARMA mean with regressors. Their level is linear in
//! past shock terms and levels, so each derivative is a moving sum that is then fed back through the betas.

use super::{BLOCK, Block, Sink, sum};
use crate::garch::filter::Moments;
use crate::garch::model::{Data, Model};
use crate::garch::recursion::Lags;
use crate::linear::dot;

#[derive(Clone, Copy)]
pub struct Linear {
    pub lags: Lags,
    /// Whether shocks enter as |ε| and the level is σ, as opposed to ε² and h.
    pub absolute: bool,
}

fn add_scaled(total: &mut [f64], weight: f64, values: &[f64]) {
    total.iter_mut().zip(values).for_each(|(total, value)| *total += weight * value);
}

/// yₜ += Σ weightⱼ·yₜ₋ⱼ over `rows` rows of each column, which starts with its earlier values.
/// The columns advance together, so that one's arithmetic fills the time that another's waits.
fn feed_back(columns: &mut [Vec<f64>], weights: &[f64], rows: usize) {
    match *weights {
        [] => {}
        [first] => (0..rows).for_each(|t| columns.iter_mut().for_each(|y| y[t + 1] += first * y[t])),
        [first, second] => (0..rows).for_each(|t| {
            columns.iter_mut().for_each(|y| y[t + 2] = (y[t + 2] + second * y[t]) + first * y[t + 1])
        }),
        _ => (0..rows).for_each(|t| {
            for y in columns.iter_mut() {
                y[t + weights.len()] +=
                    y[t..].iter().zip(weights.iter().rev()).map(|(y, weight)| y * weight).sum::<f64>();
            }
        }),
    }
}

/// The residuals, then their derivative in each of the mean's parameters.
fn residuals(model: &Model, theta: &[f64], data: &Data, average: f64) -> Vec<Vec<f64>> {
    let (mean, rows) = (&model.mean, data.returns.len());
    // Each column is minus what a parameter multiplies, after zeros for the lags before the sample.
    let column = |before: f64, lag: usize, values: &[f64]| {
        let mut column = vec![0.0; mean.ma];
        column.resize(mean.ma + lag.min(rows), -before);
        column.extend(values[..rows.saturating_sub(lag)].iter().map(|value| -value));
        column
    };
    let mut slopes = Vec::from_iter(mean.constant.then(|| column(1.0, rows, &[])));
    slopes.extend((1..=mean.ar).map(|lag| column(average, lag, &data.returns)));
    let moving = slopes.len()..slopes.len() + mean.ma;
    slopes.extend(data.mean_regressors.iter().map(|values| column(0.0, 0, values)));

    let mut residuals = [[&vec![0.0; mean.ma], &data.returns[..]].concat()];
    let weights = theta[..moving.start].iter().chain(&theta[moving.end..]);
    weights.zip(&slopes).for_each(|(&weight, slope)| add_scaled(&mut residuals[0], weight, slope));
    let feedback: Vec<f64> = theta[moving.clone()].iter().map(|ma| -ma).collect();
    feed_back(&mut residuals, &feedback, rows);
    slopes.splice(
        moving.start..moving.start,
        (1..=mean.ma).map(|lag| column(0.0, lag, &residuals[0][mean.ma..])),
    );
    feed_back(&mut slopes, &feedback, rows);
    residuals
        .into_iter()
        .chain(slopes)
        .map(|mut column| {
            column.drain(..mean.ma);
            column
        })
        .collect()
}

/// What the alphas and the gammas multiply, each after p presample values; or one derivative of that.
struct Terms {
    size: Vec<f64>,
    down: Vec<f64>,
    presample_level: f64,
}

impl Linear {
    /// The terms themselves if `slope` is absent, and otherwise their derivative along it.
    fn terms(self, residuals: &[f64], slope: Option<&[f64]>, deviation: f64) -> Terms {
        let (p, rows) = (self.lags.p, residuals.len() as f64);
        let (along, power) = slope.map_or((residuals, 1.0), |slope| (slope, 2.0));
        let (mut size, mut down) = (vec![0.0; p], vec![0.0; p]);
        match self.absolute {
            true => size.extend(residuals.iter().zip(along).map(|(e, d)| 1f64.copysign(*e) * d)),
            false => size.extend(residuals.iter().zip(along).map(|(e, d)| power * e * d)),
        }
        let falls = if self.lags.asymmetric { residuals } else { &[] };
        down.extend(falls.iter().zip(&size[p..]).map(|(e, size)| (0.5 - 0.5f64.copysign(*e)) * size));
        let mean_size = sum(&size) / rows;
        let mean_down = if self.absolute { sum(&down) / rows } else { 0.5 * mean_size };
        size[..p].fill(mean_size);
        down[..p].fill(mean_down);
        Terms {
            size,
            down,
            presample_level: if self.absolute { dot(residuals, along) / rows / deviation } else { mean_size },
        }
    }

    /// Each alpha's and each gamma's term, from row `first` on.
    fn lagged(self, terms: &Terms, first: usize) -> impl Iterator<Item = &[f64]> {
        let kinds = [&terms.size, &terms.down].into_iter().take(1 + usize::from(self.lags.asymmetric));
        kinds.flat_map(move |values| (0..self.lags.p).rev().map(move |offset| &values[first + offset..]))
    }

    /// Returns the memory after the last row.
    pub fn run(
        self,
        model: &Model,
        theta: &[f64],
        data: &Data,
        moments: Moments,
        block: &mut Block,
        sink: Sink,
    ) -> Vec<f64> {
        let (own, q, total) = (&theta[model.own.clone()], self.lags.q, data.returns.len());
        let mean = residuals(model, &theta[..model.own.start], data, moments.average);
        let deviation = (dot(&mean[0], &mean[0]) / total as f64).sqrt();
        let terms: Vec<Terms> = mean
            .iter()
            .enumerate()
            .map(|(j, slope)| self.terms(&mean[0], (j > 0).then_some(slope), deviation))
            .collect();
        // The level, then its derivative in each parameter: q earlier values, then a block.
        let start = |j: usize| vec![terms.get(j).map_or(0.0, |terms| terms.presample_level); q + BLOCK];
        let mut columns: Vec<Vec<f64>> = (0..=model.own.end).map(start).collect();

        for first in (0..total).step_by(BLOCK) {
            let rows = BLOCK.min(total - first);
            for (j, (column, terms)) in columns.iter_mut().zip(&terms).enumerate() {
                column[q..].fill(if j == 0 { own[0] } else { 0.0 });
                self.lagged(terms, first)
                    .zip(&own[1..])
                    .for_each(|(term, &weight)| add_scaled(&mut column[q..], weight, term));
            }
            let (levels, slopes) = columns.split_at_mut(1);
            feed_back(levels, &own[self.lags.betas()], rows);
            let levels = &levels[0];
            let direct = [&[1.0; BLOCK][..]]
                .into_iter()
                .chain(self.lagged(&terms[0], first))
                .chain((0..q).rev().map(|offset| &levels[offset..]));
            slopes[model.own.start..]
                .iter_mut()
                .zip(direct)
                .for_each(|(slope, direct)| slope[q..][..rows].copy_from_slice(&direct[..rows]));
            feed_back(slopes, &own[self.lags.betas()], rows);

            block.rows = rows;
            let outputs = [&mut block.residual].into_iter().chain(&mut block.residual_slopes);
            outputs
                .zip(&mean)
                .for_each(|(output, column)| output[..rows].copy_from_slice(&column[first..][..rows]));
            for (j, (output, column)) in
                [&mut block.variance].into_iter().chain(&mut block.variance_slopes).zip(&columns).enumerate()
            {
                output.copy_from_slice(&column[q..]);
                if self.absolute {
                    let power = if j == 0 { 1.0 } else { 2.0 };
                    output
                        .iter_mut()
                        .zip(&columns[0][q..])
                        .for_each(|(output, sigma)| *output *= power * sigma);
                }
            }
            sink(block);
            columns.iter_mut().for_each(|column| column.copy_within(rows..rows + q, 0));
        }

        let mut memory: Vec<f64> = model.mean.initial_memory(moments.average);
        for (&value, &residual) in data.returns.iter().zip(&mean[0]).skip(total.saturating_sub(memory.len()))
        {
            model.mean.observe(&mut memory, value, residual);
        }
        memory.extend(
            self.lagged(&terms[0], total).map(|term| term[0]).chain(columns[0][..q].iter().rev().copied()),
        );
        memory
    }
}
