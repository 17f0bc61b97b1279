//! Counts of close pairs for the BDS test (Brock, Dechert, Scheinkman and LeBaron 1996), in O(n) memory.

use crate::error::Result;
use crate::progress::Progress;
use rayon::prelude::*;
use serde::Serialize;
use wide::f64x2;

/// The diagonals of the distance matrix are dealt out in turn to this many tasks.
const TASKS: usize = 64;
const WORD: usize = 64;

/// Entry m − 1 of each list is for dimension m. Each unordered pair counts once.
#[derive(Serialize, ts_rs::TS)]
pub struct ClosePairs {
    /// Pairs of m-histories that are close in every coordinate.
    pub histories: Vec<f64>,
    /// Pairs of single values that are close, leaving out the first m − 1 values.
    pub singles: Vec<f64>,
    /// Ordered triples of distinct rows whose middle value is close to both others.
    pub triples: f64,
}

/// Bit t is set when a[t] and b[t] are close, for up to 64 values.
fn close_bits(a: &[f64], b: &[f64], epsilon: f64) -> u64 {
    if let (Some(a), Some(b)) = (a.first_chunk::<WORD>(), b.first_chunk::<WORD>()) {
        let lanes = a.as_chunks::<2>().0.iter().zip(b.as_chunks::<2>().0);
        return lanes.enumerate().fold(0, |bits, (k, (a, b))| {
            let distance = (f64x2::from_array(*a) - f64x2::from_array(*b)).abs();
            bits | u64::from(distance.simd_lt(f64x2::splat(epsilon)).to_bitmask()) << (2 * k)
        });
    }
    a.iter().zip(b).enumerate().fold(0, |bits, (t, (a, b))| bits | u64::from((a - b).abs() < epsilon) << t)
}

/// Adds the pairs that lie `gap` rows apart. Close histories are runs of set bits along that diagonal.
// V8 switches to optimised code only between calls, so one long call would run slowly to its end.
#[inline(never)]
fn count_diagonal(values: &[f64], gap: usize, epsilon: f64, counts: &mut [(u64, u64)]) {
    let mut earlier = 0;
    for (word, (a, b)) in values.chunks(WORD).zip(values[gap..].chunks(WORD)).enumerate() {
        let bits = close_bits(a, b, epsilon);
        let mut run = bits;
        for (back, (histories, singles)) in counts.iter_mut().enumerate() {
            if back > 0 {
                run &= bits << back | earlier >> (WORD - back);
            }
            *histories += u64::from(run.count_ones());
            *singles += u64::from((if word == 0 { bits >> back } else { bits }).count_ones());
        }
        earlier = bits;
    }
}

/// Each value's neighbours form a window of the sorted values.
fn count_triples(values: &[f64], epsilon: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let ordered_pairs = |value: &f64| {
        let start = sorted.partition_point(|other| value - other >= epsilon);
        let end = sorted.partition_point(|other| other - value < epsilon);
        let neighbours = end.saturating_sub(start + 1) as f64;
        neighbours * (neighbours - 1.0)
    };
    sorted.iter().map(ordered_pairs).sum()
}

/// Counts the pairs less than `epsilon` apart, for each dimension up to `dimension` (64 at most).
pub fn close_pairs(values: &[f64], epsilon: f64, dimension: usize, progress: Progress) -> Result<ClosePairs> {
    let dimension = dimension.clamp(1, WORD);
    let steps = progress.steps(TASKS);
    let mut counts = vec![(0, 0); TASKS * dimension];
    counts.par_chunks_mut(dimension).enumerate().for_each(|(task, shared)| {
        // Counted on the stack, so that tasks do not write to one cache line.
        let own = &mut [(0, 0); WORD][..dimension];
        for gap in (task + 1..values.len()).step_by(TASKS) {
            if progress.aborted() {
                return;
            }
            count_diagonal(values, gap, epsilon, own);
        }
        shared.copy_from_slice(own);
        steps.advance();
    });
    progress.check()?;
    let (histories, singles) = (0..dimension)
        .map(|m| {
            counts[m..]
                .iter()
                .step_by(dimension)
                .fold((0.0, 0.0), |sum, c| (sum.0 + c.0 as f64, sum.1 + c.1 as f64))
        })
        .unzip();
    Ok(ClosePairs { histories, singles, triples: count_triples(values, epsilon) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn counts_equal_the_definition_on_values_with_ties() {
        let mut random = Random::stream(3, 0);
        let values: Vec<f64> = (0..203).map(|_| (2.0 * random.normal()).round()).collect();
        let close = |s: usize, t: usize| (values[s] - values[t]).abs() < 3.0;
        let found = close_pairs(&values, 3.0, 5, Progress::SILENT).unwrap();
        for back in 0..5 {
            let pairs = || (back..203).flat_map(|s| (s + 1..203).map(move |t| (s, t)));
            let histories = pairs().filter(|&(s, t)| (0..=back).all(|k| close(s - k, t - k))).count();
            assert_eq!(found.histories[back], histories as f64);
            assert_eq!(found.singles[back], pairs().filter(|&(s, t)| close(s, t)).count() as f64);
        }
        let neighbours = (0..203).map(|s| (0..203).filter(|&t| t != s && close(s, t)).count() as f64);
        assert_eq!(found.triples, neighbours.map(|count| count * (count - 1.0)).sum::<f64>());
    }
}
