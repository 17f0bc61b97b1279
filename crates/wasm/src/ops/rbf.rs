use super::Request;
use volcast_core::error::Result;
use volcast_core::learn::Matrix;
use volcast_core::learn::rbf::{self, Settings};

pub fn route(request: Request) -> Result<Vec<u8>> {
    let progress = request.progress;
    match request.operation {
        "train" => request
            .run(|(x, y, settings): (Matrix, Vec<f64>, Settings)| rbf::train(&x, &y, &settings, progress)),
        "predict" => request.run(|(parameters, x): (Vec<f64>, Matrix)| rbf::predict(&parameters, &x)),
        _ => request.unknown(),
    }
}
