use super::Table;
use volcast_core::garch::{Data, Model, Spec, State, filter, fit, forecast, refit, simulate, walk};
use volcast_core::progress::Progress;
use volcast_core::risk::Risk;

pub fn operations<'a>(table: &mut impl Table<'a>, progress: Progress) {
    table.add("garch.fit", |wanted| fit::fit(wanted, progress));
    table.add("garch.update", |(spec, state, data): (Spec, State, Data)| {
        let (state, path) = filter::update(&Model::new(&spec)?, state, data)?;
        Ok((state, path.shocks(usize::MAX)))
    });
    table.add("garch.inSample", |(spec, state, data): (Spec, State, Data)| {
        filter::in_sample(&Model::new(&spec)?, &state, data)
    });
    table.add("garch.forecast", |(spec, state, data, wanted): (Spec, State, Data, forecast::Request)| {
        forecast::forecast(&Model::new(&spec)?, &state, &data, &wanted, progress)
    });
    table.add("garch.risk", |(spec, state, data, risk): (Spec, State, Data, Risk)| {
        simulate::risk(&Model::new(&spec)?, &state, &data, &risk, progress)
    });
    table.add("garch.simulate", |(spec, given, rows, seed): (Spec, Vec<(String, f64)>, usize, u64)| {
        simulate::series(&Model::new(&spec)?, &given, rows, seed)
    });
}

/// What a page that only fits and forecasts does not need.
pub fn extras<'a>(table: &mut impl Table<'a>) {
    table.add("garch.refit", refit::refit);
    type Ahead = (forecast::Request, Risk);
    table.add("garch.walk", |(spec, state, returns, (wanted, risk)): (Spec, State, Vec<f64>, Ahead)| {
        walk::walk(&Model::new(&spec)?, state, &returns, &wanted, &risk)
    });
    table.add("garch.impact", |(spec, state, data, shocks): (Spec, State, Data, Vec<f64>)| {
        simulate::impact(&Model::new(&spec)?, &state, &data, &shocks)
    });
}
