//! Many assets: covariances, their shrinkage, dynamic correlation, and weights. A matrix is square, symmetric and flat.

pub mod dcc;
pub mod matrix;
pub mod shrinkage;
pub mod weights;
