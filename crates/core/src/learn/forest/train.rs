//! Growing the trees of a forest in parallel, and gathering what they say of the rows left out.

use super::grow::{Grower, ascending, sort_columns};
use super::{Forest, Settings, tree};
use crate::error::{Error, Result};
use crate::learn::Matrix;
use crate::progress::Progress;
use crate::random::Random;
use rayon::prelude::*;

/// Trees are grown in batches of about this many rows in all, which bounds the out-of-bag values held.
const BATCH_ROWS: usize = 4_000_000;
/// Trees that grow at once hold sorted lists for at most this many values of X in all: 500 MB.
const SORTED_CELLS: usize = 64_000_000;
/// The squares of sums of targets must not overflow.
const LARGEST_TARGET: f64 = 1e140;
/// Rows that go down a tree together.
const ABREAST: usize = 8;

struct Grown {
    packed: String,
    gains: Vec<f64>,
    out_of_bag: Vec<(u32, f64)>,
}

/// Lists in each leaf the ranks of all the training rows that fall there, drawn or not.
#[inline(never)]
fn list_members(grower: &mut Grower, by_target: &[u32]) {
    let mut ends = vec![0; grower.tree.size()];
    grower.leaves.iter().for_each(|leaf| ends[*leaf as usize] += 1);
    let mut start = 0;
    for end in &mut ends {
        start += std::mem::replace(end, start);
    }
    let mut ranks = vec![0; by_target.len()];
    for (rank, row) in by_target.iter().enumerate() {
        let end = &mut ends[grower.leaves[*row as usize] as usize];
        ranks[*end] = rank as u32;
        *end += 1;
    }
    start = 0;
    for (node, end) in ends.into_iter().enumerate() {
        if end > start {
            grower.tree.set_members(node, &ranks[start..end]);
        }
        start = end;
    }
}

#[inline(never)]
fn grow_one(grower: &mut Grower, x: &Matrix, by_target: &[u32], mut random: Random) -> Grown {
    let mut gains = vec![0.0; x.columns()];
    grower.grow(&mut random, &mut gains);
    let mut out_of_bag = Vec::with_capacity(x.rows() / 2);
    out_of_bag.extend((0..x.rows()).filter(|row| !grower.was_drawn(*row)).map(|row| (row as u32, 0.0)));
    for group in out_of_bag.chunks_mut(ABREAST) {
        let points =
            std::array::from_fn::<_, ABREAST, _>(|i| x.row(group[i.min(group.len() - 1)].0 as usize));
        for ((row, mean), (node, value)) in group.iter_mut().zip(grower.tree.own_leaves(points)) {
            (grower.leaves[*row as usize], *mean) = (node as u32, value);
        }
    }
    if !by_target.is_empty() {
        list_members(grower, by_target);
    }
    Grown { packed: grower.tree.pack(), gains, out_of_bag }
}

fn normalise(values: &mut [f64]) {
    let total: f64 = values.iter().sum();
    values.iter_mut().filter(|_| total > 0.0).for_each(|value| *value /= total);
}

pub fn train(x: &Matrix, y: &[f64], settings: &Settings, progress: Progress) -> Result<Forest> {
    x.check_target(y)?;
    if x.rows() > tree::MOST_ROWS || x.columns() > tree::MOST_COLUMNS || settings.min_leaf == 0 {
        return Err(Error::Internal("a forest's sizes were not checked".into()));
    }
    if y.iter().any(|value| value.abs() > LARGEST_TARGET) {
        return Err(Error::Data("y is too large to square. Scale it down.".into()));
    }
    let columns = sort_columns(x);
    let by_target = if settings.quantiles { ascending(y) } else { Vec::new() };
    let steps = progress.steps(settings.trees);
    let (mut trees, mut importances) = (Vec::new(), vec![0.0; x.columns()]);
    let mut votes = vec![(0.0, 0.0); y.len()];
    let threads = rayon::current_num_threads();
    let room = (SORTED_CELLS / x.values().len()).max(1);
    let batch = if room < threads { room } else { (BATCH_ROWS / y.len()).max(threads) };
    for first in (0..settings.trees).step_by(batch) {
        let grow = |grower: &mut Grower, index: usize| {
            progress.check().ok()?;
            let grown = grow_one(grower, x, &by_target, Random::stream(settings.seed, index as u64));
            steps.advance();
            Some(grown)
        };
        let indices = (first..settings.trees.min(first + batch)).into_par_iter().with_max_len(2);
        let grown: Vec<_> = indices.map_init(|| Grower::new(&columns, y, settings), grow).collect();
        progress.check()?;
        for mut grown in grown.into_iter().flatten() {
            trees.push(grown.packed);
            normalise(&mut grown.gains);
            importances.iter_mut().zip(grown.gains).for_each(|(sum, share)| *sum += share);
            for (row, mean) in grown.out_of_bag {
                let (sum, count) = &mut votes[row as usize];
                (*sum, *count) = (*sum + mean, *count + 1.0);
            }
        }
    }
    normalise(&mut importances);
    let errors =
        votes.iter().zip(y).filter(|(vote, _)| vote.1 > 0.0).map(|((sum, count), y)| sum / count - y);
    let (squares, count) =
        errors.fold((0.0, 0.0), |(squares, count), error| (squares + error * error, count + 1.0));
    Ok(Forest {
        trees,
        targets: by_target.iter().map(|row| y[*row as usize]).collect(),
        out_of_bag_error: (count > 0.0).then_some(squares / count),
        importances,
    })
}
