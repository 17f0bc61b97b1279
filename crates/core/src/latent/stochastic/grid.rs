//! The log variance on a grid, and one row of the filter on it.
//!
//! Points lie one deviation of the state's own noise apart, at which a sum over them equals the integral to about nine
//! digits. In steps of the grid, the state moves from i to a normal variable of variance 1 around phi·i + tilt·e.
//! Only the window of points that have any probability is worked on.

use crate::distribution::{HALF_LOG_TAU, LARGEST_SHOCK, Law, Rows, Scores};
use crate::vector::{BLOCK, exponentials, sum};
use std::array::from_fn;
use std::ops::Range;
use wide::f64x2;

/// The points that one point can move to, which reach at least 6.5 deviations each way.
pub const TAPS: usize = 16;
pub const MIDDLE: f64 = 7.5;
/// The grid reaches this many of the state's stationary deviations each way.
const REACH: f64 = 12.0;
/// A probability is dropped below these: at the calm end, and at the end that a leap would draw on.
const NEGLIGIBLE: (f64, f64) = (1e-12, 1e-26);
/// A density is at least e to this power times the highest, which keeps products of it normal numbers.
const LEAST_LOG: f64 = -300.0;
/// For returns of unit variance, a variance v counts as √(v² + this²). Without that, unchanged prices would make the
/// likelihood infinite.
const FLOOR: f64 = 1e-5;
const MOST_LOG_VARIANCE: f64 = 30.0;

/// Probabilities of consecutive points.
#[derive(Clone, Default)]
pub struct Window {
    pub first: usize,
    pub chances: Vec<f64>,
}

/// Where one point moves to.
#[derive(Clone, Copy)]
pub struct Move {
    /// Even, so that pairs of points stay aligned from one move to the next.
    pub first: usize,
    /// The centre of the move, less the middle of its taps.
    pub offset: f64,
    pub chances: [f64x2; TAPS / 2],
}

pub struct Grid {
    pub phi: f64,
    pub tilt: f64,
    /// The log variance from one point to the next.
    pub step: f64,
    /// The index of the point at which the state is zero.
    pub centre: f64,
    /// The state's stationary variance, in steps.
    pub spread: f64,
    /// The share of a change in the state that each point's log variance follows.
    pub follows: Vec<f64>,
    pub variance: Vec<f64>,
    pub precision: Vec<f64>,
    /// The square root of the precision.
    pub root: Vec<f64>,
    /// The normal density at each tap, for a move with no offset.
    bell: [f64x2; TAPS / 2],
    /// Each point's move, where that does not depend on the row.
    moves: Vec<Move>,
}

/// Room for the work on a row.
pub struct Scratch {
    pub scores: Scores,
    residual: [f64; BLOCK],
    powers: Vec<[f64; 2]>,
    moves: Vec<Move>,
}

impl Scratch {
    pub fn new() -> Box<Self> {
        Box::new(Scratch {
            scores: Scores::BLANK,
            residual: [0.0; BLOCK],
            powers: Vec::new(),
            moves: Vec::new(),
        })
    }

    /// Scores one residual at up to [`BLOCK`] precisions, and puts ln f(z) into `logs`.
    pub fn score(&mut self, law: &dyn Law, residual: f64, precision: &[f64], logs: &mut [f64]) {
        self.residual[..precision.len()].fill(residual);
        let rows = Rows { residual: &self.residual[..precision.len()], precision, itemized: true };
        law.score(&rows, &mut self.scores);
        law.log_densities(&rows, &self.scores, logs);
    }
}

impl Grid {
    /// `own` holds beta, phi, sigma and rho.
    pub fn new(own: &[f64]) -> Self {
        let [beta, phi, sigma, rho] = from_fn(|j| own[j]);
        let noise = (1.0 - rho * rho).sqrt();
        let (step, spread) = (sigma * noise, 1.0 / (noise * noise * (1.0 - phi * phi)));
        let half = 2 * (0.5 * REACH * spread.sqrt()) as usize + TAPS;
        let logs = (0..2 * half).map(|i| 2.0 * libm::log(beta) + step * (i as f64 - half as f64));
        let (mut variance, mut follows): (Vec<f64>, Vec<f64>) = logs
            .map(|log| (log.clamp(-100.0, MOST_LOG_VARIANCE), f64::from(log < MOST_LOG_VARIANCE)))
            .unzip();
        exponentials(&mut variance);
        for (variance, follows) in variance.iter_mut().zip(&mut follows) {
            let square = *variance * *variance + FLOOR * FLOOR;
            (*follows, *variance) = (*follows * *variance * *variance / square, square.sqrt());
        }
        let precision: Vec<f64> = variance.iter().map(|variance| 1.0 / variance).collect();
        let bell = |tap: usize| libm::exp(-0.5 * (tap as f64 - MIDDLE).powi(2) - HALF_LOG_TAU);
        let mut grid = Grid {
            phi,
            tilt: rho / noise,
            step,
            centre: half as f64,
            spread,
            follows,
            root: precision.iter().map(|precision| precision.sqrt()).collect(),
            variance,
            precision,
            bell: from_fn(|pair| [bell(2 * pair), bell(2 * pair + 1)].into()),
            moves: Vec::new(),
        };
        if rho == 0.0 {
            let mut moves = Vec::new();
            grid.work_out(0..2 * half, 0.0, &mut Vec::new(), &mut moves);
            grid.moves = moves;
        }
        grid
    }

    pub fn stationary(&self) -> Window {
        let density = |i: usize| {
            libm::exp(-0.5 * (i as f64 - self.centre).powi(2) / self.spread - HALF_LOG_TAU)
                / self.spread.sqrt()
        };
        Window { first: 0, chances: (0..self.variance.len()).map(density).collect() }
    }

    /// The standardised residual at a point, as it moves the state.
    #[inline(always)]
    pub fn shock(&self, point: usize, residual: f64) -> f64 {
        (residual * self.root[point]).clamp(-LARGEST_SHOCK, LARGEST_SHOCK)
    }

    /// A normal density at taps d from the middle is that of no offset δ, times e^(−δ²/2) and (e^δ)^d.
    fn work_out(
        &self,
        points: Range<usize>,
        residual: f64,
        powers: &mut Vec<[f64; 2]>,
        moves: &mut Vec<Move>,
    ) {
        let last = (self.variance.len() - TAPS) as f64;
        if moves.len() < points.len() {
            moves.resize(points.len(), Move { first: 0, offset: 0.0, chances: self.bell });
        }
        powers.resize(points.len(), [0.0; 2]);
        for ((point, each), power) in points.zip(moves.iter_mut()).zip(powers.iter_mut()) {
            let drift =
                self.phi * (f64::from(point as u32) - self.centre) + self.tilt * self.shock(point, residual);
            let from = (self.centre - MIDDLE + drift).clamp(0.0, last);
            let first = (from + 1.0) as i32 & !1;
            (each.first, each.offset) = (first as usize, from - f64::from(first));
            *power = [-each.offset * (0.5 * each.offset + MIDDLE), each.offset];
        }
        exponentials(powers.as_flattened_mut());
        for (each, &[start, growth]) in moves.iter_mut().zip(&*powers) {
            let mut factor = f64x2::from([start, start * growth]);
            for (pair, &bell) in each.chances.iter_mut().zip(&self.bell) {
                *pair = bell * factor;
                factor *= f64x2::splat(growth * growth);
            }
        }
    }

    pub fn moves<'a>(&'a self, points: Range<usize>, residual: f64, scratch: &'a mut Scratch) -> &'a [Move] {
        if !self.moves.is_empty() {
            return &self.moves[points];
        }
        self.work_out(points.clone(), residual, &mut scratch.powers, &mut scratch.moves);
        &scratch.moves[..points.len()]
    }

    /// Weighs the `predicted` points by the density of a residual. Appends those that stay to `filtered`, and returns
    /// them with the row's log-likelihood.
    pub fn weigh(
        &self,
        law: &dyn Law,
        residual: f64,
        predicted: &Window,
        filtered: &mut Vec<f64>,
        scratch: &mut Scratch,
    ) -> (Range<usize>, f64) {
        let (first, count, start) = (predicted.first, predicted.chances.len(), filtered.len());
        filtered.resize(start + count, 0.0);
        let weights = &mut filtered[start..];
        for (logs, precision) in
            weights.chunks_mut(BLOCK).zip(self.precision[first..first + count].chunks(BLOCK))
        {
            scratch.score(law, residual, precision, logs);
        }
        // z is nearest to zero at the last point, and so about at the top of its density.
        let highest = weights[count - 1];
        weights
            .iter_mut()
            .for_each(|log| *log = if *log - highest < LEAST_LOG { LEAST_LOG } else { *log - highest });
        exponentials(weights);
        for ((weight, chance), root) in weights.iter_mut().zip(&predicted.chances).zip(&self.root[first..]) {
            *weight *= chance * root;
        }
        let total = sum(weights);
        let low = weights.iter().position(|weight| *weight > NEGLIGIBLE.0 * total).unwrap_or(0);
        let high = weights.iter().rposition(|weight| *weight > NEGLIGIBLE.1 * total).unwrap_or(low) + 1;
        let inverse = 1.0 / total;
        (low..high).for_each(|i| weights[i - low] = weights[i] * inverse);
        filtered.truncate(start + high - low);
        (first + low..first + high, highest + libm::log(total))
    }

    /// Moves the `filtered` probabilities of these points on to the next row.
    pub fn predict(
        &self,
        points: Range<usize>,
        filtered: &[f64],
        residual: f64,
        into: &mut Window,
        scratch: &mut Scratch,
    ) {
        let moves = self.moves(points, residual, scratch);
        let (low, high) = moves
            .iter()
            .fold((usize::MAX, 0), |(low, high), each| (low.min(each.first), high.max(each.first)));
        into.first = low;
        into.chances.clear();
        into.chances.resize(high + TAPS - low, 0.0);
        for (each, &weight) in moves.iter().zip(filtered) {
            let pairs = into.chances[each.first - low..][..TAPS].as_chunks_mut::<2>().0;
            for (pair, &chances) in pairs.iter_mut().zip(&each.chances) {
                *pair = (f64x2::from(*pair) + chances * weight).to_array();
            }
        }
        let chances = &mut into.chances;
        chances.truncate(1 + chances.iter().rposition(|chance| *chance > NEGLIGIBLE.1 * 1e-14).unwrap_or(0));
        let calm = chances.iter().position(|chance| *chance > NEGLIGIBLE.0 * 1e-2).unwrap_or(0);
        chances.drain(..calm);
        into.first += calm;
    }
}
