//! Hansen's (1994) skewed t: f(z) = b·t(y), with y = (b·z + a)/(1 ± λ) and the sign of b·z + a.

use super::student::{STUDENT, Student};
use super::*;

pub const SKEWED: Distribution =
    Distribution { parameters, starting_values: &[7.0, 0.0], law, has_kinks: false };

fn parameters() -> Vec<Parameter> {
    (STUDENT.parameters)().into_iter().chain([Parameter::within("skew", -0.999, 0.999)]).collect()
}

fn law(shape: &[f64]) -> Box<dyn Law> {
    let (student, nu, skew) = (Student::new(shape[0]), shape[0], shape[1]);
    let a_by_skew = 4.0 * libm::exp(student.log_constant) * (nu - 2.0) / (nu - 1.0);
    let a = skew * a_by_skew;
    let a_by_nu = a * (student.log_constant_slope + 1.0 / (nu - 2.0) - 1.0 / (nu - 1.0));
    let b = (1.0 + 3.0 * skew * skew - a * a).sqrt();
    let b_by = [-a * a_by_nu / b, (3.0 * skew - a * a_by_skew) / b];
    Box::new(Skewed { student, skew, a, b, a_by: [a_by_nu, a_by_skew], b_by })
}

struct Skewed {
    student: Student,
    skew: f64,
    a: f64,
    b: f64,
    /// Derivatives in ν and in λ.
    a_by: [f64; 2],
    b_by: [f64; 2],
}

impl Skewed {
    /// y, and the width 1 ± λ of the side that z is on.
    fn unskew(&self, z: f64) -> (f64, f64) {
        let centred = self.b * z + self.a;
        let width = 1.0 + self.skew * 1f64.copysign(centred);
        (centred / width, width)
    }
}

impl Law for Skewed {
    fn score(&self, rows: &Rows, scores: &mut Scores) -> f64 {
        let count = rows.residual.len().min(BLOCK);
        let &Skewed { skew, a, b, a_by, b_by, .. } = self;
        let (shrink, power) = (1.0 / (self.student.nu - 2.0), self.student.nu + 1.0);
        let constants = [b_by[0] / b + self.student.log_constant_slope, b_by[1] / b];
        let narrowing = 1.0 / (1.0 - skew * skew);
        for (i, (&residual, &precision)) in
            rows.residual[..count].iter().zip(&rows.precision[..count]).enumerate()
        {
            let inverse_deviation = precision.sqrt();
            let z = residual * inverse_deviation;
            let side = 1f64.copysign(b * z + a);
            let stretch = (1.0 - side * skew) * narrowing;
            let y = (b * z + a) * stretch;
            let base = 1.0 + y * y * shrink;
            let pull = power * shrink * y / base;
            let by_centred = -pull * stretch;
            scores.scratch[i] = base;
            scores.by_residual[i] = by_centred * b * inverse_deviation;
            scores.by_variance[i] = -0.5 * precision * (1.0 + by_centred * b * z);
            scores.by_shape[0][i] =
                constants[0] + 0.5 * shrink * pull * y + by_centred * (b_by[0] * z + a_by[0]);
            scores.by_shape[1][i] = constants[1] + by_centred * (b_by[1] * z + a_by[1] - side * y);
        }
        self.student.finish(rows, scores) + count as f64 * libm::log(b)
    }

    fn log_densities(&self, rows: &Rows, scores: &Scores, logs: &mut [f64]) {
        self.student.log_densities(rows, scores, logs);
        let stretch = libm::log(self.b);
        logs.iter_mut().for_each(|log| *log += stretch);
    }

    fn density(&self, z: f64) -> f64 {
        self.b * self.student.density(self.unskew(z).0)
    }

    fn cdf(&self, z: f64) -> f64 {
        let (y, width) = self.unskew(z);
        if y < 0.0 { width * self.student.cdf(y) } else { 1.0 - width * self.student.cdf(-y) }
    }

    fn draw(&self, random: &mut Random) -> f64 {
        let side = if random.uniform() < 0.5 * (1.0 - self.skew) { self.skew - 1.0 } else { self.skew + 1.0 };
        (side * self.student.draw(random).abs() - self.a) / self.b
    }

    fn mode(&self) -> f64 {
        -self.a / self.b
    }
}
