//! Hamilton's filter, with the derivatives of its probabilities carried along.

use super::chain::{EACH, Regime, stationary, switches, transitions};
use crate::distribution::{Rows, Scores};
use crate::latent::process::Theta;
use crate::likelihood::{Evaluation, Want};
use crate::real::{Dual, Real};
use crate::vector::{BLOCK, Column, exponentials, logs};
use std::array::from_fn;
use wide::f64x2;

/// Derivatives go in pairs: the mean alone, the law's shape, and from here on the model's own parameters.
const OWN: usize = 2;
/// A density is at least e to this power times the highest, which keeps products of it normal numbers.
const LEAST_LOG: f64 = -300.0;

/// One regime over a block of rows.
struct Block {
    variance: Column,
    precision: Column,
    /// Divided by a factor that the regimes share.
    density: Column,
    scores: Scores,
}

/// `K` regimes, with derivatives in `N` pairs.
struct Pass<const K: usize, const N: usize> {
    regimes: [Regime; K],
    transitions: [[f64; 3]; 3],
    /// Of the next row.
    variance: [f64; K],
    /// By the mean; by omega and alpha; by gamma and beta.
    by_variance: [[f64x2; 3]; K],
    predicted: [f64; K],
    /// The last regime's are not kept, since they all sum to zero.
    by_predicted: [[f64x2; N]; K],
    gradient: [f64x2; N],
}

/// What a row adds to the derivatives of the next variance.
#[inline(always)]
fn news(regime: Regime, variance: f64, residual: f64) -> [f64x2; 3] {
    let fall = residual.negative_part();
    let by_mean = -2.0 * (regime.alpha * residual + regime.gamma * fall);
    [[by_mean, 0.0].into(), [1.0, residual * residual].into(), [fall * fall, variance].into()]
}

impl<const K: usize, const N: usize> Pass<K, N> {
    const SWITCHES: usize = OWN + 2 * K;

    /// Each regime starts at its long-run variance, and the `first` residual only moves that on.
    fn new(own: &[f64], first: f64) -> Self {
        let regimes: [Regime; K] = from_fn(|k| Regime::of(own, k));
        let start = regimes.map(|regime| regime.omega / regime.decay());
        let by_variance = from_fn(|k| {
            let (inverse, h) = (1.0 / regimes[k].decay(), start[k]);
            let before = [[0.0, 0.0], [1.0, h], [0.5 * h, h]].map(|pair| f64x2::from(pair) * inverse);
            from_fn(|j| news(regimes[k], h, first)[j] + before[j] * regimes[k].beta)
        });
        let law = stationary(K, &transitions(K, &Dual::variables(&own[EACH * K..], 0)));
        let by_switch = |k: usize, j: usize| [law[k].slope(2 * j), law[k].slope(2 * j + 1)].into();
        Pass {
            regimes,
            transitions: transitions(K, &own[EACH * K..]),
            variance: from_fn(|k| regimes[k].next(start[k], first)),
            by_variance,
            predicted: from_fn(|k| law[k].value()),
            by_predicted: from_fn(|k| {
                from_fn(|j| j.checked_sub(Self::SWITCHES).map_or(f64x2::ZERO, |j| by_switch(k, j)))
            }),
            gradient: [f64x2::ZERO; N],
        }
    }

    /// Fills in the blocks, and returns the sum of the logs of the factors that the densities were divided by.
    fn densities(&mut self, theta: Theta, residual: &[f64], blocks: &mut [Block; K]) -> f64 {
        let count = residual.len().min(BLOCK);
        let mut variance = self.variance;
        for (t, &residual) in residual[..count].iter().enumerate() {
            for k in 0..K {
                blocks[k].variance[t] = variance[k];
                variance[k] = self.regimes[k].next(variance[k], residual);
            }
        }
        self.variance = variance;
        let mut highest = [f64::NEG_INFINITY; BLOCK];
        for Block { variance, precision, density, scores } in blocks.iter_mut() {
            precision.iter_mut().zip(&variance[..count]).for_each(|(inverse, h)| *inverse = 1.0 / h);
            let rows = Rows { residual, precision: &precision[..count], itemized: true };
            theta.law.score(&rows, scores);
            theta.law.log_densities(&rows, scores, &mut density[..count]);
            highest
                .iter_mut()
                .zip(&*density)
                .for_each(|(most, &log)| *most = if *most < log { log } else { *most });
        }
        for Block { precision, density, .. } in blocks {
            for (log, highest) in density.iter_mut().zip(&highest) {
                *log = if *log - highest < LEAST_LOG { LEAST_LOG } else { *log - highest };
            }
            exponentials(&mut density[..count]);
            density.iter_mut().zip(&*precision).for_each(|(density, inverse)| *density *= inverse.sqrt());
        }
        crate::vector::sum(&highest[..count])
    }

    /// Takes in row `t` of the blocks. Returns its likelihood and its scores.
    #[inline(always)]
    fn step(&mut self, blocks: &[Block; K], t: usize, residual: f64) -> (f64, [f64x2; N]) {
        let (last, p) = (K - 1, &self.transitions);
        let terms: [f64; K] = from_fn(|k| self.predicted[k] * blocks[k].density[t]);
        let likelihood = terms[1..].iter().fold(terms[0], |sum, term| sum + term);
        let inverse = 1.0 / likelihood;
        let filtered = terms.map(|term| term * inverse);
        let ratio: [f64; K] = from_fn(|k| blocks[k].density[t] * inverse);

        // Each regime's filtered probability times the derivatives of its log density.
        let weighted: [[f64x2; 4]; K] = from_fn(|k| {
            let (scores, by) = (&blocks[k].scores, self.by_variance[k]);
            let pull = filtered[k] * scores.by_variance[t];
            let by_mean = by[0] * pull - f64x2::from([filtered[k] * scores.by_residual[t], 0.0]);
            let by_shape = f64x2::from([scores.by_shape[0][t], scores.by_shape[1][t]]) * filtered[k];
            [by_mean, by_shape, by[1] * pull, by[2] * pull]
        });
        let add = |all: &mut [f64x2; N], k: usize| {
            for (own, j) in [0, 1, OWN + 2 * k, OWN + 2 * k + 1].into_iter().enumerate() {
                all[j] += weighted[k][own];
            }
        };
        let mut score: [f64x2; N] = from_fn(|j| self.by_predicted[0][j] * (ratio[0] - ratio[last]));
        for k in 1..last {
            score = from_fn(|j| score[j] + self.by_predicted[k][j] * (ratio[k] - ratio[last]));
        }
        (0..K).for_each(|k| add(&mut score, k));

        let mut by_filtered = [[f64x2::ZERO; N]; K];
        for k in 0..last {
            by_filtered[k] = from_fn(|j| self.by_predicted[k][j] * ratio[k] - score[j] * filtered[k]);
            add(&mut by_filtered[k], k);
        }
        for (to, &from_last) in p[last].iter().enumerate().take(last) {
            let mut next: [f64x2; N] = from_fn(|j| by_filtered[0][j] * (p[0][to] - from_last));
            for k in 1..last {
                next = from_fn(|j| next[j] + by_filtered[k][j] * (p[k][to] - from_last));
            }
            let by_switch = |index: usize| {
                let (from, other) = (index / last, index % last);
                let into = other + usize::from(other >= from);
                if from == to {
                    -filtered[from]
                } else if into == to {
                    filtered[from]
                } else {
                    0.0
                }
            };
            for j in 0..N - Self::SWITCHES {
                next[Self::SWITCHES + j] += f64x2::from([by_switch(2 * j), by_switch(2 * j + 1)]);
            }
            self.by_predicted[to] = next;
        }
        self.predicted =
            from_fn(|to| (1..K).fold(filtered[0] * p[0][to], |sum, k| sum + filtered[k] * p[k][to]));
        for (k, block) in blocks.iter().enumerate() {
            let fresh = news(self.regimes[k], block.variance[t], residual);
            self.by_variance[k] = from_fn(|j| fresh[j] + self.by_variance[k][j] * self.regimes[k].beta);
        }
        self.gradient = from_fn(|j| self.gradient[j] + score[j]);
        (likelihood, score)
    }
}

pub fn evaluate<const K: usize, const N: usize>(theta: Theta, returns: &[f64], want: Want) -> Evaluation<()> {
    debug_assert_eq!(2 * N, 2 * OWN + EACH * K + switches(K).count());
    let lanes: Vec<usize> = [0..1, 2 * OWN..2 * N, 2..2 + theta.shapes].into_iter().flatten().collect();
    let mut sums = Evaluation::empty(lanes.len(), want);
    let mut pass = Pass::<K, N>::new(theta.own, returns[0] - theta.mean);
    let blank = || Block {
        variance: [1.0; BLOCK],
        precision: [1.0; BLOCK],
        density: [0.0; BLOCK],
        scores: Scores::BLANK,
    };
    let mut blocks: Box<[Block; K]> = Box::new(from_fn(|_| blank()));
    let mut scores = vec![[0.0; BLOCK]; if want == Want::Gradient { 0 } else { 2 * N }];
    let (mut residual, mut likelihood) = ([0.0; BLOCK], [0.0; BLOCK]);
    for returns in returns[1..].chunks(BLOCK) {
        let count = returns.len().min(BLOCK);
        residual.iter_mut().zip(returns).for_each(|(residual, value)| *residual = value - theta.mean);
        sums.value += pass.densities(theta, &residual[..count], &mut blocks);
        for t in 0..count {
            let score;
            (likelihood[t], score) = pass.step(&blocks, t, residual[t]);
            if let Some(columns) = scores.get_mut(..2 * N) {
                (0..2 * N).for_each(|lane| columns[lane][t] = score[lane / 2].as_array()[lane % 2]);
            }
        }
        sums.value += logs(&mut likelihood[..count], false);
        if !scores.is_empty() {
            sums.add_outer_product(&lanes.iter().map(|&lane| &scores[lane][..count]).collect::<Vec<_>>());
        }
    }
    let gradient = pass.gradient.map(f64x2::to_array);
    sums.gradient = lanes.iter().map(|lane| gradient[lane / 2][lane % 2]).collect();
    sums
}
