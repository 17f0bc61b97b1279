//! Finding the maximum of the likelihood.
//!
//! A search works on *points*: θ with ν replaced by 1/ν, in which the likelihood is nearly quadratic.

use super::likelihood::{Evaluation, Likelihood, Want};
use super::model::{Data, Model};
use super::recursion::{Inequality, SMALLEST_OMEGA};
use crate::linear::{dot, project};
use crate::optimize::quadratic::constrained_step;
use crate::optimize::quasi_newton::{Minimum, Slope, Stop, minimize, with_ridge};
use crate::optimize::region::{Constraint, Region};
use crate::progress::Progress;

/// A descent ends when a step promises less log-likelihood than this: the first to finish a peak, the
/// second to see roughly where another start leads.
const FINE: f64 = 1e-10;
const ROUGH: f64 = 0.02;
/// A rough peak further than this below the best one is not finished.
const WITHIN_REACH: f64 = 2.0;
/// A point is a peak if a Newton step from it promises less log-likelihood than this.
const PEAK_TOLERANCE: f64 = 1e-3;
/// Moves of a mean parameter, in standard errors, that are tried where the gradient cannot be trusted.
const PROBES: [f64; 6] = [0.05, -0.05, 0.25, -0.25, 1.0, -1.0];
const PROBE_GAIN: f64 = 1e-4;
const PROBE_ROUNDS: usize = 25;
/// Volatility that clusters so little that it gains less than this over constant variance, in all or
/// for each row, often has a second peak. So does a sample with a shock this large under normal errors.
const WEAK_GAIN: (f64, f64) = (100.0, 0.05);
const OUTLIER: f64 = 7.5;
/// Where starts lie on the ridge along which AR and MA terms cancel.
const RIDGE: [f64; 3] = [0.0, 0.8, -0.8];

pub struct Peak {
    pub point: Vec<f64>,
    /// With derivatives by the point.
    pub at: Evaluation,
    /// Whether the point passed a check that owes nothing to the optimizer.
    pub verified: bool,
    pub capped: bool,
}

pub struct Search<'a> {
    pub likelihood: Likelihood<'a>,
    pub region: Region,
    pub cap: usize,
    /// Once aborted, every point is impossible, which ends the search.
    pub progress: Progress<'a>,
}

/// Turns θ into a point, or a point into θ.
pub fn invert_nu(model: &Model, values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.get_mut(model.exogenous.end).into_iter().for_each(|nu| *nu = 1.0 / *nu);
    values
}

/// A limit on the parameters from index `first` on, as a constraint on all of them.
pub fn constraint(model: &Model, first: usize, Inequality { terms, most }: Inequality) -> Constraint {
    let mut weights = vec![0.0; model.parameters.len()];
    terms.into_iter().for_each(|(index, weight)| weights[first + index] = -weight);
    Constraint { weights, least: -most }
}

/// The points that `model` allows on `data`, whose variance is `variance`.
pub fn region(model: &Model, data: &Data, variance: f64) -> Region {
    let (mut lower, mut upper): (Vec<f64>, Vec<f64>) =
        model.parameters.iter().map(|p| (p.lower, p.upper)).unzip();
    if let Some(nu) = model.parameters.get(model.exogenous.end) {
        (lower[model.exogenous.end], upper[model.exogenous.end]) = (1.0 / nu.upper, 1.0 / nu.lower);
    }
    let constraint = |first, limit| constraint(model, first, limit);
    let mut general: Vec<_> =
        model.mean.constraints().into_iter().map(|limit| constraint(0, limit)).collect();
    general.extend(model.recursion.constraints().into_iter().map(|limit| constraint(model.own.start, limit)));

    if !model.recursion.is_logarithmic() {
        let floor = SMALLEST_OMEGA * variance.min(1.0).powi(2);
        lower[model.own.start] = floor;
        // omega plus the regressors' terms stays positive on the rows where each regressor is extreme.
        for (column, sign) in data.regressors.iter().flat_map(|column| [(column, 1.0), (column, -1.0)]) {
            let row = (0..column.len())
                .fold(0, |best, row| if sign * column[row] > sign * column[best] { row } else { best });
            let slopes = model.exogenous.clone().zip(data.regressors.iter().map(|column| -column[row]));
            general.push(constraint(
                0,
                Inequality { terms: slopes.chain([(model.own.start, -1.0)]).collect(), most: -floor },
            ));
        }
    }
    Region { lower, upper, general }
}

impl Search<'_> {
    pub fn evaluate(&mut self, point: &[f64], want: Want) -> Evaluation {
        let model = self.likelihood.model;
        let theta = invert_nu(model, point);
        let mut at = self.likelihood.evaluate(&theta, want);
        if let Some(nu) = theta.get(model.exogenous.end) {
            at.gradient[model.exogenous.end] *= -nu * nu;
            for j in 0..at.matrix.nrows() {
                at.matrix[(j, model.exogenous.end)] *= -nu * nu;
                at.matrix[(model.exogenous.end, j)] *= -nu * nu;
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
    fn inspect(&mut self, Minimum { point, stop, .. }: Minimum, region: &Region) -> Peak {
        let at = self.evaluate(&point, Want::Everything);
        let downhill: Vec<f64> = at.gradient.iter().map(|g| -g).collect();
        let step = constrained_step(&with_ridge(at.matrix.clone()), &downhill, &point, &region.constraints());
        let verified =
            at.value.is_finite() && step.is_some_and(|step| dot(&at.gradient, &step) < PEAK_TOLERANCE);
        Peak { point, at, verified, capped: stop == Stop::Capped }
    }

    /// A higher point than `peak` along one of the mean's parameters, if trial moves find any.
    fn probe(&mut self, peak: &Peak) -> Option<Vec<f64>> {
        let mut best = (peak.at.value + PROBE_GAIN, None);
        for (j, distance) in
            (0..self.likelihood.model.own.start).flat_map(|j| PROBES.map(|distance| (j, distance)))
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
    fn climb(&mut self, start: Vec<f64>) -> Peak {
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
            (0..self.likelihood.model.own.start).for_each(|j| held.hold(j, found.point[j]));
            let finished = self.descend(found.point, &held, FINE);
            let peak = self.inspect(finished, &held);
            let Some(higher) = self.probe(&peak) else { return peak };
            found = self.descend(higher, &region, FINE);
        }
        self.inspect(found, &region)
    }

    /// The point nearest to the recursion's `own` values for unit variance, with the rest as in `like`.
    fn start_from(&self, own: Vec<f64>, like: &[f64]) -> Option<Vec<f64>> {
        let model = self.likelihood.model;
        let mut point = like.to_vec();
        point[model.own.clone()].copy_from_slice(&own);
        point[model.exogenous.clone()].fill(0.0);
        // A held parameter, such as delta, can bear on the scale of omega.
        let mut point = self.region.enter(point)?;
        model.recursion.rescale(&mut point[model.own.clone()], self.likelihood.moments.variance.sqrt());
        self.region.enter(point)
    }

    /// Every start, the likeliest first.
    pub fn starts(&self) -> Vec<Vec<f64>> {
        let model = self.likelihood.model;
        let ridge = &RIDGE[..if model.mean.ar > 0 && model.mean.ma > 0 { RIDGE.len() } else { 1 }];
        let start = |(own, ridge): (Vec<f64>, f64)| {
            let mut theta = model.mean.start(model.own.start, self.likelihood.moments.average, ridge);
            theta.resize(model.exogenous.end, 0.0);
            theta.extend(model.distribution.start());
            self.start_from(own, &invert_nu(model, &theta))
        };
        let owns = model.recursion.starts();
        let along_ridge = ridge.iter().map(|&ridge| (owns[0].clone(), ridge));
        along_ridge.chain(owns[1..].iter().map(|own| (own.clone(), 0.0))).filter_map(start).collect()
    }

    /// Whether a peak leaves enough doubt to try the other starts.
    fn is_doubtful(&self, peak: &Peak, constant_value: f64) -> bool {
        let (model, path) = (self.likelihood.model, &peak.at.path);
        let gain = peak.at.value - constant_value;
        let has_outlier =
            || path.residuals.iter().zip(&path.variance).any(|(e, h)| e * e > OUTLIER * OUTLIER * h);
        !peak.verified
            || model.recursion.has_many_peaks()
            || (model.mean.ar > 0 && model.mean.ma > 0)
            || gain < WEAK_GAIN.0.max(WEAK_GAIN.1 * path.variance.len() as f64)
            || (model.exogenous.end == peak.point.len() && has_outlier())
    }

    /// The highest verified peak from `starts`, which is never below constant variance. `warm` is tried
    /// first, and counts only if it leaves no doubt, so that it cannot change which peak is chosen.
    pub fn run(&mut self, starts: Vec<Vec<f64>>, warm: Option<Vec<f64>>) -> Peak {
        let attempt = |search: &mut Self, start| {
            let peak = search.climb(start);
            let flat =
                search.start_from(search.likelihood.model.recursion.starting_values(0.0, 0.0), &peak.point);
            let value = flat.as_ref().map_or(f64::NEG_INFINITY, |flat| {
                search.likelihood.value(&invert_nu(search.likelihood.model, flat), &peak.at.path.residuals)
            });
            (search.is_doubtful(&peak, value), peak, flat, value)
        };
        if let Some((false, peak, ..)) = warm.map(|start| attempt(self, start)) {
            return peak;
        }
        let mut starts = starts.into_iter();
        let (doubtful, mut best, flat, flat_value) = attempt(self, starts.next().unwrap_or_default());
        if !doubtful {
            return best;
        }
        // Within the tolerance the earlier start stands, so that rounding cannot swap equal peaks.
        let beats = |a: &Peak, b: &Peak| (a.verified, a.at.value) > (b.verified, b.at.value + 1e-6);
        for start in starts {
            let rough = self.descend(start, &self.region.clone(), ROUGH);
            let offset: Vec<f64> = rough.point.iter().zip(&best.point).map(|(a, b)| a - b).collect();
            let same_peak = dot(&offset, &project(&best.at.matrix, &offset)) < 0.25;
            let too_low = rough.stop == Stop::Converged && -rough.value < best.at.value - WITHIN_REACH;
            if best.verified && (same_peak || too_low) {
                continue;
            }
            let peak = self.climb(rough.point);
            best = if beats(&peak, &best) { peak } else { best };
        }
        if let Some(flat) = flat.filter(|_| !best.verified || best.at.value < flat_value + 1.0) {
            let peak = self.climb(flat);
            best = if beats(&peak, &best) { peak } else { best };
        }
        best.verified &= best.at.value >= flat_value - PEAK_TOLERANCE;
        best
    }
}
