//! Finding the maximum of the likelihood.

use super::{Evaluation, Likelihood, Peak, Want};
use crate::linear::{dot, project};
use crate::optimize::quadratic::constrained_step;
use crate::optimize::quasi_newton::{Minimum, Slope, Stop, minimize, with_ridge};
use crate::optimize::region::{Constraint, Region};
use crate::parameter::{Inequality, Parameter};
use crate::progress::Progress;

/// A descent ends when a step promises less log-likelihood than this.
const FINE: f64 = 1e-10;
/// The same, to see roughly where another start leads.
const ROUGH: f64 = 0.02;
/// A rough peak further than this below the best one is not finished.
const WITHIN_REACH: f64 = 2.0;
/// A point is a peak if a Newton step from it promises less log-likelihood than this.
const PEAK_TOLERANCE: f64 = 1e-3;
/// Moves of a mean parameter, in standard errors, that are tried where the gradient cannot be trusted.
const PROBES: [f64; 6] = [0.05, -0.05, 0.25, -0.25, 1.0, -1.0];
const PROBE_GAIN: f64 = 1e-4;
const PROBE_ROUNDS: usize = 25;

pub struct Search<'a, L> {
    pub likelihood: L,
    pub region: Region,
    /// The most iterations of one descent.
    cap: usize,
    /// Once aborted, every point is impossible, which ends the search.
    progress: Progress<'a>,
}

fn coordinate(parameter: &Parameter, value: f64) -> f64 {
    if parameter.reciprocal { 1.0 / value } else { value }
}

/// Turns θ into a point, or a point into θ.
pub fn invert(parameters: &[Parameter], values: &[f64]) -> Vec<f64> {
    parameters.iter().zip(values).map(|(parameter, &value)| coordinate(parameter, value)).collect()
}

/// An inequality among the parameters from index `first` on, as a constraint on all `count` of them.
pub fn constraint(count: usize, first: usize, Inequality { terms, most }: Inequality) -> Constraint {
    let mut weights = vec![0.0; count];
    terms.into_iter().for_each(|(index, weight)| weights[first + index] = -weight);
    Constraint { weights, least: -most }
}

impl<'a, L: Likelihood> Search<'a, L> {
    /// Within the parameters' bounds. Further constraints go into `region`.
    pub fn new(likelihood: L, cap: usize, progress: Progress<'a>) -> Self {
        let bounds =
            |p: &Parameter| if p.reciprocal { (1.0 / p.upper, 1.0 / p.lower) } else { (p.lower, p.upper) };
        let (lower, upper) = likelihood.parameters().iter().map(bounds).unzip();
        Search { likelihood, region: Region { lower, upper, general: Vec::new() }, cap, progress }
    }

    /// Holds a parameter at a value of θ.
    pub fn fix(&mut self, index: usize, value: f64) {
        self.region.hold(index, coordinate(&self.likelihood.parameters()[index], value));
    }

    pub(super) fn evaluate(&mut self, point: &[f64], want: Want) -> Evaluation<L::Filtered> {
        let theta = invert(self.likelihood.parameters(), point);
        let mut at = self.likelihood.evaluate(&theta, want);
        for (i, _) in self.likelihood.parameters().iter().enumerate().filter(|(_, p)| p.reciprocal) {
            let slope = -theta[i] * theta[i];
            at.gradient[i] *= slope;
            for j in 0..at.matrix.nrows() {
                at.matrix[(j, i)] *= slope;
                at.matrix[(i, j)] *= slope;
            }
        }
        at
    }

    fn descend(&mut self, start: Vec<f64>, region: &Region, tolerance: f64) -> Minimum {
        let cap = self.cap;
        let mut objective = |point: &[f64], curved: bool| {
            let at = self.evaluate(point, if curved { Want::Information } else { Want::Gradient });
            Slope {
                value: if self.progress.aborted() { f64::INFINITY } else { -at.value },
                gradient: at.gradient.iter().map(|g| -g).collect(),
                curvature: curved.then_some(at.matrix),
            }
        };
        minimize(&mut objective, start, region, tolerance, cap)
    }

    /// Evaluates where a descent ended, and checks afresh that no step within `region` goes higher.
    fn inspect(&mut self, Minimum { point, stop, .. }: Minimum, region: &Region) -> Peak<L::Filtered> {
        let at = self.evaluate(&point, Want::Everything);
        let downhill: Vec<f64> = at.gradient.iter().map(|g| -g).collect();
        let step = constrained_step(&with_ridge(at.matrix.clone()), &downhill, &point, &region.constraints());
        let verified =
            at.value.is_finite() && step.is_some_and(|step| dot(&at.gradient, &step) < PEAK_TOLERANCE);
        Peak { point, at, verified, capped: stop == Stop::Capped }
    }

    /// A higher point than `peak` along one of the mean's parameters, if trial moves find any.
    fn probe(&mut self, peak: &Peak<L::Filtered>) -> Option<Vec<f64>> {
        let mut best = (peak.at.value + PROBE_GAIN, None);
        for (j, distance) in
            (0..self.likelihood.mean_parameters()).flat_map(|j| PROBES.map(|distance| (j, distance)))
        {
            let mut point = peak.point.clone();
            point[j] += distance / peak.at.matrix[(j, j)].sqrt();
            let Some(point) = self.region.enter(point).filter(|_| self.region.is_free(j)) else { continue };
            let value = self.evaluate(&point, Want::Gradient).value;
            if value > best.0 {
                best = (value, Some(point));
            }
        }
        best.1
    }

    /// Climbs from one start. A kink in the mean can stall the optimizer short of the top; then the other
    /// parameters are finished with the mean held, and the mean is moved by trial.
    fn climb(&mut self, start: Vec<f64>) -> Peak<L::Filtered> {
        let region = self.region.clone();
        let mut found = self.descend(start, &region, FINE);
        for _ in 0..PROBE_ROUNDS {
            if found.stop == Stop::Capped || !found.value.is_finite() {
                break;
            }
            if found.stop == Stop::Converged {
                let peak = self.inspect(found, &region);
                if peak.verified {
                    return peak;
                }
                found = Minimum { point: peak.point, value: -peak.at.value, stop: Stop::Stalled };
            }
            let mut held = region.clone();
            (0..self.likelihood.mean_parameters()).for_each(|j| held.hold(j, found.point[j]));
            let finished = self.descend(found.point, &held, FINE);
            let peak = self.inspect(finished, &held);
            let Some(higher) = self.probe(&peak) else { return peak };
            found = self.descend(higher, &region, FINE);
        }
        self.inspect(found, &region)
    }

    /// The highest verified peak from the points `starts`, which is never below the null model. `warm` is tried
    /// first, and counts only if it leaves no doubt, so that it cannot change which peak is chosen.
    pub fn run(&mut self, starts: Vec<Vec<f64>>, warm: Option<Vec<f64>>) -> Peak<L::Filtered> {
        let attempt = |search: &mut Self, start| {
            let peak = search.climb(start);
            let (null, value) = search.likelihood.null_model(&peak, &search.region).unzip();
            let value = value.unwrap_or(f64::NEG_INFINITY);
            (!peak.verified || search.likelihood.is_doubtful(&peak, peak.at.value - value), peak, null, value)
        };
        if let Some((false, peak, ..)) = warm.map(|start| attempt(self, start)) {
            return peak;
        }
        let mut starts = starts.into_iter();
        let (doubtful, mut best, null, null_value) = attempt(self, starts.next().unwrap_or_default());
        if !doubtful {
            return best;
        }
        // Within the tolerance the earlier start stands, so that rounding cannot swap equal peaks.
        let rank = |search: &Self, peak: &Peak<_>| (peak.verified, !search.likelihood.is_degenerate(peak));
        let beats = |search: &Self, a: &Peak<_>, b: &Peak<_>| {
            (rank(search, a), a.at.value) > (rank(search, b), b.at.value + 1e-6)
        };
        for start in starts {
            let rough = self.descend(start, &self.region.clone(), ROUGH);
            let offset: Vec<f64> = rough.point.iter().zip(&best.point).map(|(a, b)| a - b).collect();
            let same_peak = dot(&offset, &project(&best.at.matrix, &offset)) < 0.25;
            let too_low = rough.stop == Stop::Converged && -rough.value < best.at.value - WITHIN_REACH;
            if best.verified && (same_peak || (too_low && !self.likelihood.is_degenerate(&best))) {
                continue;
            }
            let peak = self.climb(rough.point);
            best = if beats(self, &peak, &best) { peak } else { best };
        }
        if let Some(null) = null.filter(|_| !best.verified || best.at.value < null_value + 1.0) {
            let peak = self.climb(null);
            best = if beats(self, &peak, &best) { peak } else { best };
        }
        best.verified &= best.at.value >= null_value - PEAK_TOLERANCE;
        best
    }
}
