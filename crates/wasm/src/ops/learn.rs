use super::Table;
use volcast_core::learn::denfis::{self, Denfis};
use volcast_core::learn::fuzzy::{self, Fuzzy};
use volcast_core::learn::gmdh::{self, Gmdh};
use volcast_core::learn::network::{self, Shape};
use volcast_core::learn::svr::{self, Svr};
use volcast_core::learn::{Matrix, forest, grnn, rbf};
use volcast_core::progress::Progress;

type Values = Vec<f64>;
type Labelled = (Matrix, Values);

pub fn learners<'a>(table: &mut impl Table<'a>, progress: Progress) {
    table.add("learn.trainSvr", |(x, y, kernel, settings): (Matrix, Values, _, _)| {
        svr::train(&x, &y, kernel, &settings, progress)
    });
    table.add("learn.predictSvr", |(model, x): (Svr, Matrix)| model.predict(&x));
    table.add("learn.trainForest", |(x, y, settings): (Matrix, Values, _)| {
        forest::train(&x, &y, &settings, progress)
    });
    table.add("learn.forestMeans", |(trees, x): (Vec<&str>, Matrix)| forest::means(&trees, &x));
    table.add("learn.forestQuantiles", |(trees, targets, x, levels): (Vec<&str>, Values, Matrix, Values)| {
        forest::quantiles(&trees, &targets, &x, &levels)
    });
    table.add("learn.searchFuzzy", |(x, y, search): (Matrix, Values, _)| {
        fuzzy::search(&x, &y, &search, progress)
    });
    table.add("learn.predictFuzzy", |(model, x): (Fuzzy, Matrix)| model.predict(&x));
    table.add("learn.followFuzzy", |(model, x, y, forgetting, raw): (Fuzzy, Matrix, Values, _, bool)| {
        model.follow(&x, &y, forgetting, raw)
    });
    table.add("learn.trainDenfis", |(x, y, settings): (Matrix, Values, _)| {
        denfis::train(&x, &y, &settings, progress)
    });
    table.add("learn.predictDenfis", |(model, x, settings): (Denfis, _, _)| model.predict(&x, &settings));
}

pub fn networks<'a>(table: &mut impl Table<'a>, progress: Progress) {
    table.add("network.train", |(recipe, (x, y), validation): (_, Labelled, Option<Labelled>)| {
        network::train(&recipe, &x, &y, validation.as_ref(), progress)
    });
    table.add("network.predict", |(shape, weights, x): (Shape, Values, Matrix)| shape.predict(&weights, &x));
    table.add("network.iterate", |(shape, weights, lags, steps, bounds): (Shape, Values, Matrix, _, _)| {
        network::iterate(shape, &weights, &lags, steps, bounds)
    });
    table.add("network.grnnWidth", |((x, y), gap): (Labelled, _)| grnn::choose_width(&x, &y, gap, progress));
    table.add("network.grnnPredict", |((x, y), sigma, queries): (Labelled, f64, Matrix)| {
        grnn::predict(&x, &y, sigma, &queries, progress)
    });
    table.add("network.gmdhTrain", |((x, y), settings): (Labelled, _)| {
        gmdh::train(&x, &y, &settings, progress)
    });
    table.add("network.gmdhPredict", |(gmdh, x): (Gmdh, Matrix)| gmdh.predict(&x));
    table.add("rbf.train", |(x, y, settings): (Matrix, Values, _)| rbf::train(&x, &y, &settings, progress));
    table.add("rbf.predict", |(parameters, x): (Values, Matrix)| rbf::predict(&parameters, &x));
}
