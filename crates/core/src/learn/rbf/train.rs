//! Training by back-propagation, or by a search of the parameters.

use super::cluster::cluster;
use super::kernel::Blocks;
use crate::error::{Error, Result};
use crate::learn::{Matrix, extent};
use crate::optimize::{Optimizer, Space};
use crate::progress::Progress;
use crate::random::Random;
use serde::{Deserialize, Serialize};
use wide::f32x16;

/// The range of b at the start, times √inputs: widths from 4.7 down to 0.5 standard deviations.
const SHARPNESS: (f64, f64) = (0.15, 1.4);
/// The output weights that back-propagation starts from lie within ± this.
const FIRST_WEIGHT: f64 = 0.1;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub enum Method {
    /// `rate` is the step for each row. With `cluster`, adaptive k-means places the centres first.
    Backprop {
        epochs: usize,
        rate: f64,
        cluster: bool,
    },
    Search(Optimizer),
}

#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "RbfSettings")]
pub struct Settings {
    pub units: usize,
    pub method: Method,
    /// The last rows, which are not trained on. Back-propagation keeps the epoch that fits them best.
    pub holdout: usize,
    pub seed: u64,
    pub run: u64,
}

#[derive(Serialize, ts_rs::TS)]
#[ts(rename = "TrainedRbf")]
pub struct Trained {
    pub parameters: Vec<f64>,
    /// The epoch that was kept, or the generations that were run.
    pub epoch: usize,
}

/// The box of starting parameters. Centres span the training rows.
fn bounds(x: &Matrix, rows: usize, units: usize) -> [Vec<f64>; 2] {
    let reach = (x.columns() as f64).sqrt();
    let (least, most): (Vec<f64>, Vec<f64>) =
        (0..x.columns()).map(|j| extent(x.column(j).take(rows))).unzip();
    let side = |weight: f64, sharpness: f64, centre: Vec<f64>| {
        let unit = [vec![weight, sharpness / reach], centre].concat();
        [unit.repeat(units), vec![0.0]].concat()
    };
    [side(-FIRST_WEIGHT, SHARPNESS.0, least), side(FIRST_WEIGHT, SHARPNESS.1, most)]
}

pub fn train(x: &Matrix, y: &[f64], settings: &Settings, progress: Progress) -> Result<Trained> {
    x.check_target(y)?;
    let rows = y.len().saturating_sub(settings.holdout);
    if rows == 0 {
        return Err(Error::Data("No row is left to train the RBF network on. Hold out fewer.".into()));
    }
    let random = &mut Random::stream(settings.seed, settings.run);
    // Neighbouring rows of a time series are alike, and a block of them would pull one way.
    let mut order: Vec<usize> = (0..rows).collect();
    (1..rows).rev().for_each(|i| order.swap(i, random.below(i + 1)));
    let training = Blocks::new(x, y, &order);
    let [lower, upper] = bounds(x, rows, settings.units);

    match settings.method {
        Method::Backprop { epochs, rate, cluster: clustered } => {
            let mut parameters: Vec<f64> =
                lower.iter().zip(&upper).map(|(a, b)| random.between(*a, *b)).collect();
            if clustered {
                cluster(&mut parameters, x, &order, epochs, rate);
            }
            let held = Blocks::new(x, y, &(rows..y.len()).collect::<Vec<_>>());
            let judge = if settings.holdout > 0 { &held } else { &training };
            let mut seen = vec![(f32x16::ZERO, f32x16::ZERO); settings.units];
            let (mut least, steps) = (judge.error(&parameters), progress.steps(epochs));
            let mut best = Trained { parameters: parameters.clone(), epoch: 0 };
            for epoch in 1..=epochs {
                progress.check()?;
                training.descend(&mut parameters, rate, &mut seen);
                let error = judge.error(&parameters);
                if error < least && parameters.iter().all(|value| value.is_finite()) {
                    (least, best.epoch) = (error, epoch);
                    best.parameters.copy_from_slice(&parameters);
                }
                steps.advance();
            }
            Ok(best)
        }
        // The search finds the shape of the output. Its scale and the bias have a closed form.
        Method::Search(optimizer) => {
            let space = Space { lower: &lower, upper: &upper, confined: true, start: None };
            let steps = progress.steps(optimizer.iterations());
            let objective = |parameters: &[f64]| training.calibration(parameters).2;
            let found = optimizer.minimize(&objective, space, random, &mut |_, _| {
                steps.advance();
                !progress.aborted()
            })?;
            progress.check()?;
            let (slope, intercept, _) = training.calibration(&found.point);
            let mut parameters = found.point;
            parameters.iter_mut().step_by(x.columns() + 2).for_each(|weight| *weight *= slope);
            parameters[lower.len() - 1] += intercept;
            Ok(Trained { parameters, epoch: found.iterations })
        }
    }
}
