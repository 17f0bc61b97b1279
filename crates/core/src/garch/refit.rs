//! A backtest's fast path: the fit, the forecast and the risk of many windows in one request.

use super::model::{Data, Model, State};
use super::walk::outlook;
use super::{fit, forecast};
use crate::distribution::Shocks;
use crate::error::Result;
use crate::progress::Progress;
use crate::risk::{Losses, Risk};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Deserialize, ts_rs::TS)]
#[ts(rename = "RefitRequest")]
pub struct Request {
    /// Its data are returns alone, and cover all the windows.
    pub fit: fit::Request,
    /// The first row of each, and the row after its last.
    pub windows: Vec<(usize, usize)>,
    pub forecast: forecast::Request,
    pub risk: Risk,
}

#[derive(Serialize, ts_rs::TS)]
pub struct Refit {
    pub state: State,
    /// Whether any constraint binds.
    pub bound: bool,
    pub variance: Vec<f64>,
    pub losses: Losses,
}

impl Request {
    fn refit(&self, model: &Model, &(start, end): &(usize, usize)) -> Option<Refit> {
        let data = Data { returns: self.fit.data.returns.get(start..end)?.to_vec(), ..Data::default() };
        let fit::Fit { state, binding, .. } =
            fit::fit_on(model, &self.fit, data, Progress::SILENT).ok().filter(|fit| fit.verified)?;
        let shocks = &Shocks::new(model.law(&state.theta));
        let (variance, losses) = outlook(model, &state, shocks, &self.forecast, &self.risk).ok()?;
        Some(Refit { state, bound: !binding.is_empty(), variance, losses })
    }
}

/// A window that fails gives nothing. Run alone, it says why.
pub fn refit(request: Request) -> Result<Vec<Option<Refit>>> {
    let model = Model::new(&request.fit.spec)?;
    Ok(request.windows.par_iter().with_max_len(1).map(|window| request.refit(&model, window)).collect())
}
