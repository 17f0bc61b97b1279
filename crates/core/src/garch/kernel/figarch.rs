//! FIGARCH, whose sums over a thousand lags are convolutions. The slots are omega, phi, d and beta.

use super::convolve::{Pair, SIZE, signal, spectrum};
use super::{BLOCK, Block, Pass, Sink};
use crate::garch::real::Dual;
use crate::garch::recursion::TRUNCATION;

/// Rows that one transform yields. The rest of it holds the lags before them.
const STRIDE: usize = (SIZE - TRUNCATION) / BLOCK * BLOCK;

pub fn figarch(pass: &Pass, block: &mut Block, sink: Sink) -> Vec<f64> {
    let c = pass.recursion.coefficients(&Dual::variables(pass.theta, 0));
    // The lane of each slot's derivative. An absent slot reads its neighbour's, and is not used.
    let lane = |slot: usize| pass.present[..slot].iter().filter(|&&present| present).count();
    let (phi, d, beta) = (pass.slots[1], lane(2), pass.slots[3]);
    let (by_phi, by_beta, last) = (lane(1), lane(3), c[TRUNCATION]);

    // One transform carries four real signals: the weights meet ε² and its derivative in mu in the first
    // lane, and their derivatives in d meet ε² in the second.
    let weight = |c: &Dual| Pair::new([c.value / SIZE as f64, c.slopes[d] / SIZE as f64], [0.0; 2]);
    let mut weights = vec![Pair::new([0.0; 2], [0.0; 2]); SIZE];
    weights[1..].iter_mut().zip(&c[1..]).for_each(|(pair, c)| *pair = weight(c));
    let weights = spectrum(weights);

    // ε² and its derivative in mu, at a row counted from TRUNCATION rows before the sample.
    let square = |row: usize| match row.checked_sub(TRUNCATION).and_then(|row| pass.returns.get(row)) {
        Some(value) => ((value - pass.mu).powi(2), -2.0 * (value - pass.mu)),
        None => pass.mean_square,
    };
    // The sums' derivatives in phi and beta need no transform. ∂λᵢ/∂φ = φ·∂λᵢ₋₁/∂φ − λᵢ₋₁, and likewise
    // in β with the other sign, so each follows from the last row's, less what the cut drops.
    let presample = |lane: usize| pass.mean_square.0 * c[1..].iter().map(|c| c.slopes[lane]).sum::<f64>();
    let (mut sum_by_phi, mut sum_by_beta) = (presample(by_phi), presample(by_beta));
    let dropped = [last.value - phi * last.slopes[by_phi], last.value + beta * last.slopes[by_beta]];

    for (number, stretch) in pass.returns.chunks(STRIDE).enumerate() {
        let inputs = (0..SIZE).map(|i| square(number * STRIDE + i));
        let mut product =
            spectrum(inputs.map(|(square, slope)| Pair::new([square; 2], [slope, 0.0])).collect());
        product.iter_mut().zip(&weights).for_each(|(input, &weight)| *input = input.times(weight));
        let sums = signal(product);
        for (part, returns) in stretch.chunks(BLOCK).enumerate() {
            block.rows = returns.len();
            let (residuals, variances, slopes) = block.slots();
            for (i, value) in returns.iter().enumerate() {
                let (residual, Pair { real, imaginary }) =
                    (value - pass.mu, sums[TRUNCATION + part * BLOCK + i]);
                let [sum, sum_by_d] = real.to_array();
                (residuals[i], variances[i]) = (residual, c[0].value + sum);
                (slopes[0][i], slopes[1][i]) = (imaginary.to_array()[0], c[0].slopes[0]);
                (slopes[2][i], slopes[3][i], slopes[4][i]) =
                    (sum_by_phi, sum_by_d, c[0].slopes[by_beta] + sum_by_beta);
                let (surprise, oldest) =
                    (residual * residual - sum, square(number * STRIDE + part * BLOCK + i).0);
                sum_by_phi = phi * sum_by_phi + surprise + dropped[0] * oldest;
                sum_by_beta = beta * sum_by_beta - surprise - dropped[1] * oldest;
            }
            sink(block);
        }
    }
    (0..TRUNCATION).rev().map(|lag| square(pass.returns.len() + lag).0).collect()
}
