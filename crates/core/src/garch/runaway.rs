//! Keeping a recursion from running away. EGARCH divides each residual by its own forecast, so a forecast that is
//! too low makes a shock that is too large, whose exponential is the next forecast.

use super::filter::Filter;
use super::model::{Data, Model, State};
use super::recursion::{Inequality, Origin};
use super::search::{Peak, Search, constraint, invert_nu};
use super::shocks::Shocks;

/// The weight of the newest row in the recent mean square, as in RiskMetrics, and the rows that bear on it.
const WEIGHT: f64 = 0.06;
const RECENT_ROWS: usize = 200;
/// A variance has run away at this many times the recent mean square, or this small a share of it. A filter that
/// amplifies its own errors never finds its way back, and is held to the second.
const WIDEST_GAP: (f64, f64) = (25.0, 3.0);
/// The steps over which a fit's forecast must stay within the widest gap.
const HORIZON: usize = 22;
/// Below this many degrees of freedom, Student's t has most of its variance in shocks that no sample holds.
const LEAST_FREEDOM: f64 = 4.0;

/// The recent mean of squared residuals, against which a filter's variance is held.
pub(super) struct Anchor {
    pub mean_square: f64,
    gap: f64,
}

impl Anchor {
    /// Nothing for a recursion that cannot run away.
    pub fn new(model: &Model, filter: &Filter<f64>, mean_square: f64) -> Option<Self> {
        model.recursion.stable_limits()?;
        let gap =
            if model.recursion.amplifies_errors(&filter.coefficients) { WIDEST_GAP.1 } else { WIDEST_GAP.0 };
        Some(Anchor { mean_square, gap })
    }

    pub fn observe(&mut self, residual: f64) {
        self.mean_square += WEIGHT * (residual * residual - self.mean_square);
    }

    /// Starts the recursion afresh if its next variance has run away. The regressors are taken to stay as on `row`.
    pub fn hold(&self, filter: &mut Filter<f64>, data: &Data, row: usize) -> bool {
        let ratio = filter.next(data, row).variance / self.mean_square;
        let lost = !(1.0 / self.gap..=self.gap).contains(&ratio) && self.mean_square > 0.0;
        if lost {
            filter.restart(self.mean_square);
        }
        lost
    }
}

/// A fit's filter after its last row, held to the recent mean square; that mean; and whether it had to be held.
fn end_of<'a>(model: &'a Model, data: &Data, peak: &Peak) -> Option<(Filter<'a, f64>, f64, bool)> {
    let state = State::new(1.0, invert_nu(model, &peak.point), peak.at.memory.clone());
    let mut filter = Filter::resume(model, &state).ok()?;
    let first = peak.at.path.residuals.len().saturating_sub(RECENT_ROWS);
    let recent = peak.at.path.residuals.get(first..).filter(|recent| !recent.is_empty())?;
    let mut anchor = Anchor::new(model, &filter, super::real::mean_of(recent, |e| e * e))?;
    recent.iter().for_each(|&residual| anchor.observe(residual));
    let held = anchor.hold(&mut filter, data, data.returns.len() - 1);
    Some((filter, anchor.mean_square, held))
}

/// Whether a peak's filter forgets its errors, and its forecast stays near the sample.
fn is_stable(search: &Search, peak: &Peak) -> bool {
    let (model, data) = (search.likelihood.model, search.likelihood.data);
    let Some((filter, recent, _)) = end_of(model, data, peak) else { return false };
    let origin = Origin {
        c: &filter.coefficients,
        memory: filter.memory[model.mean.memory_size()..].to_vec(),
        exogenous: &[filter.exogenous(data, data.returns.len() - 1); HORIZON],
        shocks: &Shocks::new(model.law(&invert_nu(model, &peak.point))),
    };
    let most = WIDEST_GAP.0 * recent.max(search.likelihood.moments.variance);
    !model.recursion.amplifies_errors(&filter.coefficients)
        && model.recursion.forecast(origin).is_none_or(|path| path.iter().all(|&variance| variance <= most))
}

/// The best peak within `limits`, if a search finds one.
fn search_within(search: &mut Search, limits: Vec<Inequality>) -> Option<Peak> {
    let (model, before) = (search.likelihood.model, search.region.clone());
    search.region.general.extend(limits.into_iter().map(|limit| constraint(model, model.own.start, limit)));
    let shape = model.exogenous.end;
    // Only the degrees of freedom of a t have a floor of 2. A point holds their inverse.
    if model.parameters.get(shape).is_some_and(|nu| nu.lower >= 2.0) && search.region.is_free(shape) {
        search.region.upper[shape] = 1.0 / LEAST_FREEDOM;
    }
    let starts = search.starts();
    let peak = (!starts.is_empty()).then(|| search.run(starts, None)).filter(|peak| peak.verified);
    if peak.is_none() {
        search.region = before;
    }
    peak
}

/// Replaces a peak that would run away with the best that does not, and a last variance that has with the recent
/// mean square. A sound peak is left as it is. Says whether each was done.
pub(super) fn stabilize(search: &mut Search, peak: &mut Peak) -> (bool, bool) {
    let (model, data) = (search.likelihood.model, search.likelihood.data);
    let Some(limits) = model.recursion.stable_limits() else { return (false, false) };
    let stable =
        (!(peak.verified && is_stable(search, peak))).then(|| search_within(search, limits)).flatten();
    let restricted = stable.map(|stable| *peak = stable).is_some();
    let Some((filter, _, true)) = end_of(model, data, peak) else { return (restricted, false) };
    peak.at.memory = filter.memory;
    (restricted, true)
}
