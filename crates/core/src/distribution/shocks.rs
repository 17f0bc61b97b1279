//! Expectations over the standardised residual, by double-exponential quadrature (Takahasi and Mori 1974).

use super::Law;
use std::cell::{Cell, OnceCell};
use std::f64::consts::FRAC_PI_2;

/// A recursion in ln h takes the exponential of a shock, which has no expectation under t errors.
/// Its forecasts therefore count a future shock as at most this many standard deviations.
pub const LARGEST_SHOCK: f64 = 10.0;
const NODE_SPACING: f64 = 0.1;
/// Terms of the series for E exp(a·|z|). They suffice up to |a| = 2.
const TERMS: usize = 64;

/// A quantile, and the mean below it.
type Tail = (f64, f64);

pub struct Shocks {
    pub law: Box<dyn Law>,
    /// Pairs of z and its probability weight.
    nodes: OnceCell<Vec<(f64, f64)>>,
    /// E |z|ᵏ/k! over rises, and over falls.
    series: OnceCell<[[f64; TERMS]; 2]>,
    /// The last tail that was asked for.
    tail: Cell<Option<((f64, bool), Tail)>>,
}

/// Nodes that integrate against the density, with the pieces split at `breaks`, where integrands have kinks.
/// They cover all z up to the last break, and beyond it too if `whole`.
fn nodes(density: &dyn Fn(f64) -> f64, breaks: &[f64], whole: bool) -> Vec<(f64, f64)> {
    let mut nodes = Vec::new();
    for step in -32..=58 {
        let growth = libm::exp(NODE_SPACING * f64::from(step));
        let (sinh, cosh) = (0.5 * (growth - 1.0 / growth), 0.5 * (growth + 1.0 / growth));
        let distance = libm::exp(FRAC_PI_2 * sinh);
        let stretch = NODE_SPACING * FRAC_PI_2 * cosh;
        nodes.push((breaks[0] - distance, stretch * distance));
        nodes.extend(whole.then(|| (breaks[breaks.len() - 1] + distance, stretch * distance)));
        let share = 1.0 / (1.0 + distance * distance);
        for piece in breaks.windows(2).filter(|_| step <= 32) {
            let width = piece[1] - piece[0];
            nodes.push((piece[0] + width * share, 2.0 * stretch * width * share * (1.0 - share)));
        }
    }
    nodes.retain_mut(|(z, weight)| {
        *weight *= if *weight > 0.0 { density(*z) } else { 0.0 };
        *weight > 0.0
    });
    nodes
}

impl Shocks {
    pub fn new(law: Box<dyn Law>) -> Self {
        Shocks { law, nodes: OnceCell::new(), series: OnceCell::new(), tail: Cell::new(None) }
    }

    fn nodes(&self) -> &[(f64, f64)] {
        let mode = self.law.mode();
        self.nodes.get_or_init(|| {
            nodes(
                &|z| self.law.density(z),
                &[-LARGEST_SHOCK, mode.min(0.0), mode.max(0.0), LARGEST_SHOCK],
                true,
            )
        })
    }

    pub fn expect(&self, function: &dyn Fn(f64) -> f64) -> f64 {
        self.nodes().iter().map(|&(z, weight)| weight * function(z)).sum()
    }

    /// E z²·[z < 0].
    pub fn downside_variance(&self) -> f64 {
        if self.law.mode() == 0.0 { 0.5 } else { self.expect(&|z| z.min(0.0).powi(2)) }
    }

    /// The quantile at `level`, and the mean below it: of z, or of −z if `mirrored`.
    pub fn tail(&self, level: f64, mirrored: bool) -> (f64, f64) {
        if let Some((_, tail)) = self.tail.get().filter(|(asked, _)| *asked == (level, mirrored)) {
            return tail;
        }
        let quantile = if mirrored { -self.law.quantile(1.0 - level) } else { self.law.quantile(level) };
        let tail = (quantile, self.partial_mean(quantile, mirrored) / level);
        self.tail.set(Some(((level, mirrored), tail)));
        tail
    }

    /// E z·[z < limit], or the same of −z if `mirrored`.
    pub fn partial_mean(&self, limit: f64, mirrored: bool) -> f64 {
        let (law, sign) = (&self.law, if mirrored { -1.0 } else { 1.0 });
        let below = nodes(&|z| law.density(sign * z), &[(sign * law.mode()).min(limit), limit], false);
        below.iter().map(|(z, weight)| z * weight).sum()
    }

    fn series(&self) -> [[f64; TERMS]; 2] {
        let mut series = [[0.0; TERMS]; 2];
        let inverses: [f64; TERMS] = std::array::from_fn(|k| 1.0 / (k + 1) as f64);
        for &(z, weight) in self.nodes() {
            let (magnitude, mut term) = (z.abs().min(LARGEST_SHOCK), weight);
            for (coefficient, inverse) in series[usize::from(z < 0.0)].iter_mut().zip(inverses) {
                *coefficient += term;
                term *= magnitude * inverse;
            }
        }
        series
    }

    /// (up, down) ↦ E exp(up·|z|) over rises plus E exp(down·|z|) over falls, with |z| capped.
    pub fn generating_function(&self) -> impl Fn(f64, f64) -> f64 + use<> {
        let series = *self.series.get_or_init(|| self.series());
        let mass = series[0][0] + series[1][0];
        move |up, down| {
            let needed = TERMS.min(10 + (100.0 * up.abs().max(down.abs()).min(1.0)) as usize);
            let horner = |(rises, falls): (f64, f64), k: usize| {
                (rises * up + series[0][k], falls * down + series[1][k])
            };
            let (rises, falls) = (0..needed).rev().fold((0.0, 0.0), horner);
            (rises + falls) / mass
        }
    }
}
