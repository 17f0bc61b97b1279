//! Simulating many paths on all threads, and keeping a few values from each.

use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::random::Random;
use rayon::prelude::*;

/// Paths that share a random stream, and so a thread.
const BATCH: usize = 512;
/// The most simulated values that are held at once: 400 MB.
const MOST_VALUES: usize = 50_000_000;

/// A function that fills in the values of one path after another.
pub type Sampler<'a> = Box<dyn FnMut(&mut Random, &mut [f64]) + 'a>;

/// The same few values from each of many paths.
pub struct Outcomes {
    values: Vec<f64>,
    width: usize,
}

impl Outcomes {
    pub fn simulate<'a>(
        paths: usize,
        width: usize,
        seed: u64,
        progress: Progress,
        sampler: &(dyn Fn() -> Sampler<'a> + Sync),
    ) -> Result<Self> {
        if !(1..=MOST_VALUES).contains(&paths.saturating_mul(width)) {
            return Err(Error::Option(format!(
                "{paths} paths of {width} values are more than can be held. Use fewer paths."
            )));
        }
        let mut values = vec![0.0; paths * width];
        let steps = progress.steps(paths.div_ceil(BATCH));
        values.par_chunks_mut(BATCH * width).enumerate().for_each(|(number, batch)| {
            if progress.aborted() {
                return;
            }
            let (mut sample, mut random) = (sampler(), Random::stream(seed, number as u64));
            batch
                .chunks_mut(width)
                .take_while(|_| !progress.aborted())
                .for_each(|path| sample(&mut random, path));
            steps.advance();
        });
        progress.check()?;
        Ok(Outcomes { values, width })
    }

    pub fn column(&self, index: usize) -> Vec<f64> {
        self.values[index..].iter().step_by(self.width).copied().collect()
    }
}
