use super::Request;
use volcast_core::error::Result;
use volcast_core::garch::{Data, Model, Spec, State, filter, fit, forecast, refit, simulate};
use volcast_core::risk::Risk;

pub fn route(request: Request) -> Result<Vec<u8>> {
    let progress = request.progress;
    match request.operation {
        "fit" => request.run(|wanted| fit::fit(wanted, progress)),
        "refit" => request.run(refit::refit),
        "update" => request.run(|(spec, state, data): (Spec, State, Data)| {
            let (state, path) = filter::update(&Model::new(&spec)?, state, data)?;
            Ok((state, path.shocks(usize::MAX)))
        }),
        "inSample" => request.run(|(spec, state, data): (Spec, State, Data)| {
            filter::in_sample(&Model::new(&spec)?, &state, data)
        }),
        "forecast" => request.run(|(spec, state, data, wanted): (Spec, State, Data, forecast::Request)| {
            forecast::forecast(&Model::new(&spec)?, &state, &data, &wanted, progress)
        }),
        "risk" => request.run(|(spec, state, data, risk): (Spec, State, Data, Risk)| {
            simulate::risk(&Model::new(&spec)?, &state, &data, &risk, progress)
        }),
        "simulate" => request.run(|(spec, given, rows, seed): (Spec, Vec<(String, f64)>, usize, u64)| {
            simulate::series(&Model::new(&spec)?, &given, rows, seed)
        }),
        _ => request.unknown(),
    }
}
