//! Standard errors of the second step, which allow for the first.
//!
//! The sandwich of the rows' scores takes the margins and the target as known. To correct it, the sample is cut into
//! blocks. A block moves the total score through its own rows, and through what it does to the margins' parameters and
//! the target. Each error grows by the ratio of that whole effect to the first part alone.

use super::model::Model;
use crate::linear::{dot, positive_inverse, positive_solve, project};
use crate::progress::Progress;
use crate::vector::sum;
use nalgebra::DMatrix;
use serde::Deserialize;

const BLOCKS: usize = 16;
/// The step for the Hessian, and the share by which a block's weight is raised.
const STEPS: (f64, f64) = (1e-4, 0.02);

/// A margin moves as a GARCH(1,1) with this β would.
#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "DccMargin")]
pub struct Margin {
    variance: Vec<f64>,
    beta: f64,
}

impl Margin {
    /// The slopes of ln h by ω, α and β.
    fn slopes(&self, z: &[f64]) -> [Vec<f64>; 3] {
        let level = sum(&self.variance) / z.len() as f64;
        [0, 1, 2].map(|parameter| {
            let mut slope = 0.0;
            let step = |(&h, z): (&f64, &f64)| {
                let input = [level, h * z * z, h][parameter];
                let before = slope;
                slope = input + self.beta * before;
                before / h
            };
            self.variance.iter().zip(z).map(step).collect()
        })
    }

    /// The residuals after a Newton step on the scores of one block, times its added `weight`.
    fn moved(&self, z: &[f64], block: std::ops::Range<usize>, weight: f64) -> Vec<f64> {
        let slopes = self.slopes(z);
        let information =
            DMatrix::from_fn(3, 3, |i, j| dot(&slopes[i], &slopes[j]) * (1.0 + 1e-8 * f64::from(i == j)));
        let score = slopes.iter().map(|slope| block.clone().map(|t| (z[t] * z[t] - 1.0) * slope[t]).sum());
        let step = positive_solve(information, score.collect()).unwrap_or(vec![0.0; 3]);
        let change = |t: usize| slopes.iter().zip(&step).map(|(slope, step)| slope[t] * step).sum::<f64>();
        z.iter().enumerate().map(|(t, z)| z * (1.0 - 0.5 * weight * change(t))).collect()
    }
}

/// `None` where the likelihood is flat, as it is in b when a is 0.
pub fn standard_errors(
    model: &Model,
    point: &[f64],
    margins: &[Margin],
    progress: Progress,
) -> Option<Vec<f64>> {
    let (rows, count) = (model.weights.len(), point.len());
    if count == 0
        || margins.len() != model.z.len()
        || margins.iter().any(|margin| margin.variance.len() != rows)
    {
        return None;
    }
    let totals = |scores: &[Vec<f64>]| scores.iter().map(|score| sum(score)).collect::<Vec<f64>>();
    let scores = model.scores(point).1;
    let gradient = totals(&scores);
    let slope_by = |index: usize| {
        let mut moved = point.to_vec();
        moved[index] -= STEPS.0;
        totals(&model.scores(&moved).1).iter().zip(&gradient).map(|(a, b)| (a - b) / STEPS.0).collect()
    };
    let slopes: Vec<Vec<f64>> = (0..count).map(slope_by).collect();
    let inverse =
        positive_inverse(DMatrix::from_fn(count, count, |i, j| 0.5 * (slopes[i][j] + slopes[j][i])))?;
    let add = |variances: &mut [f64], score: &[f64]| {
        variances.iter_mut().zip(project(&inverse, score)).for_each(|(total, shift)| *total += shift * shift);
    };

    let [mut by_row, mut by_block, mut whole] = [0; 3].map(|_| vec![0.0; count]);
    (0..rows).for_each(|t| add(&mut by_row, &scores.iter().map(|score| score[t]).collect::<Vec<f64>>()));
    for number in (0..BLOCKS).take_while(|_| !progress.aborted()) {
        let block = number * rows / BLOCKS..(number + 1) * rows / BLOCKS;
        let own: Vec<f64> = scores.iter().map(|score| sum(&score[block.clone()])).collect();
        let z = margins.iter().zip(&model.z).map(|(margin, z)| margin.moved(z, block.clone(), STEPS.1));
        let total = rows as f64 + STEPS.1 * block.len() as f64;
        let weights = (0..rows).map(|t| (1.0 + STEPS.1 * f64::from(block.contains(&t))) / total);
        let after = totals(&Model::new(model.spec, z.collect(), weights.collect()).ok()?.scores(point).1);
        add(&mut by_block, &own);
        add(
            &mut whole,
            &(0..count).map(|i| own[i] + (after[i] - gradient[i]) / STEPS.1).collect::<Vec<f64>>(),
        );
    }
    let errors: Vec<f64> = (0..count).map(|i| (by_row[i] * whole[i] / by_block[i]).sqrt()).collect();
    errors.iter().all(|error| error.is_finite()).then_some(errors)
}
