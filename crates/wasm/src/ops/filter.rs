use super::Request;
use volcast_core::error::Result;
use volcast_core::filter::ewma::ewma;
use volcast_core::filter::hodrick_prescott::{Filter, trend};

pub fn route(request: Request) -> Result<Vec<u8>> {
    match request.operation {
        "ewma" => {
            request.run(|(values, lambda, start): (Vec<f64>, f64, f64)| Ok(ewma(&values, lambda, start)))
        }
        "trend" => request.run(|(values, lambda): (Vec<f64>, f64)| Ok(trend(&values, lambda))),
        "trendEnds" => request.run(|(mut filter, values, lambda, keep): (Filter, Vec<f64>, f64, usize)| {
            Ok((filter.ends(&values, lambda, keep)?, filter))
        }),
        _ => request.unknown(),
    }
}
