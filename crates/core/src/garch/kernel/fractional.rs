//! FIGARCH and FIAPARCH, whose sums over a thousand lags are convolutions.

use super::columnar::Columns;
use super::convolve::{Pair, SIZE, signal, spectrum};
use super::{Block, Sink};
use crate::garch::recursion::TRUNCATION;
use crate::real::{Dual, Real};
use crate::vector::{exponentials, logs};

/// Keeps an exponential within the range that it is exact on.
const LEAST_LOG: f64 = -700.0;
/// Real signals in one transform: in each of two lanes, a real and an imaginary part.
const SIGNALS: usize = 4;
/// Rows that one transform yields. The rest of it holds the lags before them.
const STRIDE: usize = SIZE - TRUNCATION;

/// Each row's weighted sum of the lags of up to four columns, which start with their presample values.
/// The even columns meet the weights' first lane, and the odd ones the second.
fn lag_sums(weights: &[Pair], columns: &[&[f64]]) -> Vec<Pair> {
    let rows = columns[0].len() - TRUNCATION;
    let columns: [&[f64]; SIGNALS] = std::array::from_fn(|j| columns.get(j).copied().unwrap_or_default());
    let mut sums = Vec::with_capacity(rows);
    for first in (0..rows).step_by(STRIDE) {
        let input = |row: usize| {
            let at = |j: usize| columns[j].get(row).copied().unwrap_or(0.0);
            Pair::new([at(0), at(1)], [at(2), at(3)])
        };
        let mut product = spectrum((first..first + SIZE).map(input).collect());
        product.iter_mut().zip(weights).for_each(|(input, &weight)| *input = input.times(weight));
        sums.extend_from_slice(&signal(product)[TRUNCATION..][..STRIDE.min(rows - first)]);
    }
    sums
}

/// Copies the sums of column `j` into `output`.
fn unpack(output: &mut [f64], sums: &[Pair], j: usize) {
    let part = |sum: &Pair| if j < 2 { sum.real } else { sum.imaginary };
    output.iter_mut().zip(sums).for_each(|(output, sum)| *output = part(sum).to_array()[j % 2]);
}

pub fn fractional(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let (squares, by_mean) = columns.squares(TRUNCATION);
    convolved(columns, block, sink, &squares, &by_mean, &|_| {})
}

/// FIAPARCH: the same sums over powers of the shocks, which depend on gamma and delta too.
pub fn powered(columns: &Columns, block: &mut Block, sink: Sink) -> Vec<f64> {
    let Columns { theta, residuals, mean_square, .. } = *columns;
    let [gamma, delta] = *theta.last_chunk().expect("gamma and delta come last");
    // A shock of zero has no power, and no derivatives.
    let sizes: Vec<f64> = residuals.iter().map(|e| (e.abs() - gamma * e).max(f64::MIN_POSITIVE)).collect();
    let mut logarithms = sizes.clone();
    logs(&mut logarithms, true);
    let mut powers: Vec<f64> = logarithms.iter().map(|log| (delta * log).max(LEAST_LOG)).collect();
    exponentials(&mut powers);
    powers.iter_mut().zip(residuals).filter(|(_, e)| **e == 0.0).for_each(|(power, _)| *power = 0.0);

    let start = libm::pow(mean_square, 0.5 * delta);
    let column = |before: f64, factor: &dyn Fn(usize) -> f64| -> Vec<f64> {
        let rows =
            powers.iter().enumerate().map(|(t, &power)| if power > 0.0 { power * factor(t) } else { 0.0 });
        std::iter::repeat_n(before, TRUNCATION).chain(rows).collect()
    };
    let of_mean = columns.slopes.iter().zip(&columns.mean_square_slopes);
    let mut slopes: Vec<Vec<f64>> = of_mean
        .map(|(by, before)| {
            column(0.5 * delta * start * before / mean_square, &|t| delta * by[t] / residuals[t])
        })
        .collect();
    slopes.push(column(0.0, &|t| -delta * residuals[t] / sizes[t]));
    slopes.push(column(0.5 * start * libm::log(mean_square), &|t| logarithms[t]));

    convolved(columns, block, sink, &column(start, &|_| 1.0), &slopes, &|block| {
        let (rows, mut levels) = (block.rows, block.variance);
        logs(&mut block.variance[..rows], true);
        let logarithms = block.variance;
        block.variance[..rows].iter_mut().for_each(|log| *log *= 2.0 / delta);
        exponentials(&mut block.variance[..rows]);
        levels
            .iter_mut()
            .zip(&block.variance[..rows])
            .for_each(|(level, variance)| *level = 2.0 * variance / (delta * *level));
        for slope in &mut block.variance_slopes {
            slope.iter_mut().zip(&levels[..rows]).for_each(|(slope, factor)| *slope *= factor);
        }
        for (i, slope) in block.variance_slopes.last_mut().into_iter().flatten().take(rows).enumerate() {
            *slope -= 2.0 * block.variance[i] * logarithms[i] / (delta * delta);
        }
    })
}

/// `slopes` are the derivatives of `squares`: in the mean's parameters, and then in any that follow beta. `finish`
/// turns a block of levels into variances.
fn convolved(
    columns: &Columns,
    block: &mut Block,
    sink: Sink,
    squares: &[f64],
    slopes: &[Vec<f64>],
    finish: &dyn Fn(&mut Block),
) -> Vec<f64> {
    let Columns { lags, theta, .. } = *columns;
    let c = &columns.model.recursion.coefficients(&Dual::variables(theta, 0))[..=TRUNCATION];
    // Where phi, d and beta lie in θ. An absent one reads its neighbour's place, and is not used.
    let (at_phi, at_d, at_beta) = (1, 1 + lags.p, 1 + lags.p + lags.q);
    let (phi, beta) = (theta[at_phi] * lags.p as f64, theta[at_beta] * lags.q as f64);
    let by_mean: Vec<&[f64]> = slopes.iter().map(Vec::as_slice).collect();

    // In the first transform, the weights meet ε² and its first derivative, and their derivatives in d meet ε².
    let weight = |c: &Dual| Pair::new([c.value() / SIZE as f64, c.slope(at_d) / SIZE as f64], [0.0; 2]);
    let mut weights = vec![Pair::new([0.0; 2], [0.0; 2]); SIZE];
    weights[1..].iter_mut().zip(&c[1..]).for_each(|(pair, c)| *pair = weight(c));
    let mut weights = spectrum(weights);
    let sums = lag_sums(&weights, &[squares, squares, by_mean.first().copied().unwrap_or_default()]);
    for Pair { real, imaginary } in weights.iter_mut().filter(|_| by_mean.len() > 1) {
        [*real, *imaginary] = [*real, *imaginary].map(|lanes| lanes.to_array()[0].into());
    }
    let others = by_mean.get(1..).unwrap_or_default().chunks(SIGNALS);
    let others: Vec<Vec<Pair>> = others.map(|group| lag_sums(&weights, group)).collect();

    // The sums' derivatives in phi and beta need no transform. ∂λᵢ/∂φ = φ·∂λᵢ₋₁/∂φ − λᵢ₋₁, and likewise
    // in β with the other sign, so each follows from the last row's, less what the cut drops.
    let presample = |at: usize| squares[0] * c[1..].iter().map(|c| c.slope(at)).sum::<f64>();
    let (mut by_phi, mut by_beta, last) = (presample(at_phi), presample(at_beta), c[TRUNCATION]);
    let dropped = [last.value() - phi * last.slope(at_phi), last.value() + beta * last.slope(at_beta)];

    columns.emit(block, sink, &mut |first, block| {
        let (of_mean, own) = block.variance_slopes.split_at_mut(columns.slopes.len());
        for (j, slope) in of_mean.iter_mut().chain(&mut own[1 + at_beta..]).enumerate() {
            match j.checked_sub(1) {
                None => unpack(slope, &sums[first..], 2),
                Some(j) => unpack(slope, &others[j / SIGNALS][first..], j % SIGNALS),
            }
        }
        for (i, sums) in sums[first..][..block.rows].iter().enumerate() {
            let [sum, by_d] = sums.real.to_array();
            block.variance[i] = c[0].value() + sum;
            // d comes last, since it may share its place.
            (own[0][i], own[at_phi][i]) = (c[0].slope(0), by_phi);
            (own[at_beta][i], own[at_d][i]) = (c[0].slope(at_beta) + by_beta, by_d);
            let (surprise, oldest) = (squares[TRUNCATION + first + i] - sum, squares[first + i]);
            by_phi = phi * by_phi + surprise + dropped[0] * oldest;
            by_beta = beta * by_beta - surprise - dropped[1] * oldest;
        }
        finish(block);
    });
    squares.iter().rev().take(TRUNCATION).copied().collect()
}
