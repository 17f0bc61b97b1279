use super::Request;
use volcast_core::diagnose::lagged::{autocovariances, lag_regression};
use volcast_core::diagnose::pairs::close_pairs;
use volcast_core::error::Result;

type Columns = Vec<Vec<f64>>;

pub fn route(request: Request) -> Result<Vec<u8>> {
    let progress = request.progress;
    match request.operation {
        "autocovariances" => {
            request.run(|(values, lags): (Vec<f64>, usize)| Ok(autocovariances(&values, lags)))
        }
        "lagRegression" => {
            request.run(|(series, lags, before, after): (Vec<f64>, usize, Columns, Columns)| {
                lag_regression(&series, lags, &before, &after)
            })
        }
        "closePairs" => request.run(|(values, epsilon, dimension): (Vec<f64>, f64, usize)| {
            close_pairs(&values, epsilon, dimension, progress)
        }),
        _ => request.unknown(),
    }
}
