//! The generalised error distribution: f(z) = ν/(2·s·Γ(1/ν))·exp(−|z/s|^ν), with s² = Γ(1/ν)/Γ(3/ν).

use super::*;
use crate::vector::{exponentials, logs};
use statrs::function::gamma::{digamma, gamma_ur};

/// Stands in for z² = 0, whose logarithm is not finite.
const TINY: f64 = 1e-300;

/// Below ν = 1 the likelihood has a cusp at every return, and no usable maximum.
pub const GED: Distribution =
    Distribution { parameters: || vec![nu(1.01)], starting_values: &[1.4], law, has_kinks: true };

fn law(shape: &[f64]) -> Box<dyn Law> {
    let nu = shape[0];
    let log_scale = 0.5 * (libm::lgamma(1.0 / nu) - libm::lgamma(3.0 / nu));
    Box::new(Ged { nu, log_scale, log_constant: libm::log(0.5 * nu) - log_scale - libm::lgamma(1.0 / nu) })
}

struct Ged {
    nu: f64,
    log_scale: f64,
    log_constant: f64,
}

impl Ged {
    fn exponent(&self, z: f64) -> f64 {
        libm::exp(self.nu * (libm::log(z.abs()) - self.log_scale))
    }
}

impl Law for Ged {
    fn score(&self, rows: &Rows, scores: &mut Scores) -> f64 {
        let (nu, count) = (self.nu, rows.residual.len());
        let scale_slope = (3.0 * digamma(3.0 / nu) - digamma(1.0 / nu)) / (2.0 * nu * nu);
        let constant_slope = 1.0 / nu - scale_slope + digamma(1.0 / nu) / (nu * nu);
        let inputs = || rows.residual.iter().zip(rows.precision);

        let (log_ratios, powers) = (&mut scores.by_shape[0][..count], &mut scores.scratch[..count]);
        log_ratios
            .iter_mut()
            .zip(inputs())
            .for_each(|(square, (e, precision))| *square = e * e * precision + TINY);
        logs(log_ratios, true);
        for (log_ratio, power) in log_ratios.iter_mut().zip(&mut *powers) {
            *log_ratio = 0.5 * *log_ratio - self.log_scale;
            *power = nu * *log_ratio;
        }
        exponentials(powers);
        let outputs = scores.by_residual.iter_mut().zip(&mut scores.by_variance).zip(log_ratios);
        for (((e, precision), power), ((by_residual, by_variance), by_nu)) in
            inputs().zip(&*powers).zip(outputs)
        {
            *by_residual = -nu * power * e / (e * e + TINY);
            *by_variance = 0.5 * precision * (nu * power - 1.0);
            *by_nu = constant_slope - power * (*by_nu - nu * scale_slope);
        }
        count as f64 * self.log_constant - powers.iter().sum::<f64>()
    }

    fn log_densities(&self, _: &Rows, scores: &Scores, logs: &mut [f64]) {
        logs.iter_mut().zip(&scores.scratch).for_each(|(log, power)| *log = self.log_constant - power);
    }

    fn density(&self, z: f64) -> f64 {
        libm::exp(self.log_constant - self.exponent(z))
    }

    fn cdf(&self, z: f64) -> f64 {
        let beyond = 0.5 * gamma_ur(1.0 / self.nu, self.exponent(z).clamp(TINY, 1.0 / TINY));
        if z < 0.0 { beyond } else { 1.0 - beyond }
    }

    /// A uniform draw on ±s·G^(1/ν), with G of shape 1 + 1/ν.
    fn draw(&self, random: &mut Random) -> f64 {
        let log_width = self.log_scale + libm::log(random.gamma(1.0 + 1.0 / self.nu)) / self.nu;
        libm::exp(log_width) * random.between(-1.0, 1.0)
    }
}
