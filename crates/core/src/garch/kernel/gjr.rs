//! GJR(1,1) and the models inside it. The slots are omega, alpha, gamma and beta.

use super::{BLOCK, Block, Pass, Sink};

/// The memory of a first-order `Lags`, from the terms that alpha, gamma and beta multiply.
pub(super) fn lag_memory(pass: &Pass, terms: [f64; 3]) -> Vec<f64> {
    terms.into_iter().zip(&pass.present[1..]).filter_map(|(term, &present)| present.then_some(term)).collect()
}

pub fn gjr(pass: &Pass, block: &mut Block, sink: Sink) -> Vec<f64> {
    let [omega, alpha, gamma, beta, _] = pass.slots;
    let (start, start_slope) = pass.mean_square;
    let persistence = alpha + 0.5 * gamma + beta;
    // The next row's variance, and its derivatives.
    let mut h = omega + persistence * start;
    let [mut by_mu, mut by_omega, mut by_alpha, mut by_gamma, mut by_beta] =
        [persistence * start_slope, 1.0, start, 0.5 * start, start];

    for returns in pass.returns.chunks(BLOCK) {
        block.rows = returns.len();
        let (residuals, variances, slopes) = block.slots();
        for (i, value) in (0..BLOCK).zip(returns) {
            let residual = value - pass.mu;
            // min(ε, 0), without a branch that could not be predicted.
            let fall = 0.5 * (residual - residual.abs());
            let weighted = alpha * residual + gamma * fall;
            (residuals[i], variances[i]) = (residual, h);
            (slopes[0][i], slopes[1][i], slopes[2][i], slopes[3][i], slopes[4][i]) =
                (by_mu, by_omega, by_alpha, by_gamma, by_beta);
            by_mu = beta * by_mu - (weighted + weighted);
            by_omega = beta * by_omega + 1.0;
            by_alpha = beta * by_alpha + residual * residual;
            by_gamma = beta * by_gamma + fall * fall;
            by_beta = beta * by_beta + h;
            h = beta * h + (omega + weighted * residual);
        }
        sink(block);
    }
    let (residual, variance) = (block.residual[block.rows - 1], block.variance[block.rows - 1]);
    lag_memory(pass, [residual * residual, residual.min(0.0).powi(2), variance])
}
