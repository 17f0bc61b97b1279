//! Stochastic volatility (Taylor 1986): ε = beta·exp(x/2)·e, and the next x is phi·x + sigma·η.
//! With leverage, η = rho·e + √(1 − rho²)·ξ, where ξ is standard normal and e counts for at most [`LARGEST_SHOCK`].

mod grid;
mod likelihood;

use super::mixture::Mixture;
use super::process::{Data, Filter, LawOf, Process, Theta};
use crate::distribution::{LARGEST_SHOCK, Law, Shocks};
use crate::likelihood::{Evaluation, Want};
use crate::parameter::Parameter;
use crate::random::Random;
use crate::real::mean_of;
use grid::{Grid, Scratch, Window};

pub struct Stochastic {
    pub leverage: bool,
}

/// a ↦ ln E exp(a·η).
fn cumulants(rho: f64, shocks: &Shocks) -> impl Fn(f64) -> f64 + use<> {
    let of_shock = (rho != 0.0).then(|| shocks.generating_function());
    move |a| {
        0.5 * a * a * (1.0 - rho * rho) + of_shock.as_ref().map_or(0.0, |of| libm::log(of(a * rho, -a * rho)))
    }
}

impl Process for Stochastic {
    fn parameters(&self) -> Vec<Parameter> {
        vec![
            Parameter::within("beta", 1e-3, 1e2),
            Parameter::within("phi", 0.0, 0.9995),
            Parameter::within("sigma", 1e-3, 2.0),
            Parameter::within("rho", -0.95, 0.95),
        ]
    }

    fn absent(&self) -> Vec<(usize, f64)> {
        Vec::from_iter((!self.leverage).then_some((3, 0.0)))
    }

    fn rescale(&self, own: &mut [f64], factor: f64) {
        own[0] *= factor;
    }

    /// beta and the variance of x from the mean absolute return, as if the errors were normal.
    fn starts(&self, data: &Data) -> Vec<Vec<f64>> {
        let absolute = mean_of(&data.returns, f64::abs) / std::f64::consts::FRAC_2_PI.sqrt();
        let spread = (-8.0 * libm::log(absolute)).clamp(0.1, 4.0);
        vec![vec![libm::exp(-0.25 * spread), 0.975, (0.05 * spread).sqrt(), -0.2]]
    }

    fn evaluate(&self, theta: &[f64], law: LawOf, data: &Data, want: Want) -> Evaluation<()> {
        likelihood::evaluate(theta, self.leverage, law, &data.returns, want)
    }

    /// To reach unchanged prices, x has to swing far more than volatility does.
    fn has_collapsed(&self, own: &[f64], data: &Data) -> bool {
        data.unchanged() > 0.02 && own[2] * own[2] > 3.0 * (1.0 - own[1] * own[1])
    }

    fn filter<'a>(&self, Theta { own, law, .. }: Theta<'a>) -> Box<dyn Filter + 'a> {
        let grid = Grid::new(own);
        let next = grid.stationary();
        Box::new(OnGrid { own, law, grid, next, filtered: Vec::new(), scratch: Scratch::new(), drawn: None })
    }

    fn dynamics(&self, own: &[f64], shocks: &Shocks) -> (f64, Option<f64>) {
        let echoes = std::iter::successors(Some(own[2]), |a| Some(a * own[1]).filter(|a| *a > 1e-5 * own[2]));
        (own[1], Some(own[0] * own[0] * libm::exp(echoes.map(cumulants(own[3], shocks)).sum())))
    }
}

struct OnGrid<'a> {
    own: &'a [f64],
    law: &'a dyn Law,
    grid: Grid,
    next: Window,
    filtered: Vec<f64>,
    scratch: Box<Scratch>,
    /// On a path that `draw` has begun, x itself.
    drawn: Option<f64>,
}

impl OnGrid<'_> {
    /// x at a point of the window.
    fn state(&self, index: usize) -> f64 {
        self.grid.step * ((self.next.first + index) as f64 - self.grid.centre)
    }
}

impl Filter for OnGrid<'_> {
    /// The first point of the window, in steps from x = 0, and then its probabilities.
    fn memory(&self) -> Vec<f64> {
        [&[self.next.first as f64 - self.grid.centre], &self.next.chances[..]].concat()
    }

    fn restore(&mut self, memory: &[f64]) -> bool {
        let Some((first, chances)) = memory.split_first() else { return false };
        let first = first + self.grid.centre;
        (self.next.first, self.drawn) = (first as usize, None);
        chances.clone_into(&mut self.next.chances);
        let (total, least) =
            chances.iter().fold((0.0, true), |(sum, ok), &chance| (sum + chance, ok && chance >= 0.0));
        first >= 0.0
            && first + chances.len() as f64 <= self.grid.variance.len() as f64
            && least
            && (total - 1.0).abs() < 1e-4
    }

    fn mixture(&self) -> Mixture<'_> {
        let Window { first, chances } = &self.next;
        Mixture { weights: chances, variances: &self.grid.variance[*first..][..chances.len()] }
    }

    fn observe(&mut self, residual: f64) {
        self.filtered.clear();
        let (points, _) =
            self.grid.weigh(self.law, residual, &self.next, &mut self.filtered, &mut self.scratch);
        self.grid.predict(points, &self.filtered, residual, &mut self.next, &mut self.scratch);
    }

    /// A path needs no filter, only one x.
    fn draw(&mut self, law: &dyn Law, random: &mut Random) -> f64 {
        let [beta, phi, sigma, rho] = std::array::from_fn(|j| self.own[j]);
        let x = self.drawn.unwrap_or_else(|| self.state(self.mixture().choose(random)));
        let shock = law.draw(random);
        let pushed = sigma * rho * shock.clamp(-LARGEST_SHOCK, LARGEST_SHOCK);
        self.drawn = Some(phi * x + pushed + self.grid.step * random.normal());
        beta * libm::exp(0.5 * x) * shock
    }

    /// beta²·E exp(x), which is more than beta²·exp(E x).
    fn expected(&self, horizon: usize, shocks: &Shocks) -> Vec<f64> {
        let (cumulant, mut left, mut added) = (cumulants(self.own[3], shocks), 1.0, 0.0);
        let later = |_| {
            added += cumulant(self.own[2] * left);
            left *= self.own[1];
            let terms = self.next.chances.iter().enumerate();
            self.own[0].powi(2)
                * terms.map(|(i, chance)| chance * libm::exp(left * self.state(i) + added)).sum::<f64>()
        };
        std::iter::once(self.mixture().variance()).chain((1..horizon).map(later)).collect()
    }
}
