use super::fit::Sample;
use super::*;
use crate::likelihood::{Likelihood, Want};
use crate::random::Random;

const LAGS: usize = 3;

fn data(rows: usize) -> Data {
    let mut random = Random::stream(3, 0);
    let returns = (0..rows).map(|row| (1.0 + 0.6 * libm::sin(row as f64 / 40.0)) * random.normal()).collect();
    let starts: Vec<usize> = (0..rows).step_by(22).collect();
    let drivers = (1..starts.len() + LAGS).map(|_| random.normal()).collect();
    Data { returns, starts, drivers }
}

#[test]
fn every_gradient_is_the_slope_of_its_likelihood() {
    // The longest sample makes the smoother filter a stretch again.
    let cases = [
        ("ms-garch", 2, 600),
        ("ms-garch", 3, 600),
        ("garch-midas", LAGS, 600),
        ("sv", 0, 300),
        ("sv", 0, 8300),
    ];
    for (process, size, rows) in cases {
        for dist in &["normal", "t", "ged", "skewt"][..if rows > 1000 { 1 } else { 4 }] {
            let spec = Spec {
                process: process.into(),
                size,
                asymmetric: true,
                initial: 1.2,
                dist: (*dist).into(),
                constant: true,
            };
            let (model, data) = (&Model::new(&spec).unwrap(), &data(rows));
            let shape = model.distribution.starting_values.iter().map(|value| value + 0.2);
            let theta: Vec<f64> =
                [0.03].into_iter().chain(model.process.starts(data).remove(0)).chain(shape).collect();
            let mut sample = Sample { model, data };
            let at = sample.evaluate(&theta, Want::Everything);
            assert_eq!(at.matrix.nrows(), theta.len());
            for (j, slope) in sample.evaluate(&theta, Want::Gradient).gradient.into_iter().enumerate() {
                let [behind, ahead] = [-1e-6, 1e-6].map(|step| {
                    let mut moved = theta.clone();
                    moved[j] += step;
                    sample.evaluate(&moved, Want::Gradient).value
                });
                let expected = (ahead - behind) / 2e-6;
                let is_close = |found: f64| (found - expected).abs() < 1e-4 * (1.0 + expected.abs());
                assert!(
                    is_close(slope) && is_close(at.gradient[j]),
                    "{process} {dist} {j}: {slope} {expected}"
                );
            }
        }
    }
}
