//! The loss of a network on a sample, and its derivatives, several rows at a time.

use wide::f64x2;

use super::lanes::Lanes;
use super::{Activation, Layers, Loss, Shape};
use crate::learn::Matrix;
use crate::linear::dot;
use crate::optimize::Objective;

/// Independent vectors in flight: enough to hide the latency of a division, and they stay in registers.
const DEPTH: usize = 4;
/// Blocks whose Jacobian is held at once: 256 rows, which stay in the cache.
const JACOBIAN_BLOCKS: usize = 32;

/// The kernel's width as a share of the errors' scale, which at the median is their mean size.
const BANDWIDTH: f64 = 0.25;

/// One quantity, for each row of a block.
type Block<L> = [L; DEPTH];

#[inline(always)]
fn each<L>(mut vector: impl FnMut(usize) -> L) -> Block<L> {
    [vector(0), vector(1), vector(2), vector(3)]
}

#[inline(always)]
fn sum<L: Lanes>(block: Block<L>) -> L {
    (block[0] + block[1]) + (block[2] + block[3])
}

/// start + Σ weight·column.
#[inline(always)]
fn affine<L: Lanes>(mut start: Block<L>, weights: &[f64], columns: &[Block<L>]) -> Block<L> {
    for (weight, column) in weights.iter().zip(columns) {
        let weight = L::of(*weight);
        start = each(|i| start[i] + weight * column[i]);
    }
    start
}

impl Activation {
    #[inline(always)]
    fn on_block<L: Lanes>(self, x: Block<L>) -> Block<L> {
        let half = L::of(0.5);
        match self {
            Activation::Linear => x,
            Activation::Tanh => each(|i| x[i].squash()),
            Activation::Logistic => each(|i| half + half * (half * x[i]).squash()),
        }
    }

    /// The derivative, from the function's own value.
    #[inline(always)]
    fn slope(self, y: f64x2) -> f64x2 {
        match self {
            Activation::Linear => f64x2::ONE,
            Activation::Tanh => f64x2::ONE - y * y,
            Activation::Logistic => y * (f64x2::ONE - y),
        }
    }
}

/// The mean loss as a function of the weights.
pub struct Sample<L> {
    shape: Shape,
    loss: Loss,
    inputs: usize,
    rows: usize,
    /// For each block of rows: its inputs, its targets, and a mask that is zero on padding.
    blocks: Vec<Block<L>>,
    /// The loss gains this times the squares of the weights into and out of hidden units.
    pub decay: f64,
    /// The half-width over which the pinball's corner is rounded. Its gradient needs one.
    pub smoothing: f64,
}

impl<L: Lanes> Sample<L> {
    pub fn new(shape: Shape, loss: Loss, x: &Matrix, y: &[f64]) -> Self {
        let (inputs, rows) = (x.columns(), y.len());
        // Each block draws its rows from the whole sample, so that a poor network shows itself at once.
        let count = rows.div_ceil(DEPTH * L::WIDTH);
        let cell = |row: usize, column: usize| match column {
            _ if row >= rows => 0.0,
            _ if column < inputs => x.row(row)[column],
            _ if column == inputs => y[row],
            _ => 1.0,
        };
        let block = |at: usize| {
            let (first, column) = (at / (inputs + 2), at % (inputs + 2));
            each(|i| L::gather(|lane| cell(first + (i * L::WIDTH + lane) * count, column)))
        };
        let blocks = (0..count * (inputs + 2)).map(block).collect();
        Sample { shape, loss, inputs, rows, blocks, decay: 0.0, smoothing: 0.0 }
    }

    /// The outputs for a block. `keep` sees the activity of each hidden unit.
    #[inline(always)]
    fn forward(&self, layers: &Layers, block: &[Block<L>], mut keep: impl FnMut(Block<L>)) -> Block<L> {
        let mut total = affine([L::of(layers.bias); DEPTH], layers.skips, block);
        for (unit, weight) in layers.units.clone().zip(layers.outputs) {
            let activity = self.shape.activation.on_block(affine([L::of(unit[0]); DEPTH], &unit[1..], block));
            keep(activity);
            total = affine(total, &[*weight], &[activity]);
        }
        self.shape.output.on_block(total)
    }

    /// The places of the weights that decay: all but the biases and the skip links.
    fn decaying(&self) -> impl Iterator<Item = usize> {
        let (width, hidden) = (self.inputs + 1, if self.decay > 0.0 { self.shape.hidden } else { 0 });
        (0..hidden)
            .flat_map(move |unit| (unit * width + 1..(unit + 1) * width).chain([hidden * width + 1 + unit]))
    }

    fn penalty(&self, weights: &[f64]) -> f64 {
        self.decay * self.decaying().map(|at| weights[at] * weights[at]).sum::<f64>()
    }

    /// The mean loss with its corner left sharp, or a part of it that already reaches `bound`.
    pub fn exact_below(&self, weights: &[f64], bound: f64) -> f64 {
        let layers = self.shape.layers(weights, self.inputs);
        let rows = self.rows as f64;
        let (mut total, most) = (rows * self.penalty(weights), rows * bound);
        for block in self.blocks.chunks_exact(self.inputs + 2) {
            let output = self.forward(&layers, block, drop);
            let error = each(|i| (block[self.inputs][i] - output[i]) * block[self.inputs + 1][i]);
            total += sum(match self.loss {
                Loss::Squared => each(|i| error[i] * error[i]),
                Loss::Pinball(level) => {
                    each(|i| (L::of(level) * error[i]).larger(L::of(level - 1.0) * error[i]))
                }
            })
            .total();
            if total > most || total.is_nan() {
                return f64::INFINITY;
            }
        }
        total / rows
    }
}

impl Objective for Sample<wide::f32x4> {
    fn value(&self, weights: &[f64]) -> f64 {
        self.exact_below(weights, f64::INFINITY)
    }

    fn value_below(&self, weights: &[f64], bound: f64) -> f64 {
        self.exact_below(weights, bound)
    }
}

impl Sample<f64x2> {
    /// The loss of an error, and its derivative.
    #[inline(always)]
    fn loss_and_slope(&self, error: f64x2) -> (f64x2, f64x2) {
        let Loss::Pinball(level) = self.loss else { return (error * error, error + error) };
        let tilt = f64x2::splat(0.5) + f64x2::splat(level - 0.5).flipsign(error);
        let size = (error * error + self.smoothing * self.smoothing).sqrt();
        (tilt * (size - self.smoothing), tilt * error / size)
    }

    /// The second derivative of the loss at an error. The pinball's is all at its corner, so it is spread
    /// over `width`, which makes it a kernel estimate of the density of the errors there.
    #[inline(always)]
    fn bend(&self, error: f64x2, width: f64) -> f64x2 {
        let Loss::Pinball(_) = self.loss else { return f64x2::splat(2.0) };
        let square = error * error + width * width;
        f64x2::splat(0.5 * width * width) / (square * square.sqrt())
    }

    /// Writes factor·∂output/∂weight for each weight, by back-propagation.
    fn backward(
        &self,
        layers: &Layers,
        (block, activities): (&[Block<f64x2>], &[Block<f64x2>]),
        factor: Block<f64x2>,
        mut write: impl FnMut(Block<f64x2>),
    ) {
        let mut fan = |delta: Block<f64x2>, biased: bool, sources: &[Block<f64x2>]| {
            if biased {
                write(delta);
            }
            sources.iter().for_each(|source| write(each(|i| delta[i] * source[i])));
        };
        for (activity, weight) in activities.iter().zip(layers.outputs) {
            let delta = each(|i| factor[i] * *weight * self.shape.activation.slope(activity[i]));
            fan(delta, true, &block[..self.inputs]);
        }
        fan(factor, true, activities);
        fan(factor, false, &block[..layers.skips.len()]);
    }

    /// The smoothed mean loss. `gradient` and `matrix` are written unless they are empty.
    fn derivatives(&self, weights: &[f64], gradient: &mut [f64], matrix: &mut [f64]) -> f64 {
        let layers = self.shape.layers(weights, self.inputs);
        let (size, share) = (weights.len(), 1.0 / self.rows as f64);
        let mut total = f64x2::ZERO;
        let mut slopes = vec![f64x2::ZERO; gradient.len()];
        let mut activities = Vec::with_capacity(self.shape.hidden);
        let height = JACOBIAN_BLOCKS * DEPTH * 2;
        let mut jacobian = vec![0.0; if matrix.is_empty() { 0 } else { size * height }];
        matrix.fill(0.0);
        let width = match self.loss {
            Loss::Pinball(level) if !matrix.is_empty() => {
                let mean = self.exact_below(weights, f64::INFINITY) - self.penalty(weights);
                self.smoothing + BANDWIDTH * mean / (2.0 * level * (1.0 - level))
            }
            _ => 0.0,
        };

        for batch in self.blocks.chunks(JACOBIAN_BLOCKS * (self.inputs + 2)) {
            let mut filled = 0;
            for block in batch.chunks_exact(self.inputs + 2) {
                activities.clear();
                let output = self.forward(&layers, block, |activity| activities.push(activity));
                let mask = block[self.inputs + 1];
                let error = each(|i| (block[self.inputs][i] - output[i]) * mask[i]);
                let terms = each(|i| self.loss_and_slope(error[i]));
                total += sum(each(|i| terms[i].0));
                let slope = each(|i| self.shape.output.slope(output[i]) * mask[i]);
                if !slopes.is_empty() {
                    let mut sums = slopes.iter_mut();
                    let factor = each(|i| terms[i].1 * slope[i]);
                    self.backward(&layers, (block, &activities), factor, |term| {
                        sums.next().into_iter().for_each(|total| *total -= sum(term));
                    });
                }
                if !jacobian.is_empty() {
                    let mut at = filled;
                    let factor = each(|i| self.bend(error[i], width).sqrt() * slope[i]);
                    self.backward(&layers, (block, &activities), factor, |term| {
                        jacobian[at..at + 2 * DEPTH]
                            .copy_from_slice(term.map(f64x2::to_array).as_flattened());
                        at += height;
                    });
                    filled += 2 * DEPTH;
                }
            }
            let column = |k: usize| &jacobian[k * height..][..filled];
            for (j, row) in matrix.chunks_exact_mut(size).enumerate() {
                (0..=j).for_each(|k| row[k] += share * dot(column(j), column(k)));
            }
        }

        gradient.iter_mut().zip(slopes).for_each(|(slope, total)| *slope = share * total.total());
        if !gradient.is_empty() {
            self.decaying().for_each(|at| gradient[at] += 2.0 * self.decay * weights[at]);
        }
        if !matrix.is_empty() {
            self.decaying().for_each(|at| matrix[at * size + at] += 2.0 * self.decay);
            (0..size).for_each(|j| (0..j).for_each(|k| matrix[k * size + j] = matrix[j * size + k]));
        }
        share * total.total() + self.penalty(weights)
    }
}

impl Objective for Sample<f64x2> {
    fn value(&self, weights: &[f64]) -> f64 {
        self.derivatives(weights, &mut [], &mut [])
    }

    fn gradient(&self, weights: &[f64], gradient: &mut [f64]) -> f64 {
        self.derivatives(weights, gradient, &mut [])
    }

    fn curvature(&self, weights: &[f64], gradient: &mut [f64], matrix: &mut [f64]) -> f64 {
        self.derivatives(weights, gradient, matrix)
    }
}
