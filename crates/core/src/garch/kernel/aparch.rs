//! APARCH(1,1). The slots are omega, alpha, gamma, beta and delta.

use super::{BLOCK, Block, Pass, Sink, exponentials, logs, sum};

/// Stands in for a residual of zero, whose logarithm is not finite.
const TINY: f64 = 1e-300;

/// (|ε| − γ·ε)^δ for every row, then its derivatives in mu, gamma and delta.
fn news(pass: &Pass) -> [Vec<f64>; 4] {
    let [_, _, gamma, _, delta] = pass.slots;
    let residuals = || pass.returns.iter().map(|value| value - pass.mu);
    let mut by_delta: Vec<f64> = residuals().map(|e| e.abs() - gamma * e + TINY).collect();
    logs(&mut by_delta, true);
    let mut terms: Vec<f64> = by_delta.iter().map(|log| delta * log).collect();
    exponentials(&mut terms);
    by_delta.iter_mut().zip(&terms).for_each(|(log, term)| *log *= term);
    let by_mu = residuals().zip(&terms).map(|(e, term)| -delta * term * e / (e * e + TINY)).collect();
    let narrowing = -delta / (1.0 - gamma * gamma);
    let by_gamma =
        residuals().zip(&terms).map(|(e, term)| narrowing * term * (1f64.copysign(e) + gamma)).collect();
    [terms, by_mu, by_gamma, by_delta]
}

/// Turns a block of levels σ^δ and their derivatives into variances and theirs.
fn to_variances(block: &mut Block, delta: f64) {
    let rows = block.rows;
    let (_, variances, slopes) = block.slots();
    let (mut gains, mut log_variances) = (*variances, *variances);
    logs(&mut log_variances[..rows], true);
    log_variances.iter_mut().for_each(|log| *log *= 2.0 / delta);
    *variances = log_variances;
    exponentials(&mut variances[..rows]);
    gains.iter_mut().zip(&*variances).for_each(|(level, variance)| *level = 2.0 / delta * variance / *level);
    for column in slopes.iter_mut() {
        column[..rows].iter_mut().zip(&gains).for_each(|(slope, gain)| *slope *= gain);
    }
    for ((slope, variance), log) in slopes[5][..rows].iter_mut().zip(&*variances).zip(&log_variances) {
        *slope -= variance * log * (1.0 / delta);
    }
}

pub fn aparch(pass: &Pass, block: &mut Block, sink: Sink) -> Vec<f64> {
    let [omega, alpha, _, beta, delta] = pass.slots;
    let (start, start_slope) = pass.mean_square;
    let news = news(pass);
    // The last row's shock term with its derivatives, and its level with its own.
    let mut last = news.each_ref().map(|column| sum(column) / column.len() as f64);
    let mut level = libm::pow(start, 0.5 * delta);
    let mut by =
        [0.5 * delta * level * start_slope / start, 0.0, 0.0, 0.0, 0.0, 0.5 * level * libm::log(start)];

    for (number, returns) in pass.returns.chunks(BLOCK).enumerate() {
        block.rows = returns.len();
        let (residuals, levels, slopes) = block.slots();
        for (i, value) in (0..BLOCK).zip(returns) {
            let direct = [alpha * last[1], 1.0, last[0], alpha * last[2], level, alpha * last[3]];
            for j in 0..by.len() {
                by[j] = beta * by[j] + direct[j];
                slopes[j][i] = by[j];
            }
            level = beta * level + (omega + alpha * last[0]);
            (residuals[i], levels[i]) = (value - pass.mu, level);
            last = std::array::from_fn(|j| news[j][number * BLOCK + i]);
        }
        to_variances(block, delta);
        sink(block);
    }
    [alpha * last[0], level][..pass.recursion.memory_size()].to_vec()
}
