//! Student's t, scaled to unit variance: f(z) = c·(1 + z²/(ν − 2))^(−(ν + 1)/2).

use super::*;
use crate::special::student_tail;
use crate::vector::{add_scaled, logs};
use statrs::function::gamma::digamma;
use std::f64::consts::PI;

pub const STUDENT: Distribution = Distribution {
    parameters: || vec![nu(2.05)],
    starting_values: &[7.0],
    law: |shape| Box::new(Student::new(shape[0])),
    has_kinks: false,
};

pub struct Student {
    pub nu: f64,
    /// ln c, and its derivative in ν.
    pub log_constant: f64,
    pub log_constant_slope: f64,
}

impl Student {
    pub fn new(nu: f64) -> Self {
        let (half, half_up) = (0.5 * nu, 0.5 * (nu + 1.0));
        // The ratio of gammas keeps digits that a difference of their logarithms would lose.
        let ratio = if nu < 300.0 { libm::tgamma(half_up) / libm::tgamma(half) } else { gamma_ratio(half) };
        Student {
            nu,
            log_constant: libm::log(ratio / (PI * (nu - 2.0)).sqrt()),
            log_constant_slope: 0.5 * (digamma(half_up) - digamma(half) - 1.0 / (nu - 2.0)),
        }
    }

    /// Completes the scores in ν, given 1 + z²/(ν − 2) in the scratch column. Returns Σ ln f.
    pub fn finish(&self, rows: &Rows, scores: &mut Scores) -> f64 {
        let count = rows.residual.len();
        let total = logs(&mut scores.scratch[..count], rows.itemized);
        if rows.itemized {
            add_scaled(&mut scores.by_shape[0][..count], -0.5, &scores.scratch);
        } else {
            scores.by_shape[0][0] -= 0.5 * total;
        }
        count as f64 * self.log_constant - 0.5 * (self.nu + 1.0) * total
    }
}

/// Γ(x + ½)/Γ(x) by its asymptotic series, for an x at which Γ overflows.
fn gamma_ratio(x: f64) -> f64 {
    x.sqrt() * libm::exp(-1.0 / (8.0 * x) + 1.0 / (192.0 * x.powi(3)) - 1.0 / (640.0 * x.powi(5)))
}

impl Law for Student {
    fn score(&self, rows: &Rows, scores: &mut Scores) -> f64 {
        let count = rows.residual.len().min(BLOCK);
        let (shrink, power, slope) = (1.0 / (self.nu - 2.0), self.nu + 1.0, self.log_constant_slope);
        for (i, (&residual, &precision)) in
            rows.residual[..count].iter().zip(&rows.precision[..count]).enumerate()
        {
            let pull = residual * precision * shrink;
            let base = 1.0 + residual * pull;
            let weighted = power * pull / base;
            scores.scratch[i] = base;
            scores.by_residual[i] = -weighted;
            scores.by_variance[i] = 0.5 * precision * (weighted * residual - 1.0);
            scores.by_shape[0][i] = slope + 0.5 * shrink * weighted * residual;
        }
        self.finish(rows, scores)
    }

    fn log_densities(&self, _: &Rows, scores: &Scores, logs: &mut [f64]) {
        let power = 0.5 * (self.nu + 1.0);
        logs.iter_mut().zip(&scores.scratch).for_each(|(log, base)| *log = self.log_constant - power * base);
    }

    fn density(&self, z: f64) -> f64 {
        libm::exp(self.log_constant - 0.5 * (self.nu + 1.0) * libm::log(1.0 + z * z / (self.nu - 2.0)))
    }

    fn cdf(&self, z: f64) -> f64 {
        student_tail(-z * (self.nu / (self.nu - 2.0)).sqrt(), self.nu)
    }

    /// Bailey's (1994) polar method.
    fn draw(&self, random: &mut Random) -> f64 {
        let (x, _, square) = random.disc();
        x * ((self.nu - 2.0) * (libm::exp(-2.0 / self.nu * libm::log(square)) - 1.0) / square).sqrt()
    }
}
