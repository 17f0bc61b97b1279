use super::Request;
use volcast_core::error::Result;
use volcast_core::risk::Risk;

pub fn route(request: Request) -> Result<Vec<u8>> {
    let progress = request.progress;
    match request.operation {
        "along" => request
            .run(|(variance, mean, risk): (Vec<f64>, Vec<f64>, Risk)| risk.along(&variance, &mean, progress)),
        _ => request.unknown(),
    }
}
