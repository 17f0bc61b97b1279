use super::search::Fitness;
use super::*;
use crate::learn::svr::{self, Kernel, Settings};
use crate::linear::least_squares;
use crate::optimize::Objective;
use crate::optimize::genetic::*;
use crate::progress::Progress;
use crate::random::Random;

fn sample() -> (Matrix, Vec<f64>) {
    let mut random = Random::stream(3, 0);
    let x = Matrix::from_fn(120, 2, |_, _| random.normal());
    let y = x.iter_rows().map(|row| libm::sin(2.0 * row[0]) - row[1] + 0.3 * random.normal()).collect();
    (x, y)
}

fn two_rules(validation: usize) -> Search {
    let genetic = Genetic {
        population: 4,
        generations: 1,
        coding: Coding::Binary(12),
        selection: Selection::Roulette,
        crossover: Crossover::OnePoint,
        crossover_rate: 0.9,
        mutation: Mutation::Reset,
        mutation_rate: 0.01,
        survival: Survival::Elite(1),
    };
    let (lower, upper) = (vec![0.0; 10], vec![1.0; 10]);
    Search {
        rules: 2,
        logs: true,
        lower,
        upper,
        validation,
        tolerance: 1e-5,
        max_iterations: 5000,
        genetic,
        seed: 1,
        run: 0,
    }
}

/// Centres −1 and 1, spreads 1 and ½, then ln C, ln ε and ln σ of each rule.
const SOUND: [f64; 10] = [-1.0, 1.0, 1.0, 0.5, 0.0, 1.0, -2.0, -1.0, 0.0, 0.5];

#[test]
fn fitness_is_the_error_of_two_plain_svrs_mixed_by_their_memberships() {
    let (x, y) = sample();
    for (validation, first) in [(0, 0), (25, 95)] {
        let trained = 120 - validation;
        let head = Matrix::from_fn(trained, 2, |row, column| x.row(row)[column]);
        let [low, high] = [0, 1].map(|rule| {
            let [cost, epsilon, sigma] = [4, 6, 8].map(|gene| libm::exp(SOUND[gene + rule]));
            let settings =
                Settings { cost, epsilon, tolerance: 1e-5, max_iterations: 100_000, cache_bytes: 1 << 20 };
            let kernel = Kernel::Rbf(1.0 / (sigma * sigma));
            svr::train(&head, &y[..trained], kernel, &settings, Progress::SILENT).unwrap().model
        });
        let squares = (first..120).map(|at| {
            let (row, z) = (x.row(at), x.row(at)[0]);
            let (u, v) = (libm::exp(-0.5 * (z + 1.0).powi(2)), libm::exp(-2.0 * (z - 1.0).powi(2)));
            (y[at] - (u * low.value(row) + v * high.value(row)) / (u + v)).powi(2)
        });
        let expected = squares.sum::<f64>() / (120 - first) as f64;
        assert!(
            (Fitness::new(&x, &y, &two_rules(validation), Progress::SILENT).value(&SOUND) / expected - 1.0)
                .abs()
                < 1e-4
        );
    }
}

#[test]
fn degenerate_chromosomes_get_the_worst_fitness() {
    let ((x, y), search) = (sample(), two_rules(0));
    let fitness = Fitness::new(&x, &y, &search, Progress::SILENT);
    let with = |gene: usize, value: f64| {
        let mut point = SOUND;
        point[gene] = value;
        fitness.value(&point)
    };
    // No spread; a tube that holds every row; a cost at which the solver meets its cap.
    assert_eq!([with(3, 0.0), with(6, 5.0), with(5, 10.0)], [f64::INFINITY; 3]);
    // A rule far from every row, and the narrowest kernel, are poor but sound.
    assert!(with(0, 1e200).is_finite() && with(8, -10.0).is_finite());
}

#[test]
fn on_a_linear_grid_settings_are_read_as_they_stand_and_a_wide_tube_is_a_constant() {
    let ((x, y), search) = (sample(), two_rules(0));
    let linear = Search { logs: false, ..two_rules(0) };
    let fitness = |search, point: &[f64]| Fitness::new(&x, &y, search, Progress::SILENT).value(point);
    let mut point = SOUND;
    point[4..].iter_mut().for_each(|gene| *gene = libm::exp(*gene));
    assert_eq!(fitness(&linear, &point), fitness(&search, &SOUND));
    // With no support vector, an SVR gives the middle of the target's range.
    point[6..8].fill(100.0);
    let (least, most) = crate::learn::extent(y.iter().copied());
    let expected = y.iter().map(|y| (y - 0.5 * (least + most)).powi(2)).sum::<f64>() / y.len() as f64;
    assert!((fitness(&linear, &point) / expected - 1.0).abs() < 1e-5);
}

#[test]
fn rls_equals_weighted_least_squares_and_with_no_forgetting_the_plain_kind() {
    let (x, y) = sample();
    for factor in [1.0, 0.95] {
        let mut rls = Rls { weights: vec![0.0; 2], covariance: vec![1e8, 0.0, 0.0, 1e8] };
        x.iter_rows()
            .zip(&y)
            .for_each(|(row, y)| rls.step(row, *y, Forgetting { factor, ceiling: f64::INFINITY }));
        let weighted = |values: Vec<f64>| -> Vec<f64> {
            values.iter().zip((0..120).rev()).map(|(value, age)| value * factor.sqrt().powi(age)).collect()
        };
        let columns = [0, 1].map(|column| weighted(x.column(column).collect()));
        let batch = least_squares(&columns, &weighted(y.clone())).unwrap();
        assert!(rls.weights.iter().zip(batch.coefficients).all(|(a, b)| (a - b).abs() < 1e-7));
    }
}

#[test]
fn a_regressor_that_stays_at_zero_does_not_wind_up() {
    let mut rls = Rls { weights: vec![1.0; 2], covariance: vec![0.01, 0.0, 0.0, 0.01] };
    (0..100_000).for_each(|_| rls.step(&[1.0, 0.0], 2.0, Forgetting { factor: 0.99, ceiling: 2.0 }));
    assert!(rls.covariance[3] < 2.03 && (rls.weights[0] - 2.0).abs() < 1e-3);
}
