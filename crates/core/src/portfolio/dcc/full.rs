//! The full likelihood. It costs T·N³, for one factorisation of Q on each row, so several rows share SIMD lanes.

use super::model::{Model, Theta};
use std::array::from_fn;
use wide::f64x2;

const ROWS: usize = 4;
/// One number for each of a block's rows.
type Lanes = [f64x2; ROWS / 2];
const ZERO: Lanes = [f64x2::ZERO; ROWS / 2];
/// So many pivots are multiplied before one logarithm is taken.
const PIVOTS_PER_LOG: usize = 16;
/// Keeps the likelihood finite for an asset that is there twice.
const RIDGE: f64 = 1e-13;

fn block(columns: &[Vec<f64>], first: usize) -> impl Iterator<Item = [f64; ROWS]> {
    columns.iter().map(move |column| from_fn(|row| column.get(first + row).copied().unwrap_or(0.0)))
}

#[inline(always)]
fn each(lanes: impl Fn(usize) -> f64x2) -> Lanes {
    from_fn(lanes)
}

/// Forward substitution through a unit lower triangle, for two right sides at once, as they share each load of it.
#[inline(always)]
fn substitute(lower: &[Lanes], first: &mut [Lanes], second: &mut [Lanes]) {
    let mut rest = lower;
    for j in 0..first.len().min(second.len()) {
        let (mut one, mut two) = (first[j], second[j]);
        let (row, later) = rest.split_at(j + 1);
        for ((l, a), b) in row.iter().zip(&first[..j]).zip(&second[..j]) {
            (one, two) = (each(|k| one[k] - l[k] * a[k]), each(|k| two[k] - l[k] * b[k]));
        }
        (first[j], second[j], rest) = (one, two, later);
    }
}

/// Ends a row of L·D·L′ whose entries are still times their pivots. Gives its own pivot.
#[inline(always)]
fn finish(row: &mut [Lanes], inverses: &[Lanes]) -> Lanes {
    let Some((last, entries)) = row.split_last_mut() else { return ZERO };
    let mut pivot = *last;
    for (entry, inverse) in entries.iter_mut().zip(inverses) {
        let scaled = each(|k| entry[k] * inverse[k]);
        (pivot, *entry) = (each(|k| pivot[k] - scaled[k] * entry[k]), scaled);
    }
    *last = pivot;
    pivot
}

/// Factorises a packed lower triangle of `size` rows in place, two rows at a time. Pivots end on the diagonal.
fn factorise(packed: &mut [Lanes], size: usize, inverses: &mut Vec<Lanes>) {
    inverses.clear();
    for i in (0..size).step_by(2) {
        let (done, rest) = packed.split_at_mut(i * (i + 1) / 2);
        let (first, second) = rest[..2 * i + 3].split_at_mut(i + 1);
        substitute(done, &mut first[..i], &mut second[..i]);
        let pivot = finish(first, inverses);
        inverses.push(each(|k| 1.0 / pivot[k]));
        second[i] =
            first[..i].iter().zip(&second[..i]).fold(second[i], |sum, (l, w)| each(|k| sum[k] - l[k] * w[k]));
        let pivot = finish(second, inverses);
        inverses.push(each(|k| 1.0 / pivot[k]));
    }
}

pub fn densities(model: &Model, theta: &Theta) -> Vec<f64> {
    let (rows, size, &Theta { a, b, g, nu }) = (model.weights.len(), model.z.len(), theta);
    let (scaled, x) = model.diagonal(theta);
    let Some(target) = model.fixed_target.clone().or_else(|| model.target(&x).ok()) else {
        return vec![f64::NAN; rows];
    };
    let entries = || (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
    let mut q: Vec<f64> = entries().map(|(i, j)| target[i * size + j]).collect();
    let intercepts: Vec<f64> =
        entries().map(|(i, j)| (1.0 - a - b) * target[i * size + j] - g * model.fall(i, j)).collect();
    // The residuals are a further row of Q, whose pivot is then minus their squared distance. One more may pad it.
    let order = (size + 1).next_multiple_of(2);
    let (mut packed, mut inverses) = (vec![ZERO; order * (order + 1) / 2], Vec::new());
    let pack = |values: [f64; ROWS]| each(|k| f64x2::from_array([values[2 * k], values[2 * k + 1]]));
    let diagonal = |i: usize| i * (i + 3) / 2;
    let (constant, mut densities) = (theta.log_constant(size as f64), Vec::with_capacity(rows));
    let (mut shocks, mut falls, mut variances) = (Vec::new(), Vec::new(), vec![ZERO; size]);
    for first in (0..rows).step_by(ROWS) {
        shocks.splice(.., block(&x, first));
        falls.splice(.., block(&model.n, first));
        for i in 0..size {
            let own = diagonal(i) - i..=diagonal(i);
            let shock = shocks[i].map(|x| a * x);
            let row =
                packed[own.clone()].iter_mut().zip(&mut q[own.clone()]).zip(&intercepts[own]).zip(&shocks);
            for (j, (((entry, q), intercept), other)) in row.enumerate() {
                let mut news: [f64; ROWS] = from_fn(|row| intercept + shock[row] * other[row]);
                if let Some((m, n)) = falls.get(i).zip(falls.get(j)) {
                    news = from_fn(|row| news[row] + g * m[row] * n[row]);
                }
                *entry = pack(news.map(|news| std::mem::replace(q, news + b * *q)));
            }
            variances[i] = packed[diagonal(i)];
            packed[diagonal(i)] = each(|k| variances[i][k] + RIDGE);
        }
        let last = diagonal(size) - size;
        packed[last..].fill(ZERO);
        packed[last..].iter_mut().zip(block(&scaled, first)).for_each(|(entry, own)| *entry = pack(own));
        factorise(&mut packed, order, &mut inverses);

        for row in 0..ROWS.min(rows - first) {
            let at = |lanes: &Lanes| lanes[row / 2].to_array()[row % 2];
            let ratio = |i: usize| {
                Some(at(&packed[diagonal(i)]) / at(&variances[i])).filter(|&r| r > 0.0).unwrap_or(f64::NAN)
            };
            let log_of =
                |start: usize| libm::log((start..size.min(start + PIVOTS_PER_LOG)).map(ratio).product());
            let log_determinant: f64 = (0..size).step_by(PIVOTS_PER_LOG).map(log_of).sum();
            let distance = -at(&packed[diagonal(size)]);
            let tail = nu.map_or(distance, |nu| (nu + size as f64) * libm::log1p(distance / (nu - 2.0)));
            densities.push(constant - 0.5 * (log_determinant + tail));
        }
    }
    densities
}
