use super::annealing::Annealing;
use super::conjugate_gradient::{ConjugateGradient, Formula};
use super::genetic::{Coding, Crossover, Genetic, Mutation, Selection, Survival};
use super::levenberg_marquardt::LevenbergMarquardt;
use super::momentum::Momentum;
use super::swarm::{Draws, Swarm};
use super::*;
use std::collections::HashSet;
use std::f64::consts::TAU;
use std::sync::Mutex;

const BOX: Space = Space { lower: &[-5.0; 2], upper: &[5.0; 2], confined: true, start: None };
const SWARM: Swarm = Swarm {
    particles: 40,
    iterations: 300,
    inertia: 0.73,
    acceleration: 1.5,
    max_velocity: 5.0,
    draws: Draws::Weight,
    patience: None,
};
const ANNEALING: Annealing =
    Annealing { temperature: 20.0, cooling: 0.85, stages: 120, sweeps: 100, target: None };
const BINARY: Genetic = Genetic {
    population: 100,
    generations: 100,
    coding: Coding::Binary(12),
    selection: Selection::Roulette,
    crossover: Crossover::OnePoint,
    crossover_rate: 0.9,
    mutation: Mutation::Reset,
    mutation_rate: 0.05,
    survival: Survival::Elite(1),
};

/// Rastrigin's function moved to (1, −2), where it is zero. Its next best minima are near 1.
fn rastrigin(point: &[f64]) -> f64 {
    [point[0] - 1.0, point[1] + 2.0].iter().map(|x| 10.0 + x * x - 10.0 * (TAU * x).cos()).sum()
}

/// Rosenbrock's valley as a sum of two squares, with its zero at (1, 1).
struct Rosenbrock;

impl Objective for Rosenbrock {
    fn value(&self, point: &[f64]) -> f64 {
        100.0 * (point[1] - point[0] * point[0]).powi(2) + (1.0 - point[0]).powi(2)
    }

    fn curvature(&self, point: &[f64], gradient: &mut [f64], matrix: &mut [f64]) -> f64 {
        let x = point[0];
        matrix.copy_from_slice(&[800.0 * x * x + 2.0, -400.0 * x, -400.0 * x, 200.0]);
        self.gradient(point, gradient)
    }
}

fn run(optimizer: Optimizer, objective: &dyn Objective, space: Space) -> Minimum {
    optimizer.minimize(objective, space, &mut Random::stream(1, 0), &mut |_, _| true).unwrap()
}

fn global_searches() -> [Optimizer; 5] {
    let real = Genetic { coding: Coding::Real, mutation_rate: 0.2, ..BINARY };
    [
        Optimizer::Swarm(SWARM),
        Optimizer::Annealing(ANNEALING),
        Optimizer::Genetic(BINARY),
        Optimizer::Genetic(Genetic {
            selection: Selection::Tournament(4),
            crossover: Crossover::Uniform,
            ..real
        }),
        Optimizer::Genetic(Genetic {
            crossover: Crossover::Mixed,
            mutation: Mutation::NonUniform,
            survival: Survival::Best,
            ..real
        }),
    ]
}

#[test]
fn global_searches_find_the_deepest_of_a_hundred_minima() {
    for (index, optimizer) in global_searches().into_iter().enumerate() {
        let Minimum { point, .. } = run(optimizer, &rastrigin, BOX);
        assert!((point[0] - 1.0).hypot(point[1] + 2.0) < 0.02, "search {index} ended at {point:?}");
    }
}

#[test]
fn gradient_methods_follow_rosenbrocks_valley_to_its_end() {
    let conjugate = |formula| Optimizer::ConjugateGradient(ConjugateGradient { iterations: 200, formula });
    for optimizer in [
        conjugate(Formula::PolakRibiere),
        conjugate(Formula::FletcherReeves),
        Optimizer::LevenbergMarquardt(LevenbergMarquardt { iterations: 40 }),
        Optimizer::Momentum(Momentum { iterations: 5000, rate: 1e-3, momentum: 0.9 }),
    ] {
        let Minimum { point, .. } = run(optimizer, &Rosenbrock, Space { start: Some(&[-1.2, 1.0]), ..BOX });
        assert!((point[0] - 1.0).hypot(point[1] - 1.0) < 1e-5, "ended at {point:?}");
    }
}

#[test]
fn points_with_no_value_are_passed_over() {
    let holed = |point: &[f64]| if point[0] < 0.0 { f64::NAN } else { rastrigin(point) };
    for optimizer in global_searches() {
        assert!(run(optimizer, &holed, BOX).value < 2.0);
        assert_eq!(run(optimizer, &|_: &[f64]| f64::NAN, BOX).value, f64::INFINITY);
    }
}

#[test]
fn a_confined_search_stops_at_the_wall() {
    for optimizer in global_searches() {
        let found = run(optimizer, &|point: &[f64]| point[0] + point[1], BOX);
        assert!((-10.0..-9.9).contains(&found.value), "{found:?}");
    }
}

#[test]
fn stopping_a_sum_early_changes_nothing() {
    struct Lazy;
    impl Objective for Lazy {
        fn value(&self, point: &[f64]) -> f64 {
            rastrigin(point)
        }
        fn value_below(&self, point: &[f64], bound: f64) -> f64 {
            rastrigin(point).min(bound)
        }
    }
    for optimizer in [Optimizer::Swarm(SWARM), Optimizer::Annealing(ANNEALING)] {
        assert_eq!(run(optimizer, &Lazy, BOX), run(optimizer, &rastrigin, BOX));
    }
}

#[test]
fn results_do_not_depend_on_threads() {
    let pool = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
    for optimizer in global_searches() {
        let [one, three] = [1, 3].map(|threads| pool(threads).install(|| run(optimizer, &Rosenbrock, BOX)));
        assert_eq!(one, three);
    }
}

#[test]
fn no_chromosome_is_scored_twice() {
    let seen = Mutex::new(HashSet::new());
    let once = |point: &[f64]| {
        assert!(seen.lock().unwrap().insert((point[0].to_bits(), point[1].to_bits())));
        rastrigin(point)
    };
    run(Optimizer::Genetic(BINARY), &once, BOX);
}

#[test]
fn one_draw_for_a_particle_moves_it_straight_at_the_leader() {
    // On a flat function the first particle leads for good. With no inertia, the second is pulled only by it.
    let sideways = |draws: Draws| {
        let seen = Mutex::new(Vec::new());
        let flat = |point: &[f64]| {
            seen.lock().unwrap().push([point[0], point[1]]);
            1.0
        };
        let swarm = Swarm { particles: 2, iterations: 1, inertia: 0.0, acceleration: 0.5, draws, ..SWARM };
        run(Optimizer::Swarm(swarm), &flat, BOX);
        let seen = seen.into_inner().unwrap();
        let (leader, from) = (seen[0], seen[1]);
        let to = seen[2..].iter().find(|point| **point != leader).unwrap();
        ((to[0] - from[0]) / (leader[0] - from[0]) - (to[1] - from[1]) / (leader[1] - from[1])).abs()
    };
    assert!(sideways(Draws::Particle) < 1e-12 && sideways(Draws::Weight) > 1e-3);
}

#[test]
fn a_search_says_whether_its_cap_ended_it() {
    let full = run(Optimizer::Swarm(SWARM), &rastrigin, BOX);
    assert_eq!((full.iterations, full.capped), (300, true));
    let stalled = run(Optimizer::Swarm(Swarm { patience: Some(10), ..SWARM }), &|_: &[f64]| 1.0, BOX);
    assert_eq!((stalled.iterations, stalled.capped), (11, false));
    let reached = run(Optimizer::Annealing(Annealing { target: Some(0.5), ..ANNEALING }), &rastrigin, BOX);
    assert!(reached.value <= 0.5 && !reached.capped);
}
