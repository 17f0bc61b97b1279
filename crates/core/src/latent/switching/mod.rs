//! Markov-switching GARCH (Haas, Mittnik and Paolella 2004). Every regime runs its own recursion on the same
//! residuals, h = omega + (alpha + gamma·[ε < 0])·ε² + beta·h₋₁, and a Markov chain says whose variance a row has.

mod chain;
mod filter;
mod likelihood;

use super::process::{Data, Filter, LawOf, MOST_PERSISTENCE, Process, Theta};
use crate::distribution::Shocks;
use crate::likelihood::{Evaluation, Want};
use crate::parameter::{Inequality, Parameter};
use chain::{EACH, Regime, switches};

/// No switch is impossible or certain.
const LEAST_CHANCE: f64 = 1e-6;
/// The least and the most of [`floor`], as shares of the median squared move.
const FLOORS: (f64, f64) = (1e-5, 0.05);

/// A regime's long-run variance, its alpha, its beta, and its chance of ending on any row.
type Guess = (f64, f64, f64, f64);
/// Regimes as a fat tail, as spells of months, as a draw on each row, as eras, and as spells of weeks.
const STARTS: [[Guess; 2]; 5] = [
    [(0.5, 0.05, 0.92, 0.08), (2.5, 0.25, 0.6, 0.6)],
    [(0.5, 0.05, 0.9, 0.01), (2.0, 0.08, 0.88, 0.02)],
    [(0.2, 0.02, 0.94, 0.45), (2.5, 0.11, 0.88, 0.55)],
    [(0.5, 0.12, 0.6, 0.003), (1.5, 0.08, 0.89, 0.003)],
    [(0.3, 0.015, 0.96, 0.04), (2.0, 0.07, 0.9, 0.1)],
];
/// A third regime is one of rare leaps, or a calm era.
const THIRD: [Guess; 2] = [(6.0, 0.2, 0.7, 0.7), (0.3, 0.03, 0.9, 0.004)];

pub struct Switching {
    pub regimes: usize,
    pub asymmetric: bool,
}

/// The least variance of a regime. One could gain without end by shrinking onto unchanged prices, so this rises with
/// their share.
fn floor(data: &Data) -> f64 {
    let mut squares: Vec<f64> = data.returns.iter().map(|value| value * value).filter(|x| *x > 0.0).collect();
    let (middle, unchanged) = (squares.len() / 2, data.unchanged());
    let median = squares.select_nth_unstable_by(middle, f64::total_cmp).1.min(1.0);
    median * (10.0 * unchanged * unchanged).clamp(FLOORS.0, FLOORS.1)
}

impl Switching {
    fn start(&self, guesses: &[Guess]) -> Vec<f64> {
        let lean = if self.asymmetric { 0.5 } else { 0.0 };
        let regime = |&(level, alpha, beta, _): &Guess| {
            [level * (1.0 - alpha - beta), (1.0 - lean) * alpha, 2.0 * lean * alpha, beta]
        };
        let chance = |(from, to): (usize, usize)| match (self.regimes, from, to) {
            (2, ..) => guesses[from].3,
            (_, 2, _) => 0.5 * guesses[2].3,
            (_, _, 2) => 0.02f64.min(0.5 * guesses[2].3),
            _ => guesses[from].3,
        };
        guesses.iter().flat_map(regime).chain(switches(self.regimes).map(chance)).collect()
    }
}

impl Process for Switching {
    fn parameters(&self) -> Vec<Parameter> {
        let bounds =
            [("omega", 0.0, f64::INFINITY), ("alpha", 0.0, 1.0), ("gamma", -1.0, 2.0), ("beta", 0.0, 1.0)];
        let regime =
            |k| bounds.map(|(name, lower, upper)| Parameter::within(&format!("{name}_{k}"), lower, upper));
        let switch = |(from, to): (usize, usize)| {
            Parameter::within(&format!("p_{}{}", from + 1, to + 1), LEAST_CHANCE, 1.0 - LEAST_CHANCE)
        };
        (1..=self.regimes).flat_map(regime).chain(switches(self.regimes).map(switch)).collect()
    }

    fn absent(&self) -> Vec<(usize, f64)> {
        (0..self.regimes).filter(|_| !self.asymmetric).map(|k| (EACH * k + 2, 0.0)).collect()
    }

    fn constraints(&self, data: &Data) -> Vec<Inequality> {
        let (floor, mut all) = (floor(data), Vec::new());
        let mut add = |terms: &[(usize, f64)], most| all.push(Inequality { terms: terms.to_vec(), most });
        for k in 0..self.regimes {
            let [omega, alpha, gamma, beta] = std::array::from_fn(|j| EACH * k + j);
            add(&[(alpha, 1.0), (gamma, 0.5), (beta, 1.0)], MOST_PERSISTENCE);
            add(&[(omega, -1.0), (beta, -floor)], -floor);
            if self.asymmetric {
                add(&[(alpha, -1.0), (gamma, -1.0)], 0.0);
            }
            if self.regimes == 3 {
                add(&[(3 * EACH + 2 * k, 1.0), (3 * EACH + 2 * k + 1, 1.0)], 1.0 - LEAST_CHANCE);
            }
        }
        all
    }

    fn rescale(&self, own: &mut [f64], factor: f64) {
        (0..self.regimes).for_each(|k| own[EACH * k] *= factor * factor);
    }

    fn starts(&self, _: &Data) -> Vec<Vec<f64>> {
        match self.regimes {
            2 => STARTS.iter().map(|pair| self.start(pair)).collect(),
            _ => STARTS.iter().flat_map(|&[a, b]| THIRD.map(|third| self.start(&[a, b, third]))).collect(),
        }
    }

    fn skipped(&self) -> usize {
        1
    }

    fn evaluate(&self, theta: &[f64], law: LawOf, data: &Data, want: Want) -> Evaluation<()> {
        let (own, shape) = theta[1..].split_at(self.regimes * (EACH + self.regimes - 1));
        let theta = Theta { mean: theta[0], own, shapes: shape.len(), law: &*law(shape) };
        match self.regimes {
            2 => likelihood::evaluate::<2, 7>(theta, &data.returns, want),
            _ => likelihood::evaluate::<3, 11>(theta, &data.returns, want),
        }
    }

    /// A regime lies at its floor, and either forgets a move at once or hardly answers one.
    fn has_collapsed(&self, own: &[f64], data: &Data) -> bool {
        let floor = floor(data);
        (0..self.regimes).map(|k| Regime::of(own, k)).any(|Regime { omega, alpha, gamma, beta }| {
            omega <= 2.0 * floor * (1.0 - beta) && (beta < 0.5 || alpha + 0.5 * gamma < 0.02 * (1.0 - beta))
        })
    }

    /// By the mean of each regime's variance over the sample, which says more than its long-run level.
    fn relabel(&self, theta: Theta, data: &Data) -> Option<Vec<f64>> {
        let total = |regime: Regime| {
            let step =
                |(variance, sum), value: &f64| (regime.next(variance, value - theta.mean), sum + variance);
            data.returns.iter().fold((regime.omega / regime.decay(), 0.0), step).1
        };
        let totals: Vec<f64> = (0..self.regimes).map(|k| total(Regime::of(theta.own, k))).collect();
        let mut order: Vec<usize> = (0..self.regimes).collect();
        order.sort_by(|&a, &b| totals[a].total_cmp(&totals[b]));
        let p = chain::transitions(self.regimes, &theta.own[EACH * self.regimes..]);
        let regimes = order.iter().flat_map(|k| &theta.own[EACH * k..][..EACH]).copied();
        let chances = switches(self.regimes).map(|(from, to)| p[order[from]][order[to]]);
        (!order.is_sorted()).then(|| regimes.chain(chances).collect())
    }

    fn filter<'a>(&self, theta: Theta<'a>) -> Box<dyn Filter + 'a> {
        Box::new(filter::Hamilton::new(self.regimes, theta))
    }

    fn dynamics(&self, own: &[f64], shocks: &Shocks) -> (f64, Option<f64>) {
        filter::dynamics(self.regimes, own, shocks)
    }
}
