use super::Table;
use volcast_core::garch::forecast::Request;
use volcast_core::latent::{Data, Model, Spec, State, filter, fit, forecast};
use volcast_core::progress::Progress;
use volcast_core::risk::Risk;

pub fn operations<'a>(table: &mut impl Table<'a>, progress: Progress) {
    table.add("latent.fit", |wanted| fit::fit(wanted, progress));
    table.add("latent.update", |(spec, state, data): (Spec, State, Data)| {
        filter::update(&Model::new(&spec)?, state, data)
    });
    table.add("latent.inSample", |(spec, state, data): (Spec, State, Data)| {
        filter::in_sample(&Model::new(&spec)?, &state, data)
    });
    table.add("latent.forecast", |(spec, state, wanted): (Spec, State, Request)| {
        forecast::forecast(&Model::new(&spec)?, &state, &wanted, progress)
    });
    table.add("latent.risk", |(spec, state, risk): (Spec, State, Risk)| {
        forecast::risk(&Model::new(&spec)?, &state, &risk, progress)
    });
    table.add("latent.impact", |(spec, state, shocks): (Spec, State, Vec<f64>)| {
        forecast::impact(&Model::new(&spec)?, &state, &shocks)
    });
}
