use super::Request;
use volcast_core::error::Result;
use volcast_core::filter::ewma::ewma;

pub fn route(request: Request) -> Result<Vec<u8>> {
    match request.operation {
        "ewma" => {
            request.run(|(values, lambda, start): (Vec<f64>, f64, f64)| Ok(ewma(&values, lambda, start)))
        }
        _ => request.unknown(),
    }
}
