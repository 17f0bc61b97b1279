//! Means and quantiles from packed trees.

use super::tree::Tree;
use crate::error::{Error, Result};
use crate::learn::Matrix;
use rayon::prelude::*;

/// Rows that one task takes through the trees.
const TASK_ROWS: usize = 128;
/// Weights that add up to a level exactly may fall short of it by rounding.
const ROUNDING: f64 = 1e-12;

/// Writes `width` values for each row, from the trees and the values of a run of rows.
type Task<'a> = &'a (dyn Fn(&[Tree], &[f64], &mut [f64]) -> Option<()> + Sync);

fn run(packed: &[&str], x: &Matrix, width: usize, task: Task) -> Result<Vec<f64>> {
    let mut output = vec![0.0; x.rows() * width];
    let trees: Option<Vec<Tree>> = packed.iter().map(|text| Tree::unpack(text)).collect();
    let done = trees.filter(|trees| !trees.is_empty() && width > 0).is_some_and(|trees| {
        let parts =
            output.par_chunks_mut(TASK_ROWS * width).zip(x.values().par_chunks(TASK_ROWS * x.columns()));
        parts.all(|(output, rows)| task(&trees, rows, output).is_some())
    });
    if done && output.iter().all(|value| value.is_finite()) {
        return Ok(output);
    }
    Err(Error::State("The model is damaged: a tree cannot be read. Train it again.".into()))
}

/// For each row, the mean over the trees of its leaf's mean.
pub fn means(packed: &[&str], x: &Matrix) -> Result<Vec<f64>> {
    run(packed, x, 1, &|trees, rows, output| {
        for tree in trees {
            for (sum, row) in output.iter_mut().zip(rows.chunks_exact(x.columns())) {
                *sum += tree.leaf(row)?.mean;
            }
        }
        output.iter_mut().for_each(|sum| *sum /= trees.len() as f64);
        Some(())
    })
}

/// For each row in turn, and each level: the least target at which the weights reach that level. Each tree
/// shares one unit of weight among the training rows in the row's leaf.
pub fn quantiles(packed: &[&str], targets: &[f64], x: &Matrix, levels: &[f64]) -> Result<Vec<f64>> {
    run(packed, x, levels.len(), &|trees, rows, output| {
        let mut weights = vec![0.0; targets.len()];
        // One bit for each rank that has weight, so that the rest are passed over 64 at a time.
        let mut marks = vec![0u64; targets.len().div_ceil(64)];
        let mut running: Vec<(f64, usize)> = Vec::new();
        for (row, output) in rows.chunks_exact(x.columns()).zip(output.chunks_exact_mut(levels.len())) {
            for tree in trees {
                tree.weigh(tree.leaf(row)?, |rank, share| {
                    *weights.get_mut(rank)? += share;
                    marks[rank / 64] |= 1 << (rank % 64);
                    Some(())
                })?;
            }
            running.clear();
            let mut total = 0.0;
            for (word, mark) in marks.iter_mut().enumerate() {
                while *mark != 0 {
                    let rank = 64 * word + mark.trailing_zeros() as usize;
                    total += std::mem::take(&mut weights[rank]);
                    running.push((total, rank));
                    *mark &= *mark - 1;
                }
            }
            for (value, level) in output.iter_mut().zip(levels) {
                let reached = running.partition_point(|(sum, _)| *sum < (level - ROUNDING) * total);
                *value = targets[running.get(reached)?.1];
            }
        }
        Some(())
    })
}
