//! Random forests (Breiman 2001) and quantile regression forests (Meinshausen 2006).

mod grow;
mod predict;
#[cfg(test)]
mod tests;
mod train;
mod tree;

pub use predict::{means, quantiles};
pub use train::train;

use serde::{Deserialize, Serialize};

#[derive(Deserialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
#[ts(rename = "ForestSettings")]
pub struct Settings {
    pub trees: usize,
    /// Rows drawn, with replacement, for each tree.
    pub draws: usize,
    /// The fewest distinct drawn rows in a leaf.
    pub min_leaf: usize,
    pub max_features: usize,
    pub max_depth: usize,
    /// Whether leaves keep their members, for quantiles.
    pub quantiles: bool,
    pub seed: u64,
}

#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct Forest {
    /// Packed trees.
    pub trees: Vec<String>,
    /// The targets in ascending order, for quantiles; otherwise empty.
    pub targets: Vec<f64>,
    /// The mean squared error of each row's mean over the trees that did not draw it, if any row has one.
    pub out_of_bag_error: Option<f64>,
    /// Each column's share of a tree's fall in squared error, averaged over the trees.
    pub importances: Vec<f64>,
}
