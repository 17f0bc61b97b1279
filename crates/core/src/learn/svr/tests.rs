use super::kernel::Points;
use super::*;
use crate::random::Random;

const SETTINGS: Settings =
    Settings { cost: 3.0, epsilon: 0.1, tolerance: 1e-4, max_iterations: 1_000_000, cache_bytes: 1 << 24 };

fn sample(rows: usize, spread: f64) -> (Matrix, Vec<f64>) {
    let mut random = Random::stream(5, 0);
    let x = Matrix::from_fn(rows, 3, |_, _| spread * random.normal());
    let y = x.iter_rows().map(|row| libm::sin(row[0]) + 0.3 * row[1] + 0.2 * random.normal()).collect();
    (x, y)
}

#[test]
fn kernel_rows_match_the_plain_formula_near_and_far_from_the_mean() {
    for spread in [1.0, 40.0] {
        let (x, _) = sample(37, spread);
        let mut row = [0.0; 48];
        Points::new(&x, Kernel::Rbf(0.4)).unwrap().fill(20, &mut row);
        for (found, other) in row.iter().zip(x.iter_rows()) {
            let square: f64 = x.row(20).iter().zip(other).map(|(a, b)| (a - b) * (a - b)).sum();
            assert!((f64::from(*found) - libm::exp(-0.4 * square)).abs() < 5e-7);
        }
    }
}

#[test]
fn solutions_meet_the_kkt_conditions() {
    let (x, y) = sample(250, 1.0);
    for kernel in [Kernel::Rbf(0.5), Kernel::Polynomial(1.0, 0.0, 1), Kernel::Polynomial(0.3, 1.0, 2)] {
        let solution =
            Solver::default().solve(&Points::new(&x, kernel).unwrap(), &y, &SETTINGS, Progress::SILENT);
        assert!(solution.converged && solution.weights.iter().sum::<f64>().abs() < 1e-10);
        let model =
            Svr { kernel, vectors: x.values().to_vec(), weights: solution.weights, bias: solution.bias };
        for ((row, y), weight) in x.iter_rows().zip(&y).zip(&model.weights) {
            let (error, slack) = (y - model.value(row), 2.0 * SETTINGS.tolerance);
            assert!(weight.abs() <= SETTINGS.cost);
            assert!(weight.abs() == SETTINGS.cost || error.abs() < SETTINGS.epsilon + slack);
            assert!(*weight == 0.0 || error * weight.signum() > SETTINGS.epsilon - slack);
        }
    }
}

#[test]
fn a_cache_of_two_rows_reaches_the_same_function() {
    let (x, y) = sample(150, 1.0);
    let [roomy, tight] = [SETTINGS.cache_bytes, 0].map(|cache_bytes| {
        let trained =
            train(&x, &y, Kernel::Rbf(0.5), &Settings { cache_bytes, ..SETTINGS }, Progress::SILENT);
        trained.unwrap().model.predict(&x).unwrap()
    });
    assert!(roomy.iter().zip(tight).all(|(a, b)| (a - b).abs() < 1e-3));
}

#[test]
fn a_capped_solver_says_so() {
    let (x, y) = sample(150, 1.0);
    let trained =
        train(&x, &y, Kernel::Rbf(0.5), &Settings { max_iterations: 7, ..SETTINGS }, Progress::SILENT);
    assert!(matches!(trained, Ok(Trained { iterations: 7, converged: false, .. })));
}
