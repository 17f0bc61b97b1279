//! Dense linear algebra: products, positive definite systems and least squares.

use nalgebra::{DMatrix, DVector};
use serde::Serialize;
use wide::f64x2;

/// A column counts as dependent when this little of its length lies outside the earlier columns.
const RANK_TOLERANCE: f64 = 1e-10;

/// Σ aᵢ·bᵢ over the shorter slice, in eight interleaved sums.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..length].as_chunks::<8>(), b[..length].as_chunks::<8>());
    let mut sums = [f64x2::ZERO; 4];
    for (a, b) in a.iter().zip(b) {
        for ((sum, a), b) in sums.iter_mut().zip(a.as_chunks::<2>().0).zip(b.as_chunks::<2>().0) {
            *sum += f64x2::from_array(*a) * f64x2::from_array(*b);
        }
    }
    let [even, odd] = ((sums[0] + sums[1]) + (sums[2] + sums[3])).to_array();
    a_rest.iter().zip(b_rest).fold(even + odd, |sum, (a, b)| sum + a * b)
}

/// Σ (aᵢ − bᵢ)² over the shorter slice.
#[inline(always)]
pub fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    let mut sum = 0.0;
    for (a, b) in a.iter().zip(b) {
        sum += (a - b) * (a - b);
    }
    sum
}

/// Aᵀ·B. Written out, as nalgebra's general product would add a large kernel to the build.
pub fn cross(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(a.ncols(), b.ncols(), |i, j| dot(column(a, i), column(b, j)))
}

pub fn column(matrix: &DMatrix<f64>, j: usize) -> &[f64] {
    &matrix.as_slice()[j * matrix.nrows()..][..matrix.nrows()]
}

/// Aᵀ·x.
pub fn project(matrix: &DMatrix<f64>, vector: &[f64]) -> Vec<f64> {
    (0..matrix.ncols()).map(|j| dot(column(matrix, j), vector)).collect()
}

/// Solves A·x = b, or gives `None` unless A is positive definite.
pub fn positive_solve(matrix: DMatrix<f64>, right: Vec<f64>) -> Option<Vec<f64>> {
    Some(matrix.cholesky()?.solve(&DVector::from_vec(right)).data.into())
}

/// The inverse of a symmetric matrix, or `None` unless it is positive definite.
pub fn positive_inverse(matrix: DMatrix<f64>) -> Option<DMatrix<f64>> {
    Some(matrix.cholesky()?.inverse()).filter(|inverse| inverse.iter().all(|x| x.is_finite()))
}

#[derive(Serialize, ts_rs::TS)]
#[serde(rename_all = "camelCase")]
pub struct LeastSquares {
    pub coefficients: Vec<f64>,
    pub residual_squares: f64,
    /// (XᵀX)⁻¹, row by row. Times the residual variance, it is the covariance of the coefficients.
    pub unscaled_covariance: Vec<f64>,
}

/// Regresses `target` on `columns` by QR. `None` when the columns are linearly dependent or ragged.
pub fn least_squares(columns: &[impl AsRef<[f64]>], target: &[f64]) -> Option<LeastSquares> {
    let (rows, width) = (target.len(), columns.len());
    if width == 0 || rows < width || columns.iter().any(|column| column.as_ref().len() != rows) {
        return None;
    }
    let qr = DMatrix::from_fn(rows, width, |row, column| columns[column].as_ref()[row]).qr();
    let triangle = qr.r();
    let independent = |j: usize| triangle[(j, j)].abs() > RANK_TOLERANCE * triangle.column(j).norm();
    if !(0..width).all(independent) {
        return None;
    }
    let mut rotated = DVector::from_column_slice(target);
    qr.q_tr_mul(&mut rotated);
    let (explained, rest) = rotated.as_slice().split_at(width);
    let inverse = triangle.solve_upper_triangular(&DMatrix::identity(width, width))?.transpose();
    Some(LeastSquares {
        coefficients: project(&inverse, explained),
        residual_squares: dot(rest, rest),
        unscaled_covariance: cross(&inverse, &inverse).data.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn least_squares_matches_the_textbook_line() {
        // Through (0, 1), (1, 2), (2, 4): slope 3/2, intercept 5/6, residual squares 1/6.
        let fit = least_squares(&[[1.0; 3], [0.0, 1.0, 2.0]], &[1.0, 2.0, 4.0]).unwrap();
        let found = [fit.coefficients, vec![fit.residual_squares], fit.unscaled_covariance].concat();
        for (found, expected) in found.iter().zip([5.0 / 6.0, 1.5, 1.0 / 6.0, 5.0 / 6.0, -0.5, -0.5, 0.5]) {
            assert!((found - expected).abs() < 1e-14);
        }
    }

    #[test]
    fn dependent_columns_give_no_fit() {
        assert!(least_squares(&[[1.0, 2.0, 3.0], [2.0, 4.0, 6.0]], &[1.0, 0.0, 2.0]).is_none());
    }
}
