//! FIGARCH, whose sums over a thousand lags are convolutions. The slots are omega, phi, d and beta.

use super::convolve::{SIZE, Signal};
use super::{BLOCK, Block, Pass, Sink};
use crate::garch::real::Dual;
use crate::garch::recursion::TRUNCATION;

/// Rows that one transform yields. The rest of it holds the lags before them.
const STRIDE: usize = (SIZE - TRUNCATION) / BLOCK * BLOCK;

pub fn figarch(pass: &Pass, block: &mut Block, sink: Sink) -> Vec<f64> {
    let present = pass.recursion.tuned().map_or([true; 5], |tuned| tuned.present);
    let c = pass.recursion.coefficients(&Dual::variables(pass.theta, 0));
    // The lane of each slot's derivative. An absent slot reads its neighbour's, and is not used.
    let [phi, d, beta] = [1, 2, 3].map(|slot| present[..slot].iter().filter(|&&present| present).count());
    let weight =
        |lag: usize, part: &dyn Fn(&Dual) -> f64| if lag == 0 { 0.0 } else { c.get(lag).map_or(0.0, part) };
    let slope = |lane: usize| move |lag| weight(lag, &|c| c.slopes[lane]);

    // Two real signals share a transform as its real and imaginary parts.
    let weights = Signal::new(&|lag| weight(lag, &|c| c.value), &|_| 0.0).spectrum();
    let by_phi_and_d = Signal::new(&slope(phi), &slope(d)).spectrum();
    let by_beta = Signal::new(&slope(beta), &|_| 0.0).spectrum();

    // ε² and its derivative in mu, at a row counted from TRUNCATION rows before the sample.
    let square = |row: usize| match row.checked_sub(TRUNCATION).and_then(|row| pass.returns.get(row)) {
        Some(value) => ((value - pass.mu).powi(2), -2.0 * (value - pass.mu)),
        None => pass.mean_square,
    };
    for (number, stretch) in pass.returns.chunks(STRIDE).enumerate() {
        let squares = |i| square(number * STRIDE + i).0;
        let both = Signal::new(&squares, &|i| square(number * STRIDE + i).1).spectrum().convolve(&weights);
        let spectrum = Signal::new(&squares, &|_| 0.0).spectrum();
        let (by_phi_and_d, by_beta) = (spectrum.convolve(&by_phi_and_d), spectrum.convolve(&by_beta));
        for (part, returns) in stretch.chunks(BLOCK).enumerate() {
            block.rows = returns.len();
            let (residuals, variances, slopes) = block.slots();
            for (i, value) in returns.iter().enumerate() {
                let at = TRUNCATION + part * BLOCK + i;
                (residuals[i], variances[i]) = (value - pass.mu, c[0].value + both.real[at]);
                (slopes[0][i], slopes[1][i]) = (both.imaginary[at], c[0].slopes[0]);
                (slopes[2][i], slopes[3][i]) = (by_phi_and_d.real[at], by_phi_and_d.imaginary[at]);
                slopes[4][i] = c[0].slopes[beta] + by_beta.real[at];
            }
            sink(block);
        }
    }
    (0..TRUNCATION).rev().map(|lag| square(pass.returns.len() + lag).0).collect()
}
