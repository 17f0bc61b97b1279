//! The stationary bootstrap (Politis and Romano 1994) of the means of several series.

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::random::Random;
use rayon::prelude::*;
use serde::Deserialize;

/// Replications in one parallel task.
const BATCH: usize = 64;

#[derive(Clone, Copy, Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Plan {
    pub replications: usize,
    /// The mean of the geometric block lengths.
    pub block_length: f64,
    pub seed: u64,
}

/// Sample means, and how far each replication's means lie from them.
pub struct Resampled {
    pub rows: usize,
    pub means: Vec<f64>,
    /// One replication after another, each with an entry for every series.
    deviations: Vec<f64>,
}

impl Resampled {
    fn replications(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.deviations.chunks_exact(self.means.len())
    }

    /// The standard error of the difference between the means of two series.
    pub fn standard_error(&self, a: usize, b: usize) -> f64 {
        let squares: f64 = self.replications().map(|draw| (draw[a] - draw[b]) * (draw[a] - draw[b])).sum();
        (squares / self.replications().len() as f64).sqrt()
    }

    /// The share of replications that pass `test`.
    pub fn share(&self, test: &(dyn Fn(&[f64]) -> bool + Sync)) -> f64 {
        let passed = self.deviations.par_chunks_exact(self.means.len()).filter(|draw| test(draw)).count();
        passed as f64 / self.replications().len() as f64
    }
}

/// Resamples every series at the same rows, wrapping round at the end.
pub fn resample(series: &[Vec<f64>], plan: Plan, progress: Progress) -> Result<Resampled> {
    let (width, rows) = (series.len(), series.first().map_or(0, Vec::len));
    if rows < 2 || series.iter().any(|values| values.len() != rows) {
        return Err(Error::Data("The bootstrap needs series of one length, with two rows or more.".into()));
    }
    if plan.replications == 0 || plan.block_length < 1.0 {
        return Err(Error::Option("The bootstrap needs a replication, and blocks of a row or more.".into()));
    }
    let means: Vec<f64> = series.iter().map(|values| values.iter().sum::<f64>() / rows as f64).collect();
    // A block's sum is a difference of running sums, so the work follows the blocks and not the rows.
    // The deviations sum to zero, so a block that wraps round needs no further term.
    let mut running = vec![0.0; rows * width];
    for at in width..rows * width {
        running[at] = running[at - width] + (series[at % width][at / width - 1] - means[at % width]);
    }
    let log_continue = libm::log1p(-1.0 / plan.block_length);
    let steps = progress.steps(plan.replications.div_ceil(BATCH));
    let mut deviations = vec![0.0; plan.replications * width];
    let replicate = |(sums, replication): (&mut [f64], usize)| {
        let mut random = Random::stream(plan.seed, replication as u64);
        let mut left = rows;
        while left > 0 {
            let start = random.below(rows);
            let length = 1 + ((libm::log(1.0 - random.uniform()) / log_continue) as usize).min(left - 1);
            let (before, after) = (&running[start * width..], &running[(start + length) % rows * width..]);
            for ((sum, before), after) in sums.iter_mut().zip(before).zip(after) {
                *sum += (after - before) / rows as f64;
            }
            left -= length;
        }
    };
    deviations.par_chunks_mut(BATCH * width).enumerate().for_each(|(number, batch)| {
        if progress.aborted() {
            return;
        }
        batch.chunks_mut(width).zip(number * BATCH..).for_each(replicate);
        steps.advance();
    });
    progress.check()?;
    Ok(Resampled { rows, means, deviations })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_variance_of_the_mean_is_that_of_politis_and_romano() {
        // Their lemma 1, on circular autocovariances: (c₀ + 2·Σ (1 − k/n)·(1 − 1/L)ᵏ·cₖ) / n.
        let values: Vec<f64> = (0..40).map(|i| libm::sin(0.3 * i as f64)).collect();
        let centre = values.iter().sum::<f64>() / 40.0;
        let covariance = |k: usize| {
            (0..40).map(|i| (values[i] - centre) * (values[(i + k) % 40] - centre)).sum::<f64>() / 40.0
        };
        for block_length in [1.0, 5.0] {
            let weight = |k: usize| (1.0 - k as f64 / 40.0) * (1.0f64 - 1.0 / block_length).powi(k as i32);
            let expected =
                (covariance(0) + 2.0 * (1..40).map(|k| weight(k) * covariance(k)).sum::<f64>()) / 40.0;
            let plan = Plan { replications: 20_000, block_length, seed: 1 };
            let found = resample(&[values.clone(), vec![0.0; 40]], plan, Progress::SILENT).unwrap();
            assert!((found.standard_error(0, 1).powi(2) / expected - 1.0).abs() < 0.03);
        }
    }
}
