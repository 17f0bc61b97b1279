//! Realized covariances: sums of products of the returns on the common grid.

/// The end of an interval of the grid, and the return over it.
pub type GridReturn = [f64; 2];

/// The upper triangle, row by row, from each symbol's returns in one period. Every sum runs in the order of time,
/// so a pair's value does not depend on the other symbols.
#[inline(never)]
pub fn covariances(symbols: &[Vec<GridReturn>]) -> Vec<f64> {
    let count = symbols.len();
    let (mut sums, mut returns) = (vec![0.0; count * (count + 1) / 2], vec![0.0; count]);
    let mut waiting: Vec<_> = symbols.iter().map(Vec::as_slice).collect();
    while let Some(end) = waiting.iter().filter_map(|own| Some(own.first()?[0])).reduce(f64::min) {
        for (value, own) in returns.iter_mut().zip(&mut waiting) {
            // Not `==`, so that even an end that is no number is taken.
            let is_due =
                own.first().is_some_and(|next| next[0].partial_cmp(&end).is_none_or(|order| order.is_le()));
            *value = if is_due { own.split_off_first().map_or(0.0, |next| next[1]) } else { 0.0 };
        }
        let mut rest = &mut sums[..];
        for (at, &own) in returns.iter().enumerate() {
            let row;
            (row, rest) = rest.split_at_mut(count - at);
            if own != 0.0 {
                row.iter_mut().zip(&returns[at..]).for_each(|(sum, other)| *sum += own * other);
            }
        }
    }
    sums
}
