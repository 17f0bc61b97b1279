use super::Table;
use volcast_core::bootstrap::confidence_set::confidence_set;
use volcast_core::bootstrap::resample::{Plan, resample};
use volcast_core::bootstrap::superiority::superiority;
use volcast_core::diagnose::lagged::{autocovariances, lag_regression};
use volcast_core::diagnose::pairs::close_pairs;
use volcast_core::hodrick_prescott::{Filter, trend};
use volcast_core::linear::least_squares;
use volcast_core::log_linear::features::{Memory, Periods, filter};
use volcast_core::log_linear::regress::regress;
use volcast_core::log_linear::{news, signals};
use volcast_core::packed::Doubles;
use volcast_core::progress::Progress;
use volcast_core::risk::{Response, Risk};
use volcast_core::special::{Law, normal_quantile};

type Values = Vec<f64>;
type Columns = Vec<Values>;

/// What HAR, `auto` and the simple models need to fit, forecast and give risk.
pub fn estimators<'a>(table: &mut impl Table<'a>, progress: Progress) {
    table.add("stats.leastSquares", |(x, y): (Vec<Doubles>, Doubles)| Ok(least_squares(&x, &y)));
    table.add("stats.normalQuantile", |probability| Ok(normal_quantile(probability)));
    table.add(
        "risk.along",
        |(variance, mean, response, freedom, risk): (Values, Values, Option<Response>, _, Risk)| {
            risk.along(&variance, &mean, response, freedom, progress)
        },
    );
}

/// The heavy parts of `compare` and `diagnose`.
pub fn hypothesis_tests<'a>(table: &mut impl Table<'a>, progress: Progress) {
    table.add("stats.upperTail", |(law, x): (Law, f64)| Ok(law.upper_tail(x)));
    let draw = |(losses, plan): (Columns, Plan)| resample(&losses, plan, progress);
    table.add("bootstrap.confidenceSet", |input| Ok(confidence_set(&draw(input)?)));
    table.add("bootstrap.superiority", |input| Ok(superiority(&draw(input)?)));
    table.add(
        "diagnose.lagRegression",
        |(series, lags, before, after): (Values, usize, Columns, Columns)| {
            lag_regression(&series, lags, &before, &after)
        },
    );
    table.add("diagnose.closePairs", |(values, epsilon, dimension): (Values, f64, usize)| {
        close_pairs(&values, epsilon, dimension, progress)
    });
}

/// What `auto` and the models with a trend need.
pub fn filters<'a>(table: &mut impl Table<'a>) {
    table.add("diagnose.autocovariances", |(values, lags): (Values, _)| Ok(autocovariances(&values, lags)));
    table.add("filter.trend", |(values, lambda): (Values, f64)| Ok(trend(&values, lambda)));
    table.add("filter.trendEnds", |(mut filter, values, lambda, keep): (Filter, Values, f64, usize)| {
        Ok((filter.ends(&values, lambda, keep)?, filter))
    });
    table.add("logLinear.filter", |(memory, start, periods): (Option<Memory>, f64, Periods)| {
        filter(memory.unwrap_or_else(|| Memory::new(start, periods.companions.len())), &periods)
    });
    table.add("logLinear.news", |(memory, start, cycle, periods): (Option<news::Memory>, f64, bool, _)| {
        news::filter(memory.unwrap_or_else(|| news::Memory::new(start, cycle)), &periods)
    });
    type Signals = Option<Vec<signals::Signal>>;
    table.add("logLinear.signals", |(from, kinds, values, level): (Signals, Vec<_>, Columns, Values)| {
        let from = from.unwrap_or_else(|| kinds.into_iter().map(signals::Signal::new).collect());
        signals::filter(from, &values, &level)
    });
    table.add("logLinear.regress", regress);
}
