use super::Request;
use volcast_core::error::Result;
use volcast_core::learn::svr::{self, Kernel, Svr};
use volcast_core::learn::{Matrix, forest};

pub fn route(request: Request) -> Result<Vec<u8>> {
    let progress = request.progress;
    match request.operation {
        "trainSvr" => request.run(|(x, y, kernel, settings): (Matrix, Vec<f64>, Kernel, svr::Settings)| {
            svr::train(&x, &y, kernel, &settings, progress)
        }),
        "predictSvr" => request.run(|(model, x): (Svr, Matrix)| model.predict(&x)),
        "trainForest" => request.run(|(x, y, settings): (Matrix, Vec<f64>, forest::Settings)| {
            forest::train(&x, &y, &settings, progress)
        }),
        "forestMeans" => request.run(|(trees, x): (Vec<&str>, Matrix)| forest::means(&trees, &x)),
        "forestQuantiles" => {
            request.run(|(trees, targets, x, levels): (Vec<&str>, Vec<f64>, Matrix, Vec<f64>)| {
                forest::quantiles(&trees, &targets, &x, &levels)
            })
        }
        _ => request.unknown(),
    }
}
