//! The general regression neural network (Specht 1991): a mean of the training targets, each weighted by
//! exp(−distance²/(2σ²)).

use super::Matrix;
use crate::error::{Error, Result};
use crate::progress::Progress;
use rayon::prelude::*;
use wide::f64x2;

/// The widths tried: each is 1/√2 of the last, so its weights are the squares of the last's.
const WIDTHS: usize = 24;
/// The widest, in root mean square distances of a row from the centre.
const WIDEST: f64 = 2.0;
/// The most rows that are left out in turn to judge the widths.
const PROBES: usize = 1000;
/// Weights below this count as zero. It keeps their squares clear of subnormal numbers, which are slow.
const NEGLIGIBLE: f64 = 1e-100;

/// Training rows in pairs, column by column. An odd row out is paired with one infinitely far away.
struct Patterns {
    columns: Vec<f64x2>,
    targets: Vec<f64x2>,
}

impl Patterns {
    fn new(x: &Matrix, y: &[f64]) -> Self {
        let pairs = y.len().div_ceil(2);
        let cell = |row: usize, column: usize| if row < y.len() { x.row(row)[column] } else { f64::INFINITY };
        let pair = |at: usize| f64x2::from_array([0, 1].map(|i| cell(at % pairs * 2 + i, at / pairs)));
        let target = |pair: &[f64]| f64x2::from_array([pair[0], pair[pair.len() - 1]]);
        Patterns {
            columns: (0..pairs * x.columns()).map(pair).collect(),
            targets: y.chunks(2).map(target).collect(),
        }
    }

    /// Weights relative to the nearest row's, so that they never all vanish. Rows in `left_out` get none.
    fn weigh(&self, row: &[f64], sigma: f64, left_out: std::ops::Range<usize>, weights: &mut [f64x2]) {
        weights.fill(f64x2::ZERO);
        for (x, column) in row.iter().zip(self.columns.chunks_exact(weights.len())) {
            weights.iter_mut().zip(column).for_each(|(sum, other)| *sum += (*other - *x) * (*other - *x));
        }
        left_out.for_each(|index| weights[index / 2].as_mut_array()[index % 2] = f64::INFINITY);
        let [a, b] =
            weights.iter().fold(f64x2::splat(f64::INFINITY), |least, d| least.fast_min(*d)).to_array();
        let (nearest, rate) = (f64x2::splat(a.min(b)), 0.5 / (sigma * sigma));
        let lowest = f64x2::splat(libm::log(NEGLIGIBLE));
        weights.iter_mut().for_each(|d| *d = ((nearest - *d) * rate).max(lowest).exp());
    }

    fn mean(&self, weights: &[f64x2]) -> f64 {
        let add = |(sum, total): (f64x2, f64x2), (w, y): (&f64x2, &f64x2)| (sum + *w * *y, total + *w);
        let (sum, total) = weights.iter().zip(&self.targets).fold((f64x2::ZERO, f64x2::ZERO), add);
        sum.reduce_add() / total.reduce_add()
    }
}

pub fn predict(x: &Matrix, y: &[f64], sigma: f64, queries: &Matrix, progress: Progress) -> Result<Vec<f64>> {
    if y.is_empty() || y.len() != x.rows() || queries.columns() != x.columns() {
        return Err(Error::State(
            "The stored rows of the GRNN do not fit its inputs. Train it again.".into(),
        ));
    }
    let (patterns, steps) = (Patterns::new(x, y), progress.steps(queries.rows()));
    let answer = |weights: &mut Vec<f64x2>, index: usize| {
        if progress.aborted() {
            return 0.0;
        }
        patterns.weigh(queries.row(index), sigma, 0..0, weights);
        steps.advance();
        patterns.mean(weights)
    };
    let means = (0..queries.rows()).into_par_iter().map_init(|| patterns.targets.clone(), answer).collect();
    progress.check()?;
    Ok(means)
}

/// The σ with the least mean squared error, and that error, when a row is predicted without itself and
/// the `gap` rows on either side of it.
pub fn choose_width(x: &Matrix, y: &[f64], gap: usize, progress: Progress) -> Result<(f64, f64)> {
    x.check_target(y)?;
    let rows = y.len();
    let spread = |column: usize| {
        let mean = x.column_mean(column);
        x.column(column).map(|x| (x - mean) * (x - mean)).sum::<f64>() / rows as f64
    };
    let radius = (0..x.columns()).map(spread).sum::<f64>().sqrt();
    let widest = WIDEST * if radius > 0.0 { radius } else { 1.0 };
    let (patterns, gap, probes) = (Patterns::new(x, y), gap.min(rows / 4), rows.min(PROBES));
    let steps = progress.steps(probes);

    let judge = |weights: &mut Vec<f64x2>, probe: usize| {
        if progress.aborted() {
            return [0.0; WIDTHS];
        }
        let index = (probe as u64 * rows as u64 / probes as u64) as usize;
        patterns.weigh(x.row(index), widest, index.saturating_sub(gap)..rows.min(index + gap + 1), weights);
        steps.advance();
        [(); WIDTHS].map(|()| {
            let error = patterns.mean(weights) - y[index];
            weights.iter_mut().for_each(|w| *w = (*w * *w).fast_max(f64x2::splat(NEGLIGIBLE)));
            error * error
        })
    };
    let errors: Vec<_> = (0..probes).into_par_iter().map_init(|| patterns.targets.clone(), judge).collect();
    progress.check()?;
    let score = |step: usize| {
        let error = errors.iter().map(|errors| errors[step]).sum::<f64>() / probes as f64;
        (widest * libm::exp2(-0.5 * step as f64), error)
    };
    Ok((1..WIDTHS).map(score).fold(score(0), |best, next| if next.1 < best.1 { next } else { best }))
}
