use super::Table;
use volcast_core::portfolio::matrix::{gaussian_loss, gram, length, needed_shrink};
use volcast_core::portfolio::{dcc, shrinkage, weights};
use volcast_core::progress::Progress;

type Values = Vec<f64>;
type Columns = Vec<Values>;

pub fn operations<'a>(table: &mut impl Table<'a>, progress: Progress) {
    table.add("portfolio.gram", |(columns, weights): (Columns, Values)| {
        length(&columns).map(|_| gram(&columns, &weights))
    });
    table.add("portfolio.linearShrinkage", shrinkage::linear);
    table.add("portfolio.nonlinearShrinkage", shrinkage::nonlinear);
    table.add("portfolio.dcc", |(spec, z, margins)| dcc::fit(spec, z, margins, progress));
    table.add("portfolio.neededShrink", |matrix: Values| needed_shrink(&matrix));
    table.add("portfolio.gaussianLoss", |(matrix, returns, realized): (Values, _, _)| {
        gaussian_loss(&matrix, returns, realized)
    });
    table.add("portfolio.minimumVariance", |(matrix, long_only): (Values, bool)| {
        weights::minimum_variance(&matrix, long_only)
    });
    table.add("portfolio.riskParity", |matrix: Values| weights::risk_parity(&matrix));
}
