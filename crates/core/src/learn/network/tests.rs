use super::kernel::Sample;
use super::*;
use crate::learn::lanes::Lanes;
use crate::optimize::Objective;
use crate::random::Random;
use wide::{f32x4, f64x2};

const INPUTS: usize = 3;

/// A network, its loss, inputs, targets and weights.
type Case = (Shape, Loss, Matrix, Vec<f64>, Vec<f64>);

/// Every kind of network and loss, each with random weights, on a sample that does not fill its last block.
fn cases() -> Vec<Case> {
    let mut random = Random::stream(1, 0);
    let mut cases = Vec::new();
    for activation in [Activation::Tanh, Activation::Logistic] {
        for output in [Activation::Linear, Activation::Tanh, Activation::Logistic] {
            for (skip, loss) in [(true, Loss::Squared), (false, Loss::Squared), (true, Loss::Pinball(0.8))] {
                let shape = Shape { hidden: 4, activation, output, skip };
                let x = Matrix::from_fn(301, INPUTS, |_, _| random.normal());
                let mut draw = |count| (0..count).map(|_| random.normal()).collect();
                cases.push((shape, loss, x, draw(301), draw(shape.weight_count(INPUTS))));
            }
        }
    }
    cases
}

#[test]
fn the_fast_tanh_is_right_to_single_precision() {
    for x in (-2000..2000).map(|i| f64::from(i) / 100.0) {
        assert!((Lanes::tanh(f32x4::of(x)).total() / 4.0 - x.tanh()).abs() < 5e-7);
    }
}

#[test]
fn both_kernels_match_the_plain_formula() {
    for (shape, loss, x, y, weights) in cases() {
        let term = |(output, y): (&f64, &f64)| match loss {
            Loss::Squared => (y - output).powi(2),
            Loss::Pinball(level) => (y - output) * if y < output { level - 1.0 } else { level },
        };
        let plain = shape.predict(&weights, &x).unwrap().iter().zip(&y).map(term).sum::<f64>() / 301.0;
        let precise = Sample::<f64x2>::new(shape, loss, &x, &y).exact_below(&weights, f64::INFINITY);
        let quick = Sample::<f32x4>::new(shape, loss, &x, &y);
        assert!((precise / plain - 1.0).abs() < 1e-13);
        assert!((quick.value(&weights) / plain - 1.0).abs() < 2e-6);
        assert_eq!(quick.value_below(&weights, 1.001 * plain), quick.value(&weights));
        assert!(quick.value_below(&weights, 0.5 * plain) >= 0.5 * plain);
    }
}

#[test]
fn gradients_match_finite_differences() {
    for (shape, loss, x, y, weights) in cases() {
        let mut sample = Sample::<f64x2>::new(shape, loss, &x, &y);
        (sample.decay, sample.smoothing) = (0.01, 0.05);
        let (mut exact, mut differenced) = (weights.clone(), weights.clone());
        sample.gradient(&weights, &mut exact);
        (|weights: &[f64]| sample.value(weights)).gradient(&weights, &mut differenced);
        exact.iter().zip(differenced).for_each(|(a, b)| assert!((a - b).abs() < 1e-7, "{a} against {b}"));
    }
}

#[test]
fn at_a_perfect_fit_the_gauss_newton_matrix_is_the_hessian() {
    for (shape, _, x, _, weights) in cases() {
        let sample = Sample::<f64x2>::new(shape, Loss::Squared, &x, &shape.predict(&weights, &x).unwrap());
        let size = weights.len();
        let (mut slopes, mut matrix) = (weights.clone(), vec![0.0; size * size]);
        sample.curvature(&weights, &mut slopes, &mut matrix);
        for (j, row) in matrix.chunks(size).enumerate() {
            let mut moved = weights.clone();
            moved[j] += 1e-7;
            sample.gradient(&moved, &mut slopes);
            row.iter().zip(&slopes).for_each(|(a, b)| assert!((a - b / 1e-7).abs() < 1e-5));
        }
    }
}

#[test]
fn an_iterated_network_follows_its_recursion_until_the_bound() {
    // xₜ = xₜ₋₁ + xₜ₋₂ through the skip links alone.
    let shape = Shape { hidden: 0, activation: Activation::Tanh, output: Activation::Linear, skip: true };
    let lags = Matrix::new(2, vec![1.0, 1.0, 0.0, 0.0]).unwrap();
    let paths = iterate(shape, &[0.0, 1.0, 1.0], &lags, 5, (0.0, 7.0)).unwrap();
    assert_eq!(paths.values, [2.0, 3.0, 5.0, 7.0, 7.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert_eq!(paths.bounded, [4, 0]);
}
