use super::Request;
use volcast_core::error::Result;
use volcast_core::learn::gmdh::{self, Gmdh};
use volcast_core::learn::network::{self, Recipe, Shape};
use volcast_core::learn::{Matrix, grnn};

type Labelled = (Matrix, Vec<f64>);

pub fn route(request: Request) -> Result<Vec<u8>> {
    let progress = request.progress;
    match request.operation {
        "train" => request.run(|(recipe, (x, y), validation): (Recipe, Labelled, Option<Labelled>)| {
            network::train(&recipe, &x, &y, validation.as_ref(), progress)
        }),
        "predict" => {
            request.run(|(shape, weights, x): (Shape, Vec<f64>, Matrix)| shape.predict(&weights, &x))
        }
        "iterate" => request.run(|(shape, weights, lags, steps, bounds): (Shape, Vec<f64>, Matrix, _, _)| {
            network::iterate(shape, &weights, &lags, steps, bounds)
        }),
        "grnnWidth" => {
            request.run(|((x, y), gap): (Labelled, usize)| grnn::choose_width(&x, &y, gap, progress))
        }
        "grnnPredict" => request.run(|((x, y), sigma, queries): (Labelled, f64, Matrix)| {
            grnn::predict(&x, &y, sigma, &queries, progress)
        }),
        "gmdhTrain" => {
            request.run(|((x, y), settings): (Labelled, _)| gmdh::train(&x, &y, &settings, progress))
        }
        "gmdhPredict" => request.run(|(gmdh, x): (Gmdh, Matrix)| gmdh.predict(&x)),
        _ => request.unknown(),
    }
}
