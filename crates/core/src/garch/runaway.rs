//! Keeping a recursion from running away. EGARCH divides each residual by its own forecast, so a forecast that is
//! too low makes a shock that is too large, whose exponential is the next forecast.

use super::filter::{Anchor, Filter, WIDEST_GAP};
use super::kernel::Filtered;
use super::likelihood::GarchLikelihood;
use super::model::{Data, Model, State};
use super::recursion::Stability;
use crate::distribution::Shocks;
use crate::likelihood::{self, constraint, invert};
use crate::real::mean_of;

/// The rows that bear on the recent mean square.
const RECENT_ROWS: usize = 200;
/// The steps over which a fit's forecast must stay within the widest gap.
const HORIZON: usize = 22;
/// Below this many degrees of freedom, Student's t has most of its variance in shocks that no sample holds.
const LEAST_FREEDOM: f64 = 4.0;

type Search<'a> = likelihood::Search<'a, GarchLikelihood<'a>>;
type Peak = likelihood::Peak<Filtered>;

/// A fit's filter after its last row, the recent mean square, and whether the filter had to restart from that.
fn end_of<'a>(model: &'a Model, data: &Data, peak: &Peak) -> Option<(Filter<'a, f64>, f64, bool)> {
    let state = State::new(1.0, invert(&model.parameters, &peak.point), peak.at.filtered.memory.clone());
    let mut filter = Filter::resume(model, &state).ok()?;
    let residuals = &peak.at.filtered.path.residuals;
    let recent =
        residuals.get(residuals.len().saturating_sub(RECENT_ROWS)..).filter(|recent| !recent.is_empty())?;
    let mut anchor = Anchor::new(model, &filter, mean_of(recent, |e| e * e))?;
    recent.iter().for_each(|&residual| anchor.observe(residual));
    let restarted = anchor.restart_if_lost(&mut filter, data, data.returns.len() - 1);
    Some((filter, anchor.mean_square, restarted))
}

/// Whether a peak's filter forgets its errors, and its forecast stays near the sample.
fn is_stable(search: &Search, peak: &Peak, stability: Stability) -> bool {
    let (model, data) = (search.likelihood.model, search.likelihood.data);
    let Some((filter, recent, _)) = end_of(model, data, peak) else { return false };
    let exogenous = [filter.exogenous(data, data.returns.len() - 1); HORIZON];
    let shocks = Shocks::new(model.law(&invert(&model.parameters, &peak.point)));
    let most = WIDEST_GAP.0 * recent.max(search.likelihood.moments.variance);
    let forecast = || model.recursion.forecast(filter.origin(&exogenous, &shocks));
    !(stability.amplifies_errors)(model.lags, &filter.coefficients)
        && forecast().is_none_or(|path| path.iter().all(|&variance| variance <= most))
}

/// The best peak that cannot run away, if a search finds one.
fn search_within(search: &mut Search, stability: Stability) -> Option<Peak> {
    let (model, before) = (search.likelihood.model, search.region.clone());
    for inequality in (stability.constraints)(model.lags) {
        search.region.general.push(constraint(model.parameters.len(), model.own.start, inequality));
    }
    let shape = model.exogenous.end;
    // Only the degrees of freedom of a t have a floor of 2. A point holds their inverse.
    if model.parameters.get(shape).is_some_and(|nu| nu.lower >= 2.0) && search.region.is_free(shape) {
        search.region.upper[shape] = 1.0 / LEAST_FREEDOM;
    }
    let starts = search.likelihood.starts(&search.region);
    let peak = (!starts.is_empty()).then(|| search.run(starts, None)).filter(|peak| peak.verified);
    if peak.is_none() {
        search.region = before;
    }
    peak
}

/// If the peak would run away, replaces it with the best that does not. If the last variance has run away,
/// restarts the filter from the recent mean square. Says whether each was done.
pub(super) fn stabilize(search: &mut Search, peak: &mut Peak) -> (bool, bool) {
    let (model, data) = (search.likelihood.model, search.likelihood.data);
    let Some(stability) = model.definition.stability else { return (false, false) };
    let sound = peak.verified && is_stable(search, peak, stability);
    let stable = if sound { None } else { search_within(search, stability) };
    let restricted = stable.map(|stable| *peak = stable).is_some();
    let Some((filter, _, true)) = end_of(model, data, peak) else { return (restricted, false) };
    peak.at.filtered.memory = filter.memory;
    (restricted, true)
}
