use super::Request;
use volcast_core::error::Result;
use volcast_core::linear::least_squares;
use volcast_core::special::{Law, normal_quantile};

pub fn route(request: Request) -> Result<Vec<u8>> {
    match request.operation {
        "leastSquares" => {
            request.run(|(columns, target): (Vec<Vec<f64>>, Vec<f64>)| Ok(least_squares(&columns, &target)))
        }
        "upperTail" => request.run(|(law, x): (Law, f64)| Ok(law.upper_tail(x))),
        "normalQuantile" => request.run(|probability: f64| Ok(normal_quantile(probability))),
        _ => request.unknown(),
    }
}
