//! The loss of a network on a sample, several rows at a time.

use super::{Activation, Layers, Loss, Shape};
use crate::learn::Matrix;
use crate::learn::lanes::Lanes;
use crate::optimize::Objective;
use wide::f32x4;

/// Independent vectors in flight: enough to hide the latency of a division, and they stay in registers.
pub const DEPTH: usize = 4;

/// One quantity, for each row of a block.
pub type Block<L> = [L; DEPTH];

#[inline(always)]
pub fn each<L>(mut vector: impl FnMut(usize) -> L) -> Block<L> {
    [vector(0), vector(1), vector(2), vector(3)]
}

#[inline(always)]
pub fn sum<L: Lanes>(block: Block<L>) -> L {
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
            Activation::Tanh => each(|i| x[i].tanh()),
            Activation::Logistic => each(|i| half + half * (half * x[i]).tanh()),
        }
    }
}

/// The mean loss as a function of the weights.
pub(super) struct Sample<L> {
    pub shape: Shape,
    pub loss: Loss,
    pub inputs: usize,
    pub rows: usize,
    /// For each block of rows: its inputs, its targets, and a mask that is zero on padding.
    pub blocks: Vec<Block<L>>,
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
    pub fn forward(&self, layers: &Layers, block: &[Block<L>], mut keep: impl FnMut(Block<L>)) -> Block<L> {
        let mut total = affine([L::of(layers.bias); DEPTH], layers.skips, block);
        for (unit, weight) in layers.units.clone().zip(layers.outputs) {
            let activity = self.shape.activation.on_block(affine([L::of(unit[0]); DEPTH], &unit[1..], block));
            keep(activity);
            total = affine(total, &[*weight], &[activity]);
        }
        self.shape.output.on_block(total)
    }

    /// The places of the weights that decay: all but the biases and the skip links.
    pub fn decaying(&self) -> impl Iterator<Item = usize> {
        let (width, hidden) = (self.inputs + 1, if self.decay > 0.0 { self.shape.hidden } else { 0 });
        (0..hidden)
            .flat_map(move |unit| (unit * width + 1..(unit + 1) * width).chain([hidden * width + 1 + unit]))
    }

    pub fn penalty(&self, weights: &[f64]) -> f64 {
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

impl Objective for Sample<f32x4> {
    fn value(&self, weights: &[f64]) -> f64 {
        self.exact_below(weights, f64::INFINITY)
    }

    fn value_below(&self, weights: &[f64], bound: f64) -> f64 {
        self.exact_below(weights, bound)
    }
}
