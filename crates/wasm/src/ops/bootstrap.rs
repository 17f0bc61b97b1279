use super::Request;
use volcast_core::bootstrap::confidence_set::confidence_set;
use volcast_core::bootstrap::resample::{Plan, resample};
use volcast_core::bootstrap::superiority::superiority;
use volcast_core::error::Result;

pub fn route(request: Request) -> Result<Vec<u8>> {
    let progress = request.progress;
    let draw = |(losses, plan): (Vec<Vec<f64>>, Plan)| resample(&losses, plan, progress);
    match request.operation {
        "confidenceSet" => request.run(|input| Ok(confidence_set(&draw(input)?))),
        "superiority" => request.run(|input| Ok(superiority(&draw(input)?))),
        _ => request.unknown(),
    }
}
