//! Products of a series with its own past, in O(n·lags) time and with no matrix of lags.

use crate::error::{Error, Result};
use crate::linear::dot;
use serde::Serialize;

/// A column counts as dependent when this little of its sum of squares lies outside the earlier columns.
const RANK_TOLERANCE: f64 = 1e-12;

/// Σ xₜ·xₜ₋ₖ / n for k from 0 to `lags`. The caller takes out the mean.
pub fn autocovariances(values: &[f64], lags: usize) -> Vec<f64> {
    let count = values.len();
    (0..=lags).map(|lag| dot(values, &values[lag.min(count)..]) / count as f64).collect()
}

/// A regression in the form that gives every nested fit at once.
#[derive(Serialize, ts_rs::TS)]
pub struct Nested {
    /// The target's sum of squares.
    pub total: f64,
    /// The target's coordinate along each column, once that is made orthonormal to those before it. Its
    /// square is what the column explains. The list ends before the first dependent column.
    pub projections: Vec<f64>,
}

/// Regresses `series[lags..]` on the columns `before`, its own lags 1 to `lags`, and the columns `after`.
pub fn lag_regression(
    series: &[f64],
    lags: usize,
    before: &[Vec<f64>],
    after: &[Vec<f64>],
) -> Result<Nested> {
    let count = series.len();
    if lags >= count || before.iter().chain(after).any(|column| column.len() != count - lags) {
        return Err(Error::Internal("the columns of a lag regression differ in length".into()));
    }
    let shifted = |lag: usize| &series[lags - lag..count - lag];
    let mut columns: Vec<&[f64]> = before.iter().map(Vec::as_slice).collect();
    columns.extend((1..=lags).map(shifted));
    columns.extend(after.iter().map(Vec::as_slice));

    let width = columns.len();
    let lag_of = |column: usize| column.checked_sub(before.len()).filter(|&k| k < lags).map(|k| k + 1);
    let (mut gram, mut factor) = (vec![0.0; width * width], vec![0.0; width * width]);
    let mut projections = Vec::with_capacity(width);
    'columns: for i in 0..width {
        for j in 0..=i {
            gram[i * width + j] = match (lag_of(i), lag_of(j)) {
                // Moving both lags one further back adds one product at the start and drops one at the end.
                (Some(a), Some(b)) if b > 1 => {
                    gram[(i - 1) * width + j - 1] + series[lags - a] * series[lags - b]
                        - series[count - a] * series[count - b]
                }
                _ => dot(columns[i], columns[j]),
            };
            let rest = gram[i * width + j] - dot(&factor[i * width..][..j], &factor[j * width..][..j]);
            if j == i && rest <= RANK_TOLERANCE * gram[i * width + i].abs() {
                break 'columns;
            }
            factor[i * width + j] = if j == i { rest.sqrt() } else { rest / factor[j * width + j] };
        }
        let rest = dot(columns[i], shifted(0)) - dot(&factor[i * width..][..i], &projections);
        projections.push(rest / factor[i * width + i]);
    }
    Ok(Nested { total: dot(shifted(0), shifted(0)), projections })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::linear::least_squares;
    use crate::random::Random;

    #[test]
    fn every_nested_fit_equals_least_squares_on_the_written_out_lags() {
        let mut random = Random::stream(1, 0);
        let series: Vec<f64> = (0..60).map(|_| random.normal()).collect();
        let trend: Vec<f64> = (0..56).map(f64::from).collect();
        let nested = lag_regression(&series, 4, &[vec![1.0; 56]], std::slice::from_ref(&trend)).unwrap();
        let mut columns = vec![vec![1.0; 56]];
        columns.extend((1..=4).map(|lag| series[4 - lag..60 - lag].to_vec()));
        columns.push(trend);
        let mut left = nested.total;
        for width in 1..=6 {
            left -= nested.projections[width - 1].powi(2);
            let direct = least_squares(&columns[..width], &series[4..]).unwrap();
            assert!((left - direct.residual_squares).abs() < 1e-11);
        }
    }

    #[test]
    fn the_fit_ends_at_a_dependent_column() {
        let nested = lag_regression(&[2.0; 12], 2, &[vec![1.0; 10]], &[]).unwrap();
        assert_eq!(nested.projections.len(), 1);
    }
}
