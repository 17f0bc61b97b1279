use super::*;
use crate::linear::dot;
use crate::special::{normal_cdf, normal_quantile};

pub const NORMAL: Distribution =
    Distribution { parameters: Vec::new, starting_values: &[], law: |_| Box::new(Normal), has_kinks: false };

struct Normal;

impl Law for Normal {
    fn score(&self, rows: &Rows, scores: &mut Scores) -> f64 {
        let outputs = scores.by_residual.iter_mut().zip(&mut scores.by_variance);
        for ((&residual, &precision), (by_residual, by_variance)) in
            rows.residual.iter().zip(rows.precision).zip(outputs)
        {
            let pull = residual * precision;
            (*by_residual, *by_variance) = (-pull, 0.5 * (pull * pull - precision));
        }
        0.5 * dot(rows.residual, &scores.by_residual) - HALF_LOG_TAU * rows.residual.len() as f64
    }

    fn log_densities(&self, rows: &Rows, scores: &Scores, logs: &mut [f64]) {
        for ((log, residual), pull) in logs.iter_mut().zip(rows.residual).zip(&scores.by_residual) {
            *log = 0.5 * residual * pull - HALF_LOG_TAU;
        }
    }

    fn density(&self, z: f64) -> f64 {
        libm::exp(-0.5 * z * z - HALF_LOG_TAU)
    }

    fn cdf(&self, z: f64) -> f64 {
        normal_cdf(z)
    }

    fn draw(&self, random: &mut Random) -> f64 {
        random.normal()
    }

    fn quantile(&self, probability: f64) -> f64 {
        normal_quantile(probability)
    }
}
