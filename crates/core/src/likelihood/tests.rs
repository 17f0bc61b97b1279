use super::*;
use crate::distribution::{self, Distribution, Rows, Scores};
use crate::progress::Progress;

/// Darwin's differences in height between crossed and self-fertilised plants, in eighths of an inch.
const EIGHTHS: [i8; 15] = [-67, -48, 6, 8, 14, 16, 23, 24, 28, 29, 41, 49, 56, 60, 75];

/// Independent draws of mu + √variance·z, in inches.
struct LocationScale {
    distribution: &'static Distribution,
    parameters: Vec<Parameter>,
}

impl Likelihood for LocationScale {
    type Filtered = ();

    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn evaluate(&mut self, theta: &[f64], _: Want) -> Evaluation<()> {
        let (residual, mut scores) = (EIGHTHS.map(|x| f64::from(x) / 8.0 - theta[0]), Scores::BLANK);
        let rows = Rows { residual: &residual, precision: &[1.0 / theta[1]; 15], itemized: true };
        let value = (self.distribution.law)(&theta[2..]).score(&rows, &mut scores) - 7.5 * theta[1].ln();
        let columns = [scores.by_residual.map(|score| -score), scores.by_variance, scores.by_shape[0]];
        let scores = DMatrix::from_fn(15, theta.len(), |row, j| columns[j][row]);
        let gradient = scores.column_iter().map(|column| column.sum()).collect();
        Evaluation { value, gradient, matrix: scores.transpose() * scores, filtered: () }
    }
}

fn search(name: &str) -> Search<'static, LocationScale> {
    let distribution = distribution::named(name).unwrap();
    let mut parameters = vec![Parameter::free("mu"), Parameter::within("variance", 1e-6, f64::INFINITY)];
    parameters.extend((distribution.parameters)());
    Search::new(LocationScale { distribution, parameters }, 500, Progress::SILENT)
}

/// The estimates, the log-likelihood and the standard errors.
fn fit(search: &mut Search<LocationScale>) -> (Vec<f64>, f64, StandardErrors) {
    let start = [&[0.0, 10.0], search.likelihood.distribution.starting_values].concat();
    let start = search.region.enter(invert(search.likelihood.parameters(), &start)).unwrap();
    let peak = search.run(vec![start], None);
    assert!(peak.verified);
    let errors = search.standard_errors(&peak, &|theta| theta);
    (invert(search.likelihood.parameters(), &peak.point), peak.at.value, errors)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs();
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(close), "{found:?}");
}

/// The expected values come from mpmath 1.4.1, which solved the score equations and differentiated the density
/// at 40 digits. SciPy 1.17.1's `t.fit` finds the same peak.
#[test]
fn a_student_t_sample_gives_the_estimates_and_errors_of_an_independent_program() {
    let (estimates, value, errors) = fit(&mut search("t"));
    assert_close(&estimates, &[3.35497234, 40.1811159, 2.50090973], 1e-4);
    assert_close(&[value], &[-43.3545573777], 1e-10);
    assert_close(&errors.hessian.unwrap(), &[0.9064733, 119.5007, 2.186529], 1e-3);
    assert_close(&errors.outer_product.unwrap(), &[1.140627, 227.9605, 4.04804], 1e-3);
    assert_close(&errors.robust.unwrap(), &[0.8858814, 79.25747, 1.5791], 1e-3);
}

#[test]
fn a_normal_sample_with_a_fixed_mean_gives_its_mean_square() {
    let mut search = search("normal");
    search.fix(0, 1.0);
    let (estimates, _, errors) = fit(&mut search);
    let mean_square = EIGHTHS.iter().map(|&x| (f64::from(x) / 8.0 - 1.0).powi(2)).sum::<f64>() / 15.0;
    assert_close(&estimates, &[1.0, mean_square], 1e-5);
    assert_close(&errors.hessian.unwrap(), &[0.0, mean_square * (2.0f64 / 15.0).sqrt()], 1e-4);
    assert_eq!(search.constraints_at(&estimates), (1, vec![]));
}
